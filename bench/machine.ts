import { existsSync, readFileSync } from 'node:fs';
import os from 'node:os';

/** Pinning and peak memory need Linux. */
export const IS_LINUX = existsSync('/proc/self/status');

export function describeMachine(): string {
  const processor = `${os.availableParallelism()} cores of ${os.cpus()[0]?.model.trim()}`;
  const memory = `${Math.round(os.totalmem() / 2 ** 30)} GiB`;
  return `${processor}, ${memory}, ${os.type()} ${os.machine()}, Node ${process.versions.node}`;
}

/** The cores that this process may run on. In a container they need not start at 0. */
export function allowedCores(): number[] {
  const status = IS_LINUX ? readFileSync('/proc/self/status', 'utf8') : '';
  const list = /^Cpus_allowed_list:\s*(.+)/m.exec(status)?.[1] ?? `0-${os.cpus().length - 1}`;
  return list.split(',').flatMap((span) => {
    const [first, last = first] = span.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, k) => first + k);
  });
}

/** A command and its arguments, held to these cores with all its threads. */
export function onCores(cores: number[], command: string, args: string[]): [string, string[]] {
  return IS_LINUX ? ['taskset', ['-c', cores.join(), command, ...args]] : [command, args];
}

export function residentMegabytesOf(pid: number): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return (Number(/^VmRSS:\s*(\d+) kB/m.exec(status)?.[1]) * 1024) / 1e6;
}

/** The resident peak. getrusage would not do: a child inherits its parent's peak there. */
export function peakMegabytesOf(pid: number): number {
  return IS_LINUX ? megabytesFromStatus(readFileSync(`/proc/${pid}/status`, 'utf8')) : NaN;
}

export function megabytesFromStatus(status: string): number {
  return (Number(/^VmHWM:\s*(\d+) kB/m.exec(status)?.[1]) * 1024) / 1e6;
}
