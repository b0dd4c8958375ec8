import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

/** A failure that the user can mend. Its message says how. */
export class SetupError extends Error {}

/** Runs a script's work, and shows a failure that the user can mend without a stack trace. */
export async function runSetup(work) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof SetupError || error.syscall)) throw error;
    console.error(`error: ${error.message}`);
    process.exitCode = 1;
  }
}

/** Runs a command, and shows its output only if it fails. */
export function runQuietly([command, ...args]) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { encoding: 'utf8' });
  if (error) throw error;
  if (status === 0) return;
  throw new SetupError(`${[command, ...args].join(' ')} failed:\n${stdout}${stderr}`.trimEnd());
}

/** An npm command for the package in `folder`, whatever settings an outer npm has handed down. */
export function npmIn(folder, ...args) {
  requireCommands(['npm']);
  const local = ['--global=false', '--location=project', '--dry-run=false'];
  return [
    'npm',
    ...args,
    `--prefix=${folder}`,
    ...local,
    '--prefer-offline',
    '--no-audit',
    '--no-fund',
  ];
}

const DEBIAN_PACKAGES = {
  cmake: 'cmake',
  make: 'make',
  'c++': 'g++',
  flock: 'util-linux',
  npm: 'npm',
  python3: 'python3 python3-venv python3-dev',
};

export function isOnPath(command) {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return folders.some((folder) => fs.existsSync(path.join(folder, command)));
}

function missing(what, packages) {
  return new SetupError(`Missing: ${what}. On Debian or Ubuntu: sudo apt install ${packages}`);
}

export function requireCommands(commands) {
  const absent = commands.filter((command) => !isOnPath(command));
  if (absent.length === 0) return;
  throw missing(absent.join(', '), absent.map((command) => DEBIAN_PACKAGES[command]).join(' '));
}

export function requireNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major > 20 || (major === 20 && minor >= 20)) return;
  throw new SetupError(
    `Node.js 20.20 or later is needed, not ${process.versions.node}: see https://nodejs.org/en/download`,
  );
}

const DESCRIBE_PYTHON = `
import importlib.util, json, os, sys, sysconfig
print(json.dumps({
  'executable': os.path.realpath(sys.executable),
  'version': '%d.%d' % sys.version_info[:2],
  'include': sysconfig.get_path('include'),
  'hasVenv': importlib.util.find_spec('ensurepip') is not None,
}))`;

/** The first Python on the PATH for which the pinned wheels exist. */
export function findPython({ needsHeaders }) {
  const versions = ['3.13', '3.12', '3.11', '3.10'];
  const found = ['python3', ...versions.map((version) => `python${version}`)]
    .map((command) => spawnSync(command, ['-I', '-c', DESCRIBE_PYTHON], { encoding: 'utf8' }))
    .filter(({ status }) => status === 0)
    .map(({ stdout }) => JSON.parse(stdout))
    .filter(({ version }) => versions.includes(version));
  if (found.length === 0) throw missing('Python 3.10 to 3.13', DEBIAN_PACKAGES.python3);

  const hasHeaders = ({ include }) => fs.existsSync(path.join(include, 'Python.h'));
  const usable = found.find((python) => python.hasVenv && (!needsHeaders || hasHeaders(python)));
  if (usable) return usable;
  const name = `python${found[0].version}`;
  throw missing(`the venv module or the headers of ${name}`, `${name}-venv ${name}-dev`);
}
