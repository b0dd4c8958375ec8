// The folders that are built once and kept. These scripts use nothing but Node itself, because
// they run before `npm ci`, and in installs that have no TypeScript.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { requireCommands, SetupError } from './prerequisites.js';

const COMPLETE = '.complete';
const HEARTBEAT_MS = 20_000;
const LOG_LINES_SHOWN = 25;

export function cacheRoot(env = process.env) {
  const userCache = env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache');
  return path.resolve(env.SYLVESTER_CACHE || path.join(userCache, 'sylvester-odometry'));
}

/** A short name for everything that a folder was built from: other inputs, other folder. */
export function fingerprint(...inputs) {
  return createHash('sha256').update(JSON.stringify(inputs)).digest('hex').slice(0, 10);
}

export function say(text) {
  process.stderr.write(`[set-up] ${text}\n`);
}

export function isBuilt(folder) {
  return fs.existsSync(path.join(folder, COMPLETE));
}

/** The kernel drops the lock with its last holder, so that a killed build leaves none stale. */
export async function lock(file, title) {
  requireCommands(['flock']);
  const descriptor = fs.openSync(file, 'a');
  const flock = (...options) =>
    once(spawn('flock', [...options, '3'], { stdio: ['ignore', 'ignore', 2, descriptor] }), 'exit');
  if ((await flock('--nonblock'))[0] !== 0) {
    say(`${title}: waiting for another process that is doing this`);
    if ((await flock())[0] !== 0) throw new SetupError(`Cannot lock ${file}.`);
  }
  return descriptor;
}

async function runLogged([command, ...args], options, { title, logFile, held }) {
  const log = fs.openSync(logFile, 'a');
  fs.writeSync(log, `$ ${[command, ...args].join(' ')}\n`);
  // The child shares the lock: a compiler that outlives us still keeps the next build out.
  const child = spawn(command, args, { ...options, stdio: ['ignore', log, log, held] });
  const [code] = await once(child, 'exit').finally(() => fs.closeSync(log));
  if (code === 0) return;
  const tail = fs.readFileSync(logFile, 'utf8').trimEnd().split('\n').slice(-LOG_LINES_SHOWN);
  throw new SetupError(`${tail.join('\n')}\n\n${title} failed. The whole log is in ${logFile}`);
}

/**
 * Fills `folder` by `build(run)` unless that was done before; `run(argv, spawnOptions)` runs a
 * command into the log. The folder counts only once it is marked complete, so an interrupted build
 * starts afresh, and of two at once the second waits for the first.
 */
export async function buildOnce(folder, title, build) {
  if (isBuilt(folder)) return;
  fs.mkdirSync(path.dirname(folder), { recursive: true });
  const held = await lock(`${folder}.lock`, title);
  const started = Date.now();
  const elapsed = () => `${Math.round((Date.now() - started) / 1000)} s`;
  const heartbeat = setInterval(() => say(`${title}: ${elapsed()} so far`), HEARTBEAT_MS);
  try {
    if (isBuilt(folder)) return;
    say(`${title}...`);
    const logFile = `${folder}.log`;
    fs.rmSync(logFile, { force: true });
    fs.rmSync(folder, { recursive: true, force: true });
    fs.mkdirSync(folder);
    await build((argv, options) =>
      runLogged(argv, { cwd: folder, ...options }, { title, logFile, held }),
    );
    fs.writeFileSync(path.join(folder, COMPLETE), '');
    say(`${title}: done in ${elapsed()}`);
  } finally {
    clearInterval(heartbeat);
    fs.closeSync(held);
  }
}
