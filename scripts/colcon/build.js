// CMake's build step: copies the sources into the folder given, and compiles them there.
import fs from 'node:fs';
import path from 'node:path';
import { putThisNodeOnPath, runSetup, runQuietly } from '../ros/prerequisites.js';

const root = path.join(import.meta.dirname, '..', '..');
const SOURCES = [
  'src',
  'scripts',
  'msg',
  'srv',
  'config',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
];

await runSetup(() => {
  putThisNodeOnPath();
  const stage = process.argv[2];
  for (const name of SOURCES) {
    fs.rmSync(path.join(stage, name), { recursive: true, force: true });
    fs.cpSync(path.join(root, name), path.join(stage, name), { recursive: true });
  }
  runQuietly([process.execPath, path.join(stage, 'scripts', 'bootstrap.js')]);
});
