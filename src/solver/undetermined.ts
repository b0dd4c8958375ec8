import type { Pose } from '../geometry/pose.js';
import { rotate, type Matrix3 } from '../geometry/rotation.js';
import { symmetricEigen } from '../geometry/symmetricEigen.js';
import { scale, type Vector3 } from '../geometry/vector.js';
import { rotationSize } from './closedForm/costAccumulator.js';
import { CONSTANT_INDEX, COST_SIZE, TRANSLATION_INDEX } from './closedForm/kernel.js';
import type { UndeterminedDirection } from './solution.js';

/** Curvature this far below the cost's own size is not told from rounding. */
const FLAT = 1e-11;

const turns = new Float64Array(3 * 9);
const entries = new Float64Array(COST_SIZE);
const hessian = new Float64Array(6 * 6);
const reduced = new Float64Array(6 * 6);
const pulled = new Float64Array(COST_SIZE);

/**
 * The motions that leave a cost unchanged at its minimum `pose`: the null space of its Hessian.
 * A turn counts as free if any shift makes up for it, so its axis need not pass through the origin.
 */
export function undeterminedDirections(cost: Float64Array, pose: Pose): UndeterminedDirection[] {
  fillHessian(cost, pose);
  const flatTurn = FLAT * rotationSize(cost);
  const flatShift = FLAT * (hessian[21] + hessian[28] + hessian[35]);
  if (exceeds(flatTurn, flatShift)) return [];

  const directions: UndeterminedDirection[] = [];
  const turning = block(0, 0);
  for (const { value, vector } of symmetricEigen(block(3, 3), 3)) {
    if (value <= flatShift) {
      directions.push({ kind: 'translation', direction: signed(vector) });
      continue;
    }
    // The Schur complement: the curvature that is left when t follows the turn.
    const along = rotate(block(0, 3), vector);
    for (let a = 0; a < 3; a++) {
      for (let b = 0; b < 3; b++) turning[3 * a + b] -= (along[a] * along[b]) / value;
    }
  }
  for (const { value, vector } of symmetricEigen(turning, 3)) {
    if (Math.abs(value) > flatTurn) continue;
    directions.push({ kind: 'rotation', direction: signed(vector) });
  }
  return directions;
}

/** The upper triangle of blocks of half the Hessian in (ω, t), for R ← exp(ω)·R. */
function fillHessian(cost: Float64Array, { rotation, translation }: Pose): void {
  // ∂r/∂ω_a: the rows of [e_a]×·R.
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
      hessian[6 * a + b] = sumOfProducts(pulled, 0, turns, 9 * b, 9);
      hessian[6 * a + 3 + b] = pulled[TRANSLATION_INDEX + b];
      hessian[21 + 6 * a + b] = cost[(TRANSLATION_INDEX + a) * COST_SIZE + TRANSLATION_INDEX + b];
    }
  }
  // The residuals' own part, from ∂²R/∂ω_a∂ω_b = (e_a·e_bᵀ + e_b·e_aᵀ)·R/2 − δ_ab·R.
  for (let i = 0; i < 9; i++) entries[i] = rotation[i];
  for (let i = 0; i < 3; i++) entries[TRANSLATION_INDEX + i] = translation[i];
  entries[CONSTANT_INDEX] = 1;
  pull(cost, entries, 0, COST_SIZE);
  for (let a = 0; a < 3; a++) {
    hessian[7 * a] -= sumOfProducts(pulled, 0, entries, 0, 9);
    for (let b = 0; b < 3; b++) {
      const half = sumOfProducts(pulled, 3 * a, entries, 3 * b, 3) / 2;
      hessian[6 * a + b] += half;
      hessian[6 * b + a] += half;
    }
  }
}

/** Whether the Hessian stays positive definite less these amounts: the usual case, and quick. */
function exceeds(flatTurn: number, flatShift: number): boolean {
  reduced.set(hessian);
  for (let k = 0; k < 6; k++) {
    const pivot = reduced[7 * k] - (k < 3 ? flatTurn : flatShift);
    if (!(pivot > 0)) return false;
    for (let i = k + 1; i < 6; i++) {
      const factor = reduced[6 * k + i] / pivot;
      for (let j = i; j < 6; j++) reduced[6 * i + j] -= factor * reduced[6 * k + j];
    }
  }
  return true;
}

function block(row: number, column: number): Matrix3 {
  return [row, row + 1, row + 2].flatMap((i) => [0, 1, 2].map((j) => hessian[6 * i + column + j]));
}

/** pulled = (the first `count` columns of cost)·(`count` entries of `vector` from `start`) */
function pull(cost: Float64Array, vector: Float64Array, start: number, count: number): void {
  for (let i = 0; i < COST_SIZE; i++) {
    pulled[i] = sumOfProducts(cost, i * COST_SIZE, vector, start, count);
  }
}

function sumOfProducts(
  a: Float64Array,
  aStart: number,
  b: Float64Array,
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
