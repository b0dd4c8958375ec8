import { compose, poseExp, type Pose } from '../../geometry/pose.js';
import { AT_REST } from '../kernel/deskewing.js';
import type { Points } from '../kernel/kernel.js';
import type { VoxelMap } from '../kernel/voxelMap.js';
import { steadyPath } from '../motion/predictor.js';
import { scalesOf } from '../parameters.js';
import type { Fit } from './fit.js';
import type { FitBaseline } from './fitBaseline.js';
import { drives, swings } from './initialGuesses.js';
import { qualityOf, register, type Problem, type Schedule } from './registration.js';

const SCORING_POINTS = 250;
const JUDGING_POINTS = 1000;
const KEPT_OF_EACH_KIND = 3;
/** A guess is scored with this multiple of Tukey's last cut-off. Drives lie as far apart. */
const GUESS_WIDENING = 5;
const QUICK_SCHEDULE: Schedule = { widening: 6, points: 500, solves: 7, tolerance: 1 };
/** A pose far from the prediction must score this many times better than the one near it. */
const SEARCH_MARGIN = 1.05;

/** Registers from the prediction, and searches widely when that fits poorly or was far off. */
export function findPose(problem: Problem, map: VoxelMap, baseline: FitBaseline): Fit | undefined {
  const near = register(problem, problem.prediction.pose);
  const predictedWell = near && near.correction < problem.parameters.voxel_size;
  if (predictedWell && !baseline.isPoor(near)) return near;

  const guess = search(problem, map, baseline.convincingScore);
  const far = guess && register(problem, guess);
  if (!near || !far) return near ?? far;
  return far.score > (predictedWell ? SEARCH_MARGIN : 1) * near.score ? far : near;
}

/**
 * Looks for the pose far from the prediction, until one has the `convincing` score. Scoring a
 * guess costs a small part of a solve, so hundreds are scored, and only the best are registered.
 */
function search(problem: Problem, map: VoxelMap, convincing: number): Pose | undefined {
  const { sweep, prediction } = problem;
  const { previous, pose: predicted, interval, deskew } = prediction;
  const { cutoff } = scalesOf(problem.parameters);
  const skewed = sweep.deskewSample(AT_REST, SCORING_POINTS);
  const pointsAt = (pose: Pose) =>
    deskew ? sweep.deskewSample(steadyPath(prediction, pose), SCORING_POINTS) : skewed;
  const scoreAt = (points: Points, pose: Pose, widening: number) =>
    qualityOf(map.match(points, pose, widening * cutoff)).score;

  // Outdoors, bushes and poles tell places apart where planes do not. Indoors, planes do.
  const driven = best(
    drives(interval, GUESS_WIDENING * cutoff).map((twist) => compose(previous, poseExp(twist))),
    (pose) => map.overlap(pointsAt(pose), pose),
  );
  const moving = predicted.translation.some((value, k) => value !== previous.translation[k]);
  const turns = swings(interval).map((twist) => poseExp(twist));
  const swung = best(
    (moving ? [previous, predicted] : [previous]).flatMap((centre) =>
      turns.map((turn) => compose(centre, turn)),
    ),
    (pose) => scoreAt(pointsAt(pose), pose, GUESS_WIDENING),
  );

  let winner = { pose: undefined as Pose | undefined, score: 0 };
  for (const guess of [...swung.flatMap((pose, k) => [pose, driven[k]]), previous]) {
    const fit = register({ ...problem, target: map }, guess, QUICK_SCHEDULE);
    if (!fit) continue;
    const score = scoreAt(sweep.deskewSample(fit.path, JUDGING_POINTS), fit.pose, 1);
    if (score > winner.score) winner = { pose: fit.pose, score };
    if (score >= convincing) break;
  }
  return winner.pose;
}

function best(poses: Pose[], scoreOf: (pose: Pose) => number): Pose[] {
  const scored = poses.map((pose) => ({ pose, score: scoreOf(pose) }));
  scored.sort((a, b) => b.score - a.score);
  return scored.slice(0, KEPT_OF_EACH_KIND).map(({ pose }) => pose);
}
