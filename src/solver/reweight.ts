/** 4.685 deviations keep 95 % efficiency, and a deviation is 1.4826 median residuals. */
const CUTOFF_IN_MEDIANS = 4.685 * 1.4826;
const SHRINK = 0.6;
const SETTLED = 1e-6;
const MAX_ROUNDS = 100;

export interface ReweightedProblem<Solution> {
  /** Solves with these factors on the squared residuals. */
  solve(factors: number[]): Solution;
  /** One distance for each entry. */
  residuals(solution: Solution): number[];
  /** Whether the entries with a factor above zero are enough to solve with. */
  isEnough(factors: number[]): boolean;
  /** The entries' own weights. Those of weight zero have no say in the cut-off. */
  weights?: readonly number[];
  /** A residual that rounding alone stays well below. No automatic cut-off is less. */
  negligible?: number;
}

/**
 * Iteratively reweighted least squares with Tukey's weight. The cut-off starts above every
 * residual and shrinks, because outliers drag the first answer away from the inliers too.
 * It ends at `cutoff`, or, given `true`, at a multiple of the median residual; or earlier, where
 * going on would leave too few entries.
 */
export function reweight<Solution>(
  problem: ReweightedProblem<Solution>,
  first: Solution,
  cutoff: number | true,
): { solution: Solution; factors: number[] } {
  let solution = first;
  let residuals = problem.residuals(solution);
  let factors = residuals.map(() => 1);
  const counted = () => residuals.filter((_, i) => problem.weights?.[i] !== 0);
  let current = 2 * counted().reduce((a, b) => Math.max(a, b), 0);
  // Exact inliers leave only rounding, whose median says nothing about outliers.
  const floor = Math.max(1e-9 * current, problem.negligible ?? 0);

  for (let round = 0; round < MAX_ROUNDS && current > 0; round++) {
    const goal = cutoff === true ? Math.max(CUTOFF_IN_MEDIANS * median(counted()), floor) : cutoff;
    current = Math.max(current * SHRINK, goal);
    const next = residuals.map((residual) => tukeyWeight(residual, current));
    if (!problem.isEnough(next)) break;
    const settled = next.every((factor, i) => Math.abs(factor - factors[i]) < SETTLED);
    if (settled && current === goal) break;
    factors = next;
    solution = problem.solve(factors);
    residuals = problem.residuals(solution);
  }
  return { solution, factors };
}

/** Tukey's biweight, the factor on a squared residual: (1 − (residual/cutoff)²)², then zero. */
function tukeyWeight(residual: number, cutoff: number): number {
  const slack = 1 - (residual / cutoff) ** 2;
  return slack > 0 ? slack * slack : 0;
}

function median(values: number[]): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}
