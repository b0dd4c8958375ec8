import type { Vector3Like } from '../../geometry/vector.js';
import { CONSTANT_INDEX, COST_SIZE, TRANSLATION_INDEX } from './kernel.js';

const row = new Float64Array(COST_SIZE);

/** Sums squared residuals that are linear in the pose, in one pass and constant memory. */
export class CostAccumulator {
  private readonly sums = new Float64Array(COST_SIZE * COST_SIZE);

  /**
   * Adds factor·(axisᵀ·(R·source + t) − offset)². A plane takes one such residual, a line or a
   * pixel two, and a point three. Centre the coordinates first: they are squared here.
   */
  add(source: Vector3Like, axis: Vector3Like, offset: number, factor: number): void {
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) row[3 * i + j] = axis[i] * source[j];
      row[TRANSLATION_INDEX + i] = axis[i];
    }
    row[CONSTANT_INDEX] = -offset;
    const { sums } = this;
    for (let i = 0; i < COST_SIZE; i++) {
      const scaled = factor * row[i];
      if (scaled === 0) continue;
      for (let j = i; j < COST_SIZE; j++) sums[i * COST_SIZE + j] += scaled * row[j];
    }
  }

  /** The symmetric 13×13 matrix, by rows. */
  matrix(): Float64Array {
    const { sums } = this;
    for (let i = 1; i < COST_SIZE; i++) {
      for (let j = 0; j < i; j++) sums[i * COST_SIZE + j] = sums[j * COST_SIZE + i];
    }
    return sums;
  }
}

/** The trace of the block over r: about what it costs to turn by a radian. */
export function rotationSize(cost: Float64Array): number {
  let trace = 0;
  for (let i = 0; i < CONSTANT_INDEX; i++) trace += cost[i * (COST_SIZE + 1)];
  return trace;
}

/** The 3×3 block over t, by rows. */
export function translationBlock(cost: Float64Array): number[] {
  const indices = [0, 1, 2].map((k) => TRANSLATION_INDEX + k);
  return indices.flatMap((i) => indices.map((j) => cost[i * COST_SIZE + j]));
}
