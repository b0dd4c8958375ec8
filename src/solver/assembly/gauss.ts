// Gaussian elimination with complete pivoting, which also shows the rank and chooses the columns.
import { Indices, Numbers, ROW_BYTES, WIDTH } from './arrays';
import { RowSum } from './rowSum';

/** In: the matrix, zero beyond its last column. Out: U, with its columns in `columnOrder`. */
export const matrix = changetype<Numbers>(memory.data(WIDTH * ROW_BYTES, 64));
/** The columns that were pivots, in turn, and then those left free. */
export const columnOrder = changetype<Indices>(memory.data(WIDTH));
const rowOrder = changetype<Indices>(memory.data(WIDTH));
const multipliers = changetype<Numbers>(memory.data(WIDTH * ROW_BYTES, 64));
/** Stands in for a pivot of zero, which an exact eigenvalue as the shift can give. */
const TINY = 1e-30;

/** Takes `rank` pivots, and returns the size of the least. */
export function factorize(rows: i32, columns: i32, rank: i32): f64 {
  for (let i = 0; i < WIDTH; i++) rowOrder[i] = columnOrder[i] = i;
  // Subtracting nothing finds the first pivot's row.
  let best = 0;
  let largest: f64 = 0;
  for (let i = 0; i < rows; i++) {
    const size = subtractRow(matrix.row(i), 0, matrix, 0, columns);
    if (size > largest) best = i;
    largest = max(largest, size);
  }

  let least = Infinity;
  for (let k = 0; k < rank; k++) {
    rowOrder.swap(k, best);
    const pivotRow = matrix.row(rowOrder[k]);
    bringLargestColumn(pivotRow, k, rows, columns);
    least = min(least, abs(pivotRow[k]));
    if (abs(pivotRow[k]) < TINY) pivotRow[k] = TINY;

    const inverse = 1 / pivotRow[k];
    best = k + 1;
    largest = 0;
    for (let i = k + 1; i < rows; i++) {
      const row = matrix.row(rowOrder[i]);
      const multiplier = row[k] * inverse;
      multipliers.row(rowOrder[i])[k] = multiplier;
      const size = subtractRow(row, multiplier, pivotRow, (k + 1) & ~1, columns);
      if (size > largest) {
        best = i;
        largest = size;
      }
    }
  }
  return least;
}

/** row −= factor·other, from an even column on. Returns the largest size left there. */
function subtractRow(row: Numbers, factor: f64, other: Numbers, start: i32, end: i32): f64 {
  const factors = f64x2.splat(factor);
  let largest = f64x2.splat(0);
  for (let j = start; j < end; j += 2) {
    const left = f64x2.sub(row.pair(j), f64x2.mul(factors, other.pair(j)));
    row.setPair(j, left);
    largest = f64x2.pmax(largest, f64x2.abs(left));
  }
  return f64x2.extract_lane(f64x2.pmax(largest, v128.shuffle<f64>(largest, largest, 1, 0)), 0);
}

function bringLargestColumn(pivotRow: Numbers, k: i32, rows: i32, columns: i32): void {
  let best = k;
  for (let j = k + 1; j < columns; j++) if (abs(pivotRow[j]) > abs(pivotRow[best])) best = j;
  columnOrder.swap(k, best);
  for (let i = 0; i < rows; i++) matrix.row(i).swap(k, best);
}

/**
 * Solves matrix·unknowns = sides after `factorize`. Each unknown and each side is a row of WIDTH
 * numbers. The unknowns of free columns are given.
 */
export function solve(sides: Numbers, unknowns: Numbers, columns: i32, rank: i32): void {
  for (let k = 0; k < rank; k++) {
    const lower = multipliers.row(rowOrder[k]);
    let sum = RowSum.empty().plus(1, sides.row(rowOrder[k]));
    for (let j = 0; j < k; j++) sum = sum.plus(-lower[j], unknowns.row(columnOrder[j]));
    sum.writeTo(unknowns.row(columnOrder[k]));
  }
  for (let k = rank - 1; k >= 0; k--) {
    const upper = matrix.row(rowOrder[k]);
    const unknown = unknowns.row(columnOrder[k]);
    const inverse = 1 / upper[k];
    let sum = RowSum.empty().plus(inverse, unknown);
    for (let j = columns - 1; j > k; j--) {
      sum = sum.plus(-upper[j] * inverse, unknowns.row(columnOrder[j]));
    }
    sum.writeTo(unknown);
  }
}
