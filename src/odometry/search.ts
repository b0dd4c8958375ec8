import { compose, poseExp, type Pose } from '../geometry/pose.js';
import { RADIANS_PER_DEGREE } from '../geometry/rotation.js';
import type { Prediction } from './motionModel.js';
import { steadyMotion, type Fit, type Registration } from './registration.js';
import { AT_REST, type Sweep } from './sweep.js';
import type { Target } from './target.js';
import { T } from './tuning.js';

const MAX_SPEED = 40;
const MAX_JUMP = 20;
const TURN_STEP = 12 * RADIANS_PER_DEGREE;

function steps(limit: number): number[] {
  return Array.from({ length: 2 * limit + 1 }, (_, i) => (i % 2 ? (i + 1) / 2 : -i / 2));
}

/** Turns about every axis and jumps along every axis: the sensor may be mounted any way up. */
function startsAround(centre: Pose, interval: number, jumpStep: number): Pose[] {
  const starts: Pose[] = [];
  const tilts = steps(2);
  for (const x of steps(5)) {
    for (const y of steps(5)) {
      for (const z of steps(5)) {
        const [, middle] = [x, y, z].map(Math.abs).sort((a, b) => a - b);
        if (middle > (T.mid ?? 1) || !tilts) continue;
        starts.push(compose(centre, poseExp({ linear: [0, 0, 0], angular: [x, y, z] }, TURN_STEP)));
      }
    }
  }
  const jumps = Math.ceil(Math.min(MAX_SPEED * interval, MAX_JUMP) / jumpStep);
  for (const k of steps(Math.min(jumps, 40)).slice(1)) {
    for (const linear of [
      [k, 0, 0],
      [0, k, 0],
      [0, 0, k],
    ] as [number, number, number][]) {
      starts.push(compose(centre, poseExp({ linear, angular: [0, 0, 0] }, jumpStep)));
    }
  }
  return starts;
}

/**
 * Looks for the pose far from the prediction. Scoring a start costs a small part of a solve, so
 * hundreds are scored on a few points, and only the best are registered.
 */
export function search(
  registration: Registration,
  sweep: Sweep,
  map: Target,
  prediction: Prediction,
  voxelSize: number,
): Fit | undefined {
  const centres = [prediction.previous];
  if (prediction.pose.translation.some((v, k) => v !== prediction.previous.translation[k]))
    centres.push(prediction.pose);
  const deskewing = sweep.duration > 0 && prediction.deskew;
  let count = sweep.deskewSample(AT_REST, T.spts);
  const ranked = centres
    .flatMap((centre) => startsAround(centre, prediction.interval, 1.5 * voxelSize))
    .map((pose) => {
      if (deskewing) count = sweep.deskewSample(steadyMotion(prediction, pose), T.spts);
      return { pose, score: registration.scoreAt(map, count, pose, T.sw * voxelSize) };
    })
    .sort((a, b) => b.score - a.score);

  let best: Fit | undefined;
  for (const start of [...centres, ...ranked.slice(0, T.keep).map(({ pose }) => pose)]) {
    const effort = { width: T.wide * voxelSize, points: 2 * T.spts, solves: 12 };
    const fit = registration.refine(map, start, prediction, effort);
    if (!fit) continue;
    const score = registration.scoreAt(
      map,
      sweep.deskewSample(fit.motion, 1000),
      fit.pose,
      0.5 * voxelSize,
    );
    if (!best || score > best.score) best = { ...fit, score };
  }
  return best;
}
