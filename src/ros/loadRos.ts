import { spawn } from 'node:child_process';
import { once } from 'node:events';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as rclnodejs from 'rclnodejs';

export type Ros = typeof rclnodejs;

/** The folder of package.json, from src/ros and from dist/ros alike. */
export const PACKAGE_ROOT = path.join(import.meta.dirname, '..', '..');

const PARENT_CHECK_MS = 500;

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
  const command = [process.execPath, ...process.execArgv, ...process.argv.slice(1)];
  const child = spawn('sh', [path.join(PACKAGE_ROOT, 'scripts', 'with-ros'), ...command], {
    stdio: 'inherit',
    // In a group of its own it gets each signal once, and so do the compilers of a first run.
    detached: true,
    env: {
      ...process.env,
      SYLVESTER_NODE: process.execPath,
      SYLVESTER_PARENT_PID: String(process.pid),
    },
  });
  let forwarded: NodeJS.Signals | undefined;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      forwarded = signal;
      if (child.pid) process.kill(-child.pid, signal);
    });
  }
  const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
  // Asked to stop before it could handle that itself, it has still stopped as asked.
  process.exit(code ?? (signal === forwarded ? 0 : 128 + os.constants.signals[signal]));
}

/** The rclnodejs that scripts/with-ros built for the ROS 2 in use. Call `enterRos` first. */
export async function loadRos(): Promise<Ros> {
  const folder = process.env.SYLVESTER_RCLNODEJS;
  if (!folder) throw new Error('rclnodejs is not set up: run this under scripts/with-ros');
  const entry = pathToFileURL(path.join(folder, 'dist', 'index.js'));
  return ((await import(entry.href)) as { default: Ros }).default;
}
