// Our solvePnP and its rivals from PyPI, on the same problems.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { PoseError } from '../../src/evaluation/metrics.js';
import { transformPoint, type Pose } from '../../src/geometry/pose.js';
import { solvePnP, type PnPOptions } from '../../src/solver/pnp/solvePnP.js';
import { pythonWith } from '../../test/support/python.js';
import { cpuMilliseconds, poseError } from './measure.js';
import type { PnPTrial } from './pnpTrials.js';

export interface Run {
  method: string;
  /** For each trial; null where the method gave no answer. */
  poses: (Pose | null)[];
  /** Mean CPU time of a solve. */
  milliseconds: number;
}

export interface Outcome extends Run {
  /** Of the trials that it answered. */
  errors: PoseError[];
  /** Answers over 90° off, or with a point behind the camera. */
  flipped: number;
  unanswered: number;
}

export const OURS = 'solvePnP';
export const REFINED = 'solvePnP, refined';

export function solveWithOurs(method: string, trials: PnPTrial[], options: PnPOptions): Run {
  const start = cpuMilliseconds();
  const poses = trials.map(({ points, pixels, intrinsics }) => {
    try {
      const { rotation, translation } = solvePnP(points, pixels, intrinsics, options);
      return { rotation, translation };
    } catch (error) {
      if (error instanceof RangeError) return null;
      throw error;
    }
  });
  return { method, poses, milliseconds: (cpuMilliseconds() - start) / trials.length };
}

/** OpenCV's SQPnP and EPnP, and PoseLib. The first call installs them. */
export async function solveWithRivals(trials: PnPTrial[]): Promise<Run[]> {
  const python = await pythonWith('vision');
  const folder = mkdtempSync(path.join(os.tmpdir(), 'sylvester-pnp-'));
  try {
    const file = path.join(folder, 'problems.json');
    writeFileSync(
      file,
      JSON.stringify(trials, (key, value) => (key === 'truth' ? null : value)),
    );
    const script = path.join(import.meta.dirname, 'pnp_rivals.py');
    return JSON.parse(await python.run('python', [script, file])) as Run[];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Every method's outcome, by name. */
export async function compareMethods(trials: PnPTrial[]): Promise<Map<string, Outcome>> {
  const runs = [
    solveWithOurs(OURS, trials, {}),
    solveWithOurs(REFINED, trials, { refine: true }),
    ...(await solveWithRivals(trials)),
  ];
  return new Map(runs.map((run) => [run.method, judge(run, trials)]));
}

export function judge(run: Run, trials: PnPTrial[]): Outcome {
  const errors: PoseError[] = [];
  let flipped = 0;
  run.poses.forEach((pose, i) => {
    if (!pose) return;
    const error = poseError(pose, trials[i].truth);
    const behind = trials[i].points.some((point) => transformPoint(pose, point)[2] <= 0);
    if (error.degrees > 90 || behind) flipped++;
    errors.push(error);
  });
  return { ...run, errors, flipped, unanswered: trials.length - errors.length };
}
