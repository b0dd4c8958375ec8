import type { Pose } from '../../geometry/pose.js';
import { symmetricEigen } from '../../geometry/symmetricEigen.js';
import { dot, scale, subtract } from '../../geometry/vector.js';
import { translationBlock } from './costAccumulator.js';
import { findRoots } from './findRoots.js';
import { COST_SIZE, Kernel, type ScoredPose } from './kernel.js';
import { findLeastRoot } from './leastRoot.js';
import { eliminations } from './pencil.js';
import { minimaOfEveryValley, polishMinima } from './polishMinima.js';
import type { SolverOptions } from '../solution.js';

export type MinimizeOptions = Pick<SolverOptions, 'degree' | 'polish'>;

/**
 * How many minima came straight from the pencil's least eigenvector, and how many needed the
 * fallback. That also reaches the minimum from poor roots, and so would hide a broken pencil.
 */
export const pathCounts = { leastRoot: 0, fallback: 0 };

/** Rotation matrices whose entries all agree this well are one critical point. */
const SAME_ROTATION = 1e-6;

/**
 * The pose that minimises vᵀ·cost·v globally, where v = (r, 1, t), r holds the rows of R, and
 * `cost` is symmetric, 13×13 and a sum of squares. Of poses that tie it gives the least rotation,
 * and no translation along a direction that the cost leaves free.
 */
export function minimizeCost(cost: Float64Array, options: MinimizeOptions = {}): ScoredPose {
  return globalMinima(cost, options)[0];
}

/** The critical point of least cost that `accept` takes, if there is one. */
export function minimizeCostWhere(
  cost: Float64Array,
  accept: (pose: Pose) => boolean,
  options: MinimizeOptions = {},
): ScoredPose | undefined {
  const passes = ({ pose }: ScoredPose) => accept(pose);
  return globalMinima(cost, options).find(passes) ?? criticalPoses(cost, options).find(passes);
}

/** All real critical points, least cost first. A whole curve of them shows as a few of its points. */
export function criticalPoses(cost: Float64Array, options: MinimizeOptions = {}): ScoredPose[] {
  const minima = globalMinima(cost, options);
  const kernel = Kernel.shared();
  if (!load(kernel, cost)) return minima;
  const roots = rootsOf(kernel, options, 'all');
  if (options.polish !== false) roots.push(...minimaOfEveryValley(kernel, roots));
  const others = [];
  for (const root of roots) {
    kernel.root.set(root);
    if (options.polish === false || kernel.run.settleRoot()) others.push(readPose(kernel, cost));
  }
  others.sort((a, b) => a.cost - b.cost);
  return options.polish === false ? others : distinct([...minima, ...others]);
}

/** The minima that tie for the least cost, least rotation first. */
function globalMinima(cost: Float64Array, options: MinimizeOptions): ScoredPose[] {
  const { degree = 7, polish = true } = options;
  const kernel = Kernel.shared();
  if (!load(kernel, cost)) {
    kernel.root.set(kernel.identity);
    return [readPose(kernel, cost)];
  }
  if (degree === 7 && findLeastRoot(kernel, polish)) {
    pathCounts.leastRoot++;
    return [readPose(kernel, cost)];
  }

  pathCounts.fallback++;
  const roots = rootsOf(kernel, options, 'least');
  const candidates = (polish ? polishMinima(kernel, roots) : roots).map((root) => {
    kernel.root.set(root);
    return readPose(kernel, cost);
  });
  const limit = Math.min(...candidates.map((each) => each.cost)) + kernel.run.costResolution();
  const trace = ({ pose: { rotation } }: ScoredPose) => rotation[0] + rotation[4] + rotation[8];
  return candidates.filter((each) => each.cost <= limit).sort((a, b) => trace(b) - trace(a));
}

/** Returns false if every rotation costs the same. */
function load(kernel: Kernel, cost: Float64Array): boolean {
  if (cost.length !== kernel.cost.length) {
    throw new RangeError(`A cost matrix has ${COST_SIZE}×${COST_SIZE} entries, not ${cost.length}`);
  }
  kernel.cost.set(cost);
  if (kernel.run.reduceCost()) return true;
  if (!cost.every(Number.isFinite)) throw new RangeError('The cost matrix is not finite');
  return false;
}

function rootsOf(kernel: Kernel, options: MinimizeOptions, wanted: 'least' | 'all'): number[][] {
  const { degree = 7, polish = true } = options;
  const eliminate = eliminations.get(degree);
  if (!eliminate)
    throw new RangeError(
      `The solver of degree ${degree} is not loaded; import from 'sylvester-odometry'`,
    );
  const attempts = findRoots(kernel, eliminate, wanted);
  if (attempts.length === 0) throw new Error('The closed form found no real root');
  // The polish checks each root against the true cost, so doubtful ones can only help.
  if (polish) return attempts.flatMap((attempt) => attempt.quaternions);
  return attempts.reduce((a, b) => (b.error < a.error ? b : a)).quaternions;
}

function readPose(kernel: Kernel, cost: Float64Array): ScoredPose {
  const scored = kernel.readPose();
  const free = 3 - kernel.run.translationRank();
  if (free === 0) return scored;
  const { pose } = scored;
  for (const { vector } of symmetricEigen(translationBlock(cost), 3).slice(0, free)) {
    pose.translation = subtract(pose.translation, scale(vector, dot(vector, pose.translation)));
  }
  return scored;
}

function distinct(poses: ScoredPose[]): ScoredPose[] {
  const same = (a: Pose, b: Pose) =>
    a.rotation.every((entry, i) => Math.abs(entry - b.rotation[i]) < SAME_ROTATION);
  return poses.filter((a, i) => poses.findIndex((b) => same(a.pose, b.pose)) === i);
}
