import { between, compose, poseExp, type Pose } from '../../geometry/pose.js';
import { angleBetween } from '../../geometry/rotation.js';
import { norm, subtract } from '../../geometry/vector.js';
import { shiftAt } from '../../geometry/vector6.js';
import { AT_REST } from '../kernel/deskewing.js';
import type { VoxelMap } from '../kernel/voxelMap.js';
import { imuGuesses } from '../motion/inertial/acrossGap.js';
import { steadyPath, type Prediction } from '../motion/predictor.js';
import { scalesOf } from '../parameters.js';
import type { Fit } from './fit.js';
import type { FitBaseline } from './fitBaseline.js';
import { climb, drives, swings, wanderings } from './initialGuesses.js';
import { qualityOf, register, type Problem, type Schedule } from './registration.js';

/** A fit, and what the search saw of its rivals. */
export interface Found {
  fit: Fit;
  /** The merit of the best pose elsewhere, over the fit's. Unset if there was no search. */
  rivalry?: number;
}

const SCORING_POINTS = 250;
/** Of more guesses than `from`, only the share that scores best on a few points is scored in full. */
const SIFTING = { from: 300, points: 60, share: 0.125 };
const JUDGING_POINTS = 1000;
/** How many of each kind of guess are registered. */
const KEPT = { usual: 3, afterGap: 4 };
/** Of the places tried after a gap, this many are scored by the planes too. */
const SHORTLIST = 100;
/** A guess is scored with this multiple of Tukey's last cut-off. Drives lie as far apart. */
const GUESS_WIDENING = 5;
const QUICK_SCHEDULE: Schedule = { widening: 6, points: 500, solves: 7, tolerance: 1 };
/** A pose far from the prediction must be this many times better than the one near it. */
const SEARCH_MARGIN = 1.05;
/** A pose loses this share of its merit for each squared deviation from the prediction. */
const PRIOR_WEIGHT = 0.02;
/** The scores of fewer points are more a matter of chance, and the loss grows to match. */
const AMPLE_POINTS = 1500;
/** Poses are told apart by how far they shift points at this range, in metres. */
const DISTINCT_ARM = 5;

/** Registers from the prediction, and searches widely when that fits poorly or may be far off. */
export function findPose(
  problem: Problem,
  map: VoxelMap,
  baseline: FitBaseline,
): Found | undefined {
  const { prediction, parameters } = problem;
  const near = register(problem, prediction.pose);
  const predictedWell = near && near.correction < parameters.voxel_size && !prediction.afterGap;
  if (predictedWell && !baseline.isPoor(near)) return { fit: near };

  const convincing = prediction.afterGap ? Infinity : baseline.convincingScore;
  const ranked = search(problem, map, convincing, near);
  const isAt = (a: Pose, b: Pose) => shiftAt(DISTINCT_ARM, between(a, b)) < parameters.voxel_size;
  const [best] = ranked;
  const nearMerit = ranked.find(({ pose }) => pose === near?.pose)?.merit ?? 0;
  const isNews = best && (!predictedWell || best.merit > SEARCH_MARGIN * nearMerit);
  const far = isNews ? register(problem, best.pose) : undefined;
  const toBeat = near ? (predictedWell ? SEARCH_MARGIN : 1) * meritOf(problem, near) : -Infinity;
  const fit = far && meritOf(problem, far) > toBeat ? far : near;
  if (!fit) return undefined;
  const rival = ranked.find(({ pose }) => !isAt(pose, fit.pose));
  const rivalry = rival ? rival.merit / judgedMerit(problem, map, fit) : 0;
  return { fit, rivalry };
}

/** How many deviations a pose lies from the prediction. */
function surpriseOf({ pose: predicted, deviation }: Prediction, pose: Pose): number {
  return Math.hypot(
    norm(subtract(pose.translation, predicted.translation)) / deviation.metres,
    angleBetween(pose.rotation, predicted.rotation) / deviation.radians,
  );
}

/** The score, less what physics has against the pose. */
export function meritOf(
  { prediction, sweep }: Pick<Problem, 'prediction' | 'sweep'>,
  { pose, score }: Pick<Fit, 'pose' | 'score'>,
): number {
  const weight = PRIOR_WEIGHT * Math.max(1, AMPLE_POINTS / sweep.sample.count);
  return score / (1 + weight * surpriseOf(prediction, pose) ** 2);
}

/** The merit on the same points and at the same cut-off, however the fit was made. */
function judgedMerit(problem: Problem, map: VoxelMap, { pose, path }: Fit): number {
  const { sweep, parameters } = problem;
  const matches = map.match(sweep.deskewSample(path, JUDGING_POINTS), pose, scalesOf(parameters));
  return meritOf(problem, { pose, score: qualityOf(matches).score });
}

/** Registers guesses until one has the `convincing` merit, and gives their poses, best first. */
function search(
  problem: Problem,
  map: VoxelMap,
  convincing: number,
  near?: Fit,
): { pose: Pose; merit: number }[] {
  const ranked = near ? [{ pose: near.pose, merit: judgedMerit(problem, map, near) }] : [];
  for (const guess of bestGuesses(problem, map)) {
    const fit = register({ ...problem, target: map }, guess, QUICK_SCHEDULE);
    if (!fit) continue;
    ranked.push({ pose: fit.pose, merit: judgedMerit(problem, map, fit) });
    if (ranked.at(-1)!.merit >= convincing) break;
  }
  return ranked.sort((a, b) => b.merit - a.merit);
}

/** Scoring a guess costs a small part of a solve, so many are scored, and few are registered. */
function bestGuesses({ sweep, prediction, parameters }: Problem, map: VoxelMap): Pose[] {
  const { previous, pose: predicted, interval, deskew, afterGap, deviation } = prediction;
  const step = GUESS_WIDENING * scalesOf(parameters).cutoff;
  const pointsAt = (pose: Pose, limit: number) =>
    sweep.deskewSample(deskew && !afterGap ? steadyPath(prediction, pose) : AT_REST, limit);
  // Outdoors, bushes and poles tell places apart where planes do not. Indoors, planes do.
  const byOverlap = (pose: Pose, limit = SCORING_POINTS) =>
    map.overlap(pointsAt(pose, limit), pose);
  const byPlanes = (pose: Pose, limit = SCORING_POINTS) =>
    qualityOf(map.match(pointsAt(pose, limit), pose, { cutoff: step })).score;
  const best = (poses: Pose[], scoreOf: typeof byPlanes, count = KEPT.usual) => {
    if (poses.length > SIFTING.from && sweep.sample.count >= AMPLE_POINTS) {
      const passing = Math.max(SIFTING.share * poses.length, 3 * count);
      poses = bestFirst(poses, (pose) => scoreOf(pose, SIFTING.points)).slice(0, passing);
    }
    const kept: Pose[] = [];
    for (const pose of bestFirst(poses, scoreOf)) {
      if (kept.every((other) => shiftAt(DISTINCT_ARM, between(other, pose)) > step))
        kept.push(pose);
      if (kept.length === count) break;
    }
    return kept;
  };

  const moving = predicted.translation.some((value, k) => value !== previous.translation[k]);
  const turns = swings(interval).map((twist) => poseExp(twist));
  const centres = moving ? [previous, predicted] : [previous];
  const swung = best(
    centres.flatMap((centre) => turns.map((turn) => compose(centre, turn))),
    byPlanes,
  );
  const driven = best(
    drives(interval, step).map((twist) => compose(previous, poseExp(twist))),
    byOverlap,
  );
  // A search may stop early, so neither kind of guess waits for all of the other.
  const guesses = Array.from({ length: KEPT.usual }, (_, k) => [swung[k], driven[k]])
    .flat()
    .filter(Boolean);
  if (!afterGap) return [...guesses, previous];

  const reach = { metres: 2 * deviation.metres, radians: 2 * deviation.radians };
  const around = wanderings(predicted, prediction.up, reach, step);
  const shortlist = best(around, byOverlap, SHORTLIST);
  const outdoors = shortlist.splice(0, KEPT.afterGap).map((pose) => climb(pose, byOverlap, step));
  const indoors = best(shortlist, byPlanes, KEPT.afterGap);
  return [...imuGuesses(prediction), ...outdoors, ...indoors, ...guesses, previous];
}

function bestFirst(poses: Pose[], scoreOf: (pose: Pose) => number): Pose[] {
  const scores = poses.map((pose) => scoreOf(pose));
  return [...poses.keys()].sort((a, b) => scores[b] - scores[a]).map((index) => poses[index]);
}
