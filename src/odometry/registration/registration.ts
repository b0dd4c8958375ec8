import { addTwists, between, compose, type Pose } from '../../geometry/pose.js';
import { cross, dot } from '../../geometry/vector.js';
import { dot6, shiftAt, vectorOfStep, vectorOfTwist } from '../../geometry/vector6.js';
import { minimizeCost } from '../../solver/closedForm/minimizeCost.js';
import type { Degree } from '../../solver/solution.js';
import { AT_REST, type SweepPath } from '../kernel/deskewing.js';
import type { Points } from '../kernel/kernel.js';
import type { Matches, Target, Weighting } from '../kernel/matches.js';
import { steadyPath, type Prediction } from '../motion/predictor.js';
import { scalesOf, type OdometryParameters } from '../parameters.js';
import type { Sweep } from '../scan/sweep.js';
import { withoutPatternPlanes } from './corridor.js';
import type { Fit, Quality } from './fit.js';
import { findOpenDirections, leverArm, type OpenDirection } from './openDirections.js';
import { RegistrationCost } from './registrationCost.js';

/** One scan, and all that its registrations share. */
export interface Problem {
  sweep: Sweep;
  target: Target;
  prediction: Prediction;
  parameters: OdometryParameters;
  /** Set among traffic, where points within this many metres lose their say. */
  nearRange?: number;
}

/** How long a registration iterates, and on how many points. */
export interface Schedule {
  /** Tukey's first cut-off, as a multiple of the last. It narrows from solve to solve. */
  widening: number;
  points: number;
  solves: number;
  /** Done when a step shifts the points by less than this share of the residual. */
  tolerance: number;
}

export const FULL_SCHEDULE: Schedule = {
  widening: 4,
  points: Infinity,
  solves: 10,
  tolerance: 0.15,
};

/** One for each unknown of the pose and the velocity. */
const MIN_MATCHES = 12;
/** While the cut-off is over twice the last, this many points find the way as well as all. */
const COARSE_POINTS = 1000;
/** Matches share the map's errors, so they count for this much less against a prior. */
const CORRELATION = 20;
/** Noise-free scans would never settle, so the residual counts as at least this, in metres. */
const LEAST_RESIDUAL = 0.005;
/** Shares of the matches' weight. An open direction needs more to tell a pose from its twin. */
const DAMPING = { usual: 1e-6, open: 1e-3 };
/** Each direction scores as if this share of the points faced it, so that none zeroes the score. */
const SCORE_FLOOR = 0.02;
/** While the cut-off is wide, this share of the excess is misalignment, which thin planes share. */
const MISALIGNMENT = 0.3;
/** Where less than this share of the points finds a plane, the others are matched to points. */
const SCARCE_PLANES = 0.55;
/** Fewer points than this slide along their planes, unless the prediction restrains them. */
const FEW_POINTS = 800;
/** The error of the poses that a prediction comes from, in metres. */
const POSITION_NOISE = 0.03;
const AXES = [0, 1, 2, 3, 4, 5].map((k) => [0, 1, 2, 3, 4, 5].map((i) => Number(i === k)));

/** Scratch space: each solve loads it anew. */
const workspace = new RegistrationCost();

/** Deskews, matches, weights and solves, until the pose settles. Undefined if few points match. */
export function register(
  problem: Problem,
  start: Pose,
  schedule = FULL_SCHEDULE,
  startPath?: SweepPath,
): Fit | undefined {
  const { sweep, prediction, parameters } = problem;
  const { cutoff } = scalesOf(parameters);
  let { widening } = schedule;
  let pose = start;
  let path = startPath ?? (prediction.deskew ? steadyPath(prediction, pose) : AT_REST);

  for (let solves = 1; ; solves++) {
    const limit = widening > 2 ? Math.min(schedule.points, COARSE_POINTS) : schedule.points;
    const points = sweep.deskewSample(path, limit);
    const slack = MISALIGNMENT * (widening - 1) * cutoff;
    const weighting = { cutoff: widening * cutoff, slack };
    const matches = match(problem, points, pose, weighting);
    if (matches.count + matches.toPoints < MIN_MATCHES) return undefined;

    const cost = workspace.load(
      matches.weightedSums(prediction.deskew ? path.interval : undefined),
    );
    const { residual } = cost;
    const information = cost.information();
    const open = findOpenDirections(matches, information, prediction.holding);
    const priorWeight = (CORRELATION * widening ** 2 * points.count) / sweep.sample.count;
    if (prediction.deskew) restrainVelocity(cost, path, prediction, open, priorWeight);
    if (start === prediction.pose && sweep.sample.count < FEW_POINTS) {
      restrainPosition(cost, pose, prediction, priorWeight);
    }
    const step = solve(cost, between(pose, prediction.held), open, parameters);

    pose = compose(pose, step);
    if (prediction.deskew) {
      const velocity = addTwists(path.velocity, cost.velocityChange(step));
      path = { ...steadyPath(prediction, pose), velocity };
    }
    const arm = leverArm(information);
    const shift = shiftAt(arm, step);
    const settled =
      widening === 1 && shift < schedule.tolerance * Math.max(residual, LEAST_RESIDUAL);
    if (settled || solves >= schedule.solves) {
      const correction = shiftAt(arm, between(start, pose));
      const found = { pose, path, matches: matches.count, residual, correction, arm, open };
      return { ...found, ...qualityOf(matches), ...uncertaintyOf(cost, matches) };
    }
    // The cut-off halves, unless the pose is still on its way.
    widening = Math.max(1, Math.min(widening, Math.max(widening / 2, (2 * shift) / cutoff)));
  }
}

export function match(problem: Problem, points: Points, pose: Pose, weighting: Weighting): Matches {
  const { target, parameters } = problem;
  let matches = target.match(points, pose, weighting);
  if (matches.candidates < SCARCE_PLANES * points.count) {
    matches = target.matchLeftovers?.(points, matches) ?? matches;
  }
  matches = withoutPatternPlanes(matches, points, scalesOf(parameters).straightness);
  if (problem.nearRange) matches.favourFar(problem.nearRange);
  return matches;
}

/** The score is the geometric mean of the eigenvalues of Σ trust·n·nᵀ, each with a floor. */
export function qualityOf(matches: Matches): Quality {
  const { count, points, candidates } = matches;
  const normals = matches.normalMoments();
  const m = normals.map((sum, i) => sum / points + (i % 4 ? 0 : SCORE_FLOOR));
  const score = Math.cbrt(dot(m, cross(m.slice(3), m.slice(6))));
  return { score, coverage: count / points, agreement: count / candidates, normals };
}

/** The velocity at mid-sweep is expected near the mean velocity since the last pose. */
function restrainVelocity(
  cost: RegistrationCost,
  path: SweepPath,
  { processNoise }: Prediction,
  open: OpenDirection[],
  priorWeight: number,
): void {
  const velocity = vectorOfTwist(path.velocity);
  const toMean = vectorOfTwist(path.meanVelocity).map((mean, k) => mean - velocity[k]);
  for (const { eigenvector } of open) {
    cost.holdVelocity(eigenvector, dot6(eigenvector, toMean), cost.totalWeight);
  }
  for (let k = 0; k < 6; k++) {
    const deviation = k < 3 ? processNoise.linear : processNoise.angular;
    cost.holdVelocity(AXES[k], toMean[k], priorWeight / deviation ** 2);
  }
  cost.eliminateVelocity();
}

function restrainPosition(
  cost: RegistrationCost,
  pose: Pose,
  { held, processNoise, interval }: Prediction,
  priorWeight: number,
): void {
  const toHeld = between(pose, held).translation;
  const deviation = POSITION_NOISE + processNoise.linear * interval;
  for (let k = 0; k < 3; k++) cost.holdStep(AXES[k], toHeld[k], priorWeight / deviation ** 2);
}

/** The best step. Along open directions it is `toHeld`, the step back to the prediction. */
function solve(
  cost: RegistrationCost,
  toHeld: Pose,
  open: OpenDirection[],
  { solver_degree }: OdometryParameters,
): Pose {
  const stiffness = cost.totalWeight;
  const held = vectorOfStep(toHeld);
  for (const { eigenvector } of open)
    cost.holdStep(eigenvector, dot6(eigenvector, held), stiffness);
  cost.damp(stiffness * (open.length ? DAMPING.open : DAMPING.usual));
  return minimizeCost(cost.forSolver(), { degree: solver_degree as Degree }).pose;
}

function uncertaintyOf(
  cost: RegistrationCost,
  matches: Matches,
): Pick<Fit, 'information' | 'scatter'> {
  const information = cost.information();
  return { information, scatter: workspace.load(matches.pullSums()).information() };
}
