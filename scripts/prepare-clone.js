// Makes a clone ready to run: installs the dependencies and compiles, where either is out of date.
// It uses nothing but Node itself, and prints to standard error only, to keep `npm pack` parsable.
import fs from 'node:fs';
import path from 'node:path';
import { lock, fingerprint, say } from './ros/cache.js';
import { isOnPath, npmIn, runSetup, runQuietly } from './ros/prerequisites.js';

const root = path.join(import.meta.dirname, '..');
const STAMP = path.join(root, 'dist', '.built-from');

const read = (...parts) => {
  const file = path.resolve(root, ...parts);
  return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : undefined;
};

/** npm lists what it installed as its last step, so an interrupted install has no such list. */
function hasDependencies() {
  const installed = JSON.parse(read('node_modules', '.package-lock.json') ?? '{}').packages ?? {};
  const wanted = Object.entries(JSON.parse(read('package-lock.json')).packages);
  return wanted.every(
    ([folder, { version, optional }]) =>
      !folder || optional || installed[folder]?.version === version,
  );
}

function sourceFingerprint() {
  const sources = fs
    .readdirSync(path.join(root, 'src'), { recursive: true })
    .filter((file) => /\.\w+$/.test(file) && !file.includes('generated'))
    .map((file) => path.join('src', file));
  const files = [
    ...sources.sort(),
    'package-lock.json',
    'tsconfig.json',
    'scripts/build-wasm.js',
    'scripts/bundle-run.js',
  ];
  return fingerprint(files.map((file) => [file, read(file)]));
}

await runSetup(async () => {
  if (hasDependencies() && read(STAMP) === sourceFingerprint()) return;
  // The library and `run` also install where there is no flock, as on macOS.
  if (isOnPath('flock')) await lock(path.join(root, 'package.json'), 'Preparing the clone');
  if (!hasDependencies()) {
    say('Installing the npm packages...');
    runQuietly(npmIn(root, 'ci', '--include=dev', '--ignore-scripts'));
  }
  const sources = sourceFingerprint();
  if (read(STAMP) === sources) return;
  say('Compiling...');
  runQuietly(npmIn(root, 'run', 'build', '--silent'));
  fs.writeFileSync(STAMP, sources);
});
