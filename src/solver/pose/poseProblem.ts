import type { Pose } from '../../geometry/pose.js';
import { rotate } from '../../geometry/rotation.js';
import { symmetricEigen } from '../../geometry/symmetricEigen.js';
import { add, dot, norm, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import { residualAxes, type Correspondence } from './correspondence.js';
import { CostAccumulator, rotationSize, translationBlock } from '../closedForm/costAccumulator.js';
import { CONSTANT_INDEX, COST_SIZE, TRANSLATION_INDEX } from '../closedForm/kernel.js';
import type { ScoredPose } from '../closedForm/kernel.js';
import { criticalPoint, type CriticalPoint } from '../solution.js';

/** Offsets this many times the sources' spread would drown the rotation in rounding. */
const FAR = 100;

/**
 * Weighted correspondences as a cost matrix. The matrix is about the two centroids, because map
 * coordinates near 1e6 m would leave no digits once squared, and the largest weight in it is one.
 */
export class PoseProblem {
  readonly matrix: Float64Array;
  private readonly axes: Vector3[][];
  private readonly sourceCentre: Vector3;
  private readonly targetCentre: Vector3;

  constructor(
    private readonly entries: readonly Correspondence[],
    /** One for each entry, in place of its own. */
    private readonly weights: number[],
  ) {
    const largest = weights.reduce((a, b) => Math.max(a, b));
    const factors = weights.map((weight) => (weight / largest) ** 2);
    this.axes = entries.map(residualAxes);
    this.sourceCentre = centroid(entries, 'source', factors);
    this.targetCentre = centroid(entries, 'target', factors);
    this.matrix = this.accumulate(factors);

    // A target may be any point of its line or plane, however far from where the sources land.
    if (this.matrix[CONSTANT_INDEX * (COST_SIZE + 1)] > FAR ** 2 * rotationSize(this.matrix)) {
      this.targetCentre = add(this.targetCentre, nearestToAllTargets(this.matrix));
      this.matrix = this.accumulate(factors);
    }
  }

  private accumulate(factors: number[]): Float64Array {
    const sums = new CostAccumulator();
    this.entries.forEach((entry, i) => {
      const source = subtract(entry.source, this.sourceCentre);
      const target = subtract(entry.target, this.targetCentre);
      for (const axis of this.axes[i]) sums.add(source, axis, dot(axis, target), factors[i]);
    });
    return sums.matrix();
  }

  /** The unweighted distance of each moved source from its point, line or plane. */
  residuals({ rotation, translation }: Pose): number[] {
    return this.entries.map((entry, i) => {
      const moved = add(rotate(rotation, subtract(entry.source, this.sourceCentre)), translation);
      const gap = subtract(moved, subtract(entry.target, this.targetCentre));
      let squared = 0;
      for (const axis of this.axes[i]) squared += dot(axis, gap) ** 2;
      return Math.sqrt(squared);
    });
  }

  /** Above what the solver's rounding and that of the coordinates themselves leave. */
  negligibleResidual(): number {
    const spread = this.entries.reduce(
      (most, { source }, i) =>
        this.weights[i] > 0 ? Math.max(most, norm(subtract(source, this.sourceCentre))) : most,
      0,
    );
    return 1e-9 * spread + 1e-13 * (norm(this.sourceCentre) + norm(this.targetCentre));
  }

  /** A pose of `matrix` in the caller's frames. Its cost is summed anew, which keeps its digits. */
  report({ pose }: ScoredPose): CriticalPoint {
    const cost = this.residuals(pose).reduce((sum, d, i) => sum + (this.weights[i] * d) ** 2, 0);
    const shift = subtract(this.targetCentre, rotate(pose.rotation, this.sourceCentre));
    return criticalPoint({ ...pose, translation: add(pose.translation, shift) }, cost);
  }
}

function centroid(
  entries: readonly Correspondence[],
  side: 'source' | 'target',
  factors: number[],
): Vector3 {
  const sum: Vector3 = [0, 0, 0];
  let total = 0;
  for (let i = 0; i < entries.length; i++) {
    const point = entries[i][side];
    for (let k = 0; k < 3; k++) sum[k] += factors[i] * point[k];
    total += factors[i];
  }
  return [sum[0] / total, sum[1] / total, sum[2] / total];
}

/** The t of least cost if every source were at the origin; zero along free directions. */
function nearestToAllTargets(matrix: Float64Array): Vector3 {
  const pull = matrix.subarray(CONSTANT_INDEX * COST_SIZE + TRANSLATION_INDEX);
  const pairs = symmetricEigen(translationBlock(matrix), 3);
  return pairs
    .filter(({ value }) => value > 1e-11 * pairs[2].value)
    .map(({ value, vector }) => scale(vector, -dot(vector, pull) / value))
    .reduce(add);
}
