import { compose, poseExp, type Pose } from '../../geometry/pose.js';
import type { LocalMap } from '../map/localMap.js';
import { steadyMotion, type Prediction } from '../motion/motionModel.js';
import type { Effort, Registration } from './registration.js';
import { drives, swings } from './starts.js';
import { AT_REST, type Sweep } from '../scan/sweep.js';

const SCORING_POINTS = 250;
const JUDGING_POINTS = 1000;
const KEPT_OF_EACH_KIND = 3;
const QUICK_EFFORT: Effort = { widening: 6, points: 500, solves: 7, tolerance: 1 };

function best(poses: Pose[], scoreOf: (pose: Pose) => number): Pose[] {
  const scored = poses.map((pose) => ({ pose, score: scoreOf(pose) }));
  scored.sort((a, b) => b.score - a.score);
  return scored.slice(0, KEPT_OF_EACH_KIND).map(({ pose }) => pose);
}

/**
 * Looks for the pose far from the prediction, until one has the `convincing` score. Scoring a
 * start costs a small part of a solve, so hundreds are scored, and only the best are registered.
 */
export function search(
  registration: Registration,
  sweep: Sweep,
  map: LocalMap,
  prediction: Prediction,
  convincing: number,
): Pose | undefined {
  const { previous, pose: predicted, interval, deskew } = prediction;
  const count = sweep.deskewSample(AT_REST, SCORING_POINTS);
  const scoreBy = (measure: (pose: Pose) => number) => (pose: Pose) => {
    if (deskew) sweep.deskewSample(steadyMotion(prediction, pose), SCORING_POINTS);
    return measure(pose);
  };

  // Outdoors, bushes and poles tell places apart where planes do not. Indoors, planes do.
  const driven = best(
    drives(interval, 5 * registration.cutoff).map((twist) => compose(previous, poseExp(twist))),
    scoreBy((pose) => map.overlap(count, pose)),
  );
  const moving = predicted.translation.some((value, k) => value !== previous.translation[k]);
  const turns = swings(interval).map((twist) => poseExp(twist));
  const swung = best(
    (moving ? [previous, predicted] : [previous]).flatMap((centre) =>
      turns.map((turn) => compose(centre, turn)),
    ),
    scoreBy((pose) => registration.scoreAt(map, count, pose, 5)),
  );

  let winner = { pose: undefined as Pose | undefined, score: 0 };
  for (const start of [...swung.flatMap((pose, k) => [pose, driven[k]]), previous]) {
    const fit = registration.refine(map, start, prediction, QUICK_EFFORT);
    if (!fit) continue;
    const judged = sweep.deskewSample(fit.motion, JUDGING_POINTS);
    const score = registration.scoreAt(map, judged, fit.pose, 1);
    if (score > winner.score) winner = { pose: fit.pose, score };
    if (score >= convincing) break;
  }
  return winner.pose;
}
