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

/** npm and its scripts run on the PATH's Node, which need not be the one that CMake was given. */
export function putThisNodeOnPath() {
  const { stdout } = spawnSync('node', ['--print', 'process.execPath'], { encoding: 'utf8' });
  if (stdout?.trim() === process.execPath) return;
  process.env.PATH = [path.dirname(process.execPath), process.env.PATH].join(path.delimiter);
}

const DESCRIBE_PYTHON = `
import importlib.util, json, os, sys, sysconfig
print(json.dumps({
  'executable': os.path.realpath(sys.executable),
  'version': '%d.%d' % sys.version_info[:2],
  'include': sysconfig.get_path('include'),
  'hasVenv': importlib.util.find_spec('ensurepip') is not None,
}))`;

/** The first Python on the PATH that is one of `versions`, oldest first, and can make a venv. */
export function findPython(versions, { needsHeaders = false } = {}) {
  let incomplete;
  for (const command of ['python3', ...versions.map((version) => `python${version}`)]) {
    const { status, stdout } = spawnSync(command, ['-I', '-c', DESCRIBE_PYTHON]);
    const python = status === 0 ? JSON.parse(stdout) : {};
    if (!versions.includes(python.version)) continue;
    const hasHeaders = fs.existsSync(path.join(python.include, 'Python.h'));
    if (python.hasVenv && (hasHeaders || !needsHeaders)) return python;
    incomplete ??= python.version;
  }
  const name = `python${incomplete ?? versions.at(-1)}`;
  const packages = `${name}-venv ${name}-dev`;
  if (incomplete) throw missing(`the venv module or the headers of ${name}`, packages);
  throw missing(`Python ${versions[0]} to ${versions.at(-1)}`, `${packages}, or the like`);
}
