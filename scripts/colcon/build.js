// CMake's build step: copies the sources into the folder given, and compiles them there.
import fs from 'node:fs';
import path from 'node:path';
import { requireNode, runSetup, runVisibly } from '../ros/prerequisites.js';

const root = path.join(import.meta.dirname, '..', '..');
const SOURCES = ['src', 'scripts', 'msg', 'package.json', 'package-lock.json', 'tsconfig.json'];

await runSetup(() => {
  requireNode();
  const stage = process.argv[2];
  for (const name of SOURCES) {
    fs.rmSync(path.join(stage, name), { recursive: true, force: true });
    fs.cpSync(path.join(root, name), path.join(stage, name), { recursive: true });
  }
  runVisibly([process.execPath, path.join(stage, 'scripts', 'bootstrap.js')]);
});
