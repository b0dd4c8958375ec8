import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import type { Summary } from '../../src/evaluation/run/summary.js';
import { megabytesFromStatus, onCores } from '../machine.js';

const CLI = path.join(import.meta.dirname, '../../dist/cli/main.js');
const REPORT_STATUS = path.join(import.meta.dirname, 'reportStatus.cjs');
/** With this variable Node parses certificates at every start, and `run` opens no connection. */
const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export interface TimedRun {
  /** From starting the process to its exit. */
  seconds: number;
  peakMegabytes: number;
  summary: Summary;
  /** The stamp of each scan in seconds, and the time that it took. */
  scans: { stamp: number; milliseconds: number }[];
}

/** Runs `sylvester-odometry run` as a user would, with its results going to `out`. */
export async function timeRun(
  input: string,
  out: string,
  cores: number[],
  nodeFlags: string[] = [],
  options: string[] = [],
): Promise<TimedRun> {
  const args = [
    ...nodeFlags,
    '--require',
    REPORT_STATUS,
    CLI,
    'run',
    input,
    '--out',
    out,
    '--overwrite',
    ...options,
  ];
  const start = performance.now();
  const { stderr } = await promisify(execFile)(...onCores(cores, process.execPath, args), {
    env: ENVIRONMENT,
  });
  const seconds = (performance.now() - start) / 1000;
  const summary = JSON.parse(readFileSync(path.join(out, 'summary.json'), 'utf8'));
  return { seconds, peakMegabytes: megabytesFromStatus(stderr), summary, scans: readScans(out) };
}

function readScans(out: string): TimedRun['scans'] {
  const lines = readFileSync(path.join(out, 'scans.csv'), 'utf8').trimEnd().split('\n');
  const [heading, ...rows] = lines.map((line) => line.split(','));
  const [stamp, time] = ['stamp', 'time_ms'].map((name) => heading.indexOf(name));
  return rows.map((row) => ({ stamp: Number(row[stamp]), milliseconds: Number(row[time]) }));
}

/**
 * The slowest scan after the first second, over the mean. Each scan counts with its median over
 * the runs, which leaves out the pauses of the machine.
 */
export function slowestOverMean(runs: Pick<TimedRun, 'scans'>[]): number {
  const { scans } = runs[0];
  const medians = scans.map((_, k) => {
    const times = runs.map((run) => run.scans[k].milliseconds);
    return times.sort((a, b) => a - b)[times.length >> 1];
  });
  const settled = medians.filter((_, k) => scans[k].stamp >= scans[0].stamp + 1);
  return Math.max(...settled) / (medians.reduce((sum, time) => sum + time) / medians.length);
}

/** The run of median time (the slower of two), with the highest peak of them all. */
export function typicalRun(runs: TimedRun[]): TimedRun {
  const median = runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1];
  return { ...median, peakMegabytes: Math.max(...runs.map((run) => run.peakMegabytes)) };
}
