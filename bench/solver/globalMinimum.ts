import { dot } from '../../src/geometry/vector.js';
import type { Degree } from '../../src/solver/solution.js';
import '../../src/solver/closedForm/allDegrees.js';
import { solvePose } from '../../src/solver/pose/solvePose.js';
import { costAt, leastCostByMultiStart } from './multiStart.js';
import { mixedProblem } from './problems.js';

/** An excess below this is rounding. */
export const TOLERANCE = 1e-12;

/**
 * How far above the multi-start search each degree ends on one seeded problem. The unit is
 * Σ (weight·|source|)², the cost of turning every source by a radian: zero costs have no ratio.
 */
export function excessOverSearch(seed: number, degrees: Degree[]): number[] {
  const { correspondences } = mixedProblem(seed);
  const least = leastCostByMultiStart(correspondences);
  const unit = correspondences.reduce(
    (sum, { source, weight = 1 }) => sum + weight ** 2 * dot(source, source),
    0,
  );
  return degrees.map(
    (degree) => (costAt(correspondences, solvePose(correspondences, { degree })) - least) / unit,
  );
}
