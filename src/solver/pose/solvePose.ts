import { checkOptions, shown } from '../checks.js';
import { CONSTRAINTS, checkCorrespondence, type Correspondence } from './correspondence.js';
import { criticalPoses, minimizeCost } from '../closedForm/minimizeCost.js';
import { PoseProblem } from './poseProblem.js';
import { reweight } from '../reweight.js';
import type { PoseSolution, SolverOptions } from '../solution.js';
import { undeterminedDirections } from '../undetermined.js';

const DEGREES_OF_FREEDOM = 6;

/**
 * The rigid motion, target ≈ R·source + t, that minimises Σ (weight·distance)² over point-to-point,
 * point-to-line and point-to-plane correspondences. The minimum is global, and needs no guess.
 * The method is the closed form of Vráblíková, Malis and Busé; see docs/method.md.
 *
 * It takes six constraints or more: a point gives three, a line two and a plane one. Where the data
 * leave a motion free, the result names it, has the least rotation, and lines up the centroids.
 *
 * @throws TypeError or RangeError, naming the entry or option at fault.
 */
export function solvePose(
  correspondences: readonly Correspondence[],
  options: SolverOptions = {},
): PoseSolution {
  checkOptions(options);
  const ownWeights = checkedWeights(correspondences);
  const withFactors = (factors: number[]) => ownWeights.map((w, i) => w * Math.sqrt(factors[i]));
  const solve = (weights: number[]) => {
    const problem = new PoseProblem(correspondences, weights);
    return { problem, minimum: minimizeCost(problem.matrix, options) };
  };

  const plain = solve(ownWeights);
  const robust =
    options.tukey &&
    reweight(
      {
        solve: (factors) => solve(withFactors(factors)),
        residuals: ({ problem, minimum }) => problem.residuals(minimum.pose),
        isEnough: (factors) =>
          countConstraints(correspondences, withFactors(factors)) >= DEGREES_OF_FREEDOM,
        weights: ownWeights,
        negligible: plain.problem.negligibleResidual(),
      },
      plain,
      options.tukey,
    );

  const { problem, minimum } = robust ? robust.solution : plain;
  const { rotation, quaternion, translation, cost } = problem.report(minimum);
  const undetermined = undeterminedDirections(problem.matrix, minimum.pose);
  const solution: PoseSolution = { rotation, quaternion, translation, cost, undetermined };
  if (robust) solution.robustWeights = robust.factors;
  if (options.criticalPoints) {
    const poses = criticalPoses(problem.matrix, options);
    solution.criticalPoints = poses.map((scored) => problem.report(scored));
  }
  return solution;
}

function checkedWeights(entries: readonly Correspondence[]): number[] {
  checkIsArray(entries);
  for (let i = 0; i < entries.length; i++) checkCorrespondence(entries[i], i);
  const weights = entries.map(({ weight = 1 }) => weight);
  const constraints = countConstraints(entries, weights);
  if (constraints < DEGREES_OF_FREEDOM) {
    throw new RangeError(
      `too few correspondences: a pose needs ${DEGREES_OF_FREEDOM} constraints, and these give ` +
        `${constraints} (a point gives 3, a line 2, a plane 1, and a weight of zero none)`,
    );
  }
  return weights;
}

function checkIsArray(value: unknown): void {
  if (Array.isArray(value)) return;
  throw new TypeError(`correspondences must be an array, but is ${shown(value)}`);
}

function countConstraints(entries: readonly Correspondence[], weights: number[]): number {
  return entries.reduce((sum, { kind }, i) => sum + (weights[i] > 0 ? CONSTRAINTS[kind] : 0), 0);
}
