import { spawn, type ChildProcess, type StdioOptions } from 'node:child_process';
import { once } from 'node:events';
import os from 'node:os';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import type { Ros } from './rosApi.js';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const WITH_ROS = path.join(import.meta.dirname, '..', '..', '..', 'scripts', 'with-ros');
const PARENT_CHECK_MS = 500;

/** In a group of its own, so that one signal also reaches the compilers of a first run. */
function spawnWithRos(nodeArguments: string[], stdio: StdioOptions): ChildProcess {
  const env = {
    ...process.env,
    SYLVESTER_NODE: process.execPath,
    SYLVESTER_PARENT_PID: String(process.pid),
  };
  const command = [WITH_ROS, process.execPath, ...nodeArguments];
  return spawn('sh', command, { stdio, env, detached: true });
}

function signalGroup({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (pid) process.kill(-pid, signal);
  } catch {
    // It has ended by itself.
  }
}

/** A parent that is killed outright cannot pass that on, so its child has to notice. */
function stopWithParent(parentPid: number): void {
  const timer = setInterval(() => {
    if (process.ppid === parentPid) return;
    clearInterval(timer);
    process.kill(process.pid, 'SIGTERM');
  }, PARENT_CHECK_MS).unref();
}

/**
 * Returns at once under scripts/with-ros. Otherwise it runs this very command again under it, and
 * exits as that does: a process cannot change its own library path.
 */
export async function enterRos(): Promise<void> {
  const { SYLVESTER_RCLNODEJS, SYLVESTER_PARENT_PID } = process.env;
  if (SYLVESTER_RCLNODEJS) {
    if (SYLVESTER_PARENT_PID) stopWithParent(Number(SYLVESTER_PARENT_PID));
    delete process.env.SYLVESTER_PARENT_PID;
    return;
  }
  const child = spawnWithRos([...process.execArgv, ...process.argv.slice(1)], 'inherit');
  let forwarded: NodeJS.Signals | undefined;
  for (const signal of STOP_SIGNALS) {
    process.on(signal, () => signalGroup(child, (forwarded = signal)));
  }
  const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
  // Asked to stop before it could handle that itself, it has still stopped as asked.
  process.exit(code ?? (signal === forwarded ? 0 : 128 + os.constants.signals[signal]));
}

/** The environment for child processes that use ROS, which is set up first if need be. */
export async function rosEnvironment(stop: AbortSignal): Promise<NodeJS.ProcessEnv> {
  stop.throwIfAborted();
  if (process.env.SYLVESTER_RCLNODEJS) return process.env;
  const print = ['--print', 'JSON.stringify(process.env)'];
  const child = spawnWithRos(print, ['ignore', 'pipe', 'inherit']);
  stop.addEventListener('abort', () => signalGroup(child, 'SIGTERM'));
  const [output] = await Promise.all([text(child.stdout!), once(child, 'exit')]);
  if (child.exitCode !== 0) throw new Error('ROS could not be set up; the cause is above');
  return JSON.parse(output) as NodeJS.ProcessEnv;
}

/** The rclnodejs that scripts/with-ros built for the ROS 2 in use. Call `enterRos` first. */
export async function loadRos(): Promise<Ros> {
  const folder = process.env.SYLVESTER_RCLNODEJS;
  if (!folder) throw new Error('rclnodejs is not set up: run this under scripts/with-ros');
  const entry = pathToFileURL(path.join(folder, 'dist', 'index.js'));
  return ((await import(entry.href)) as { default: Ros }).default;
}
