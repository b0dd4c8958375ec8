import type { Pose } from '../geometry/pose.js';
import { symmetricEigen } from '../geometry/symmetricEigen.js';
import { scale, type Vector3 } from '../geometry/vector.js';
import { COST_SIZE, TRANSLATION_INDEX } from './costAccumulator.js';
import type { UndeterminedDirection } from './solution.js';

/** Curvature this far below the cost's own size is not told from rounding. */
const FLAT = 1e-11;

const turns = new Float64Array(3 * 9);
const pulled = new Float64Array(COST_SIZE);

/**
 * The motions that leave a cost unchanged at its minimum `pose`: the null space of its Hessian.
 * A turn counts as free if any shift makes up for it, so its axis need not pass through the origin.
 */
export function undeterminedDirections(cost: Float64Array, pose: Pose): UndeterminedDirection[] {
  const { turning, coupling, shifting } = hessianBlocks(cost, pose);
  let rotationSize = 0;
  for (let i = 0; i < 9; i++) rotationSize += cost[i * (COST_SIZE + 1)];
  const translationSize = shifting[0] + shifting[4] + shifting[8];

  const directions: UndeterminedDirection[] = [];
  for (const { value, vector } of symmetricEigen(shifting, 3)) {
    if (value <= FLAT * translationSize) {
      directions.push({ kind: 'translation', direction: signed(vector) });
      continue;
    }
    // The Schur complement: the curvature that is left when t follows the turn.
    const along = [0, 3, 6].map(
      (at) =>
        coupling[at] * vector[0] + coupling[at + 1] * vector[1] + coupling[at + 2] * vector[2],
    );
    for (let a = 0; a < 3; a++) {
      for (let b = 0; b < 3; b++) turning[3 * a + b] -= (along[a] * along[b]) / value;
    }
  }
  for (const { value, vector } of symmetricEigen(turning, 3)) {
    if (Math.abs(value) > FLAT * rotationSize) continue;
    directions.push({ kind: 'rotation', direction: signed(vector) });
  }
  return directions;
}

/** Half the Hessian in (ω, t), for R ← exp(ω)·R, as three 3×3 blocks. */
function hessianBlocks(cost: Float64Array, { rotation, translation }: Pose) {
  const turning: number[] = [];
  const coupling: number[] = [];
  const shifting: number[] = [];
  // ∂r/∂ω_a: the rows of [e_a]×·R.
  turns.fill(0);
  for (let a = 0; a < 3; a++) {
    const next = 3 * ((a + 1) % 3);
    const last = 3 * ((a + 2) % 3);
    for (let j = 0; j < 3; j++) {
      turns[9 * a + next + j] = -rotation[last + j];
      turns[9 * a + last + j] = rotation[next + j];
    }
  }
  for (let a = 0; a < 3; a++) {
    pull(cost, turns, 9 * a, 9);
    for (let b = 0; b < 3; b++) {
      turning.push(sumOfProducts(pulled, 0, turns, 9 * b, 9));
      coupling.push(pulled[TRANSLATION_INDEX + b]);
      shifting.push(cost[(TRANSLATION_INDEX + a) * COST_SIZE + TRANSLATION_INDEX + b]);
    }
  }
  // The residuals' own part, from ∂²R/∂ω_a∂ω_b = (e_a·e_bᵀ + e_b·e_aᵀ)·R/2 − δ_ab·R.
  pull(cost, [...rotation, 1, ...translation], 0, COST_SIZE);
  for (let a = 0; a < 3; a++) {
    turning[4 * a] -= sumOfProducts(pulled, 0, rotation, 0, 9);
    for (let b = 0; b < 3; b++) {
      const half = sumOfProducts(pulled, 3 * a, rotation, 3 * b, 3) / 2;
      turning[3 * a + b] += half;
      turning[3 * b + a] += half;
    }
  }
  return { turning, coupling, shifting };
}

/** pulled = (the first `count` columns of cost)·(`count` entries of `vector` from `start`) */
function pull(cost: Float64Array, vector: ArrayLike<number>, start: number, count: number): void {
  for (let i = 0; i < COST_SIZE; i++) {
    pulled[i] = sumOfProducts(cost, i * COST_SIZE, vector, start, count);
  }
}

function sumOfProducts(
  a: Float64Array,
  aStart: number,
  b: ArrayLike<number>,
  bStart: number,
  count: number,
): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += a[aStart + i] * b[bStart + i];
  return sum;
}

/** Of a direction and its opposite, the one whose largest component is positive. */
function signed(vector: number[]): Vector3 {
  const largest = vector.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  return scale(vector, Math.sign(largest));
}
