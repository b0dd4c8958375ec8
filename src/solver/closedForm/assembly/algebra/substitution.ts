// Forward and back substitution with the factors that `factorize` leaves.
import { Numbers, ROW_BYTES, WIDTH, dot } from './arrays';
import { columnOrder, matrix, rowOrder } from './gauss';
import { RowSum } from './rowSum';

const forward = changetype<Numbers>(memory.data(ROW_BYTES, 16));
const backward = changetype<Numbers>(memory.data(ROW_BYTES, 16));

/**
 * Solves matrix·unknowns = sides, where each unknown and each side is a row of WIDTH numbers.
 * The unknowns of the columns without a pivot are given.
 */
export function solveRows(sides: Numbers, unknowns: Numbers, columns: i32, rank: i32): void {
  for (let k = 0; k < rank; k++) {
    const lower = matrix.row(k);
    let sum = RowSum.empty().plus(1, sides.row(rowOrder[k]));
    for (let j = 0; j < k; j++) {
      sum = sum.plusIf(lower.isNonzero(j), lower[j], unknowns.row(columnOrder[j]));
    }
    sum.writeTo(unknowns.row(columnOrder[k]));
  }
  for (let k = rank - 1; k >= 0; k--) {
    const upper = matrix.row(k);
    const unknown = unknowns.row(columnOrder[k]);
    const factor = -1 / upper[k];
    let sum = RowSum.empty().plus(-factor, unknown);
    for (let j = columns - 1; j > k; j--) {
      sum = sum.plusIf(upper.isNonzero(j), upper[j] * factor, unknowns.row(columnOrder[j]));
    }
    sum.writeTo(unknown);
  }
}

/** Replaces `vector` by matrix⁻¹·vector, for a matrix of full size and rank. */
export function solveVector(vector: Numbers): void {
  // Two unknowns at a time, so that each sum is over whole vectors.
  for (let k = 0; k < WIDTH; k += 2) {
    const first = vector[rowOrder[k]] + dot(matrix.row(k), forward, k);
    const next = matrix.row(k + 1);
    const second = vector[rowOrder[k + 1]] + dot(next, forward, k) + next[k] * first;
    forward.setPair(k, f64x2(first, second));
  }
  for (let k = WIDTH - 2; k >= 0; k -= 2) {
    const row = matrix.row(k).from(k);
    const next = row.from(WIDTH);
    const known = backward.from(k + 2);
    const second = (forward[k + 1] - dot(next.from(2), known, WIDTH - 2 - k)) / next[1];
    const first = (forward[k] - dot(row.from(2), known, WIDTH - 2 - k) - row[1] * second) / row[0];
    backward.setPair(k, f64x2(first, second));
  }
  for (let k = 0; k < WIDTH; k++) vector[columnOrder[k]] = backward[k];
}
