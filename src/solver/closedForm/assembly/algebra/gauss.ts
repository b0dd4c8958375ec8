// Gaussian elimination. Where some columns are to be left without a pivot, it pivots on columns as
// well as rows, which chooses them and shows the rank.
import { Indices, Numbers, ROW_BYTES, WIDTH } from './arrays';

/** Rows are updated this many at a time, so the matrix has a few to spare. */
const GROUP = 4;
/** Stands in for a pivot of zero, which an exact eigenvalue as the shift can give. */
const TINY = 1e-30;

/** In: the matrix, zero beyond its last column. Out: −L below the diagonal, and U. */
export const matrix = changetype<Numbers>(memory.data((WIDTH + GROUP) * ROW_BYTES, 64));
/** Where each row and column of the result came from. Those that had a pivot come first. */
export const rowOrder = changetype<Indices>(memory.data(WIDTH));
export const columnOrder = changetype<Indices>(memory.data(WIDTH));

/** Takes `rank` pivots, and returns the size of the least. */
export function factorize(rows: i32, columns: i32, rank: i32): f64 {
  for (let i = 0; i < WIDTH; i++) rowOrder[i] = columnOrder[i] = i;
  let least = Infinity;
  for (let k = 0; k < rank; k++) {
    bringPivot(k, rows, columns, rank < columns);
    const pivotRow = matrix.row(k);
    const pivot = abs(pivotRow[k]) < TINY ? TINY : pivotRow[k];
    least = min(least, abs(pivot));
    // Vectors start at even columns. A zero here keeps them from changing column k.
    pivotRow[k] = 0;
    for (let i = k + 1; i < rows; i += GROUP) {
      eliminate(matrix.row(i), pivotRow, k, -1 / pivot, columns);
    }
    pivotRow[k] = pivot;
  }
  return least;
}

/** Searches a column, the row of its largest entry, and that row's best column, as a rook moves. */
function bringPivot(k: i32, rows: i32, columns: i32, chooseColumn: bool): void {
  let row = k + largestAt(matrix.row(k).from(k), WIDTH, rows - k);
  const column = chooseColumn ? k + largestAt(matrix.row(row).from(k), 1, columns - k) : k;
  if (column != k) {
    columnOrder.swap(k, column);
    for (let i = 0; i < rows; i++) matrix.row(i).swap(k, column);
    row = k + largestAt(matrix.row(k).from(k), WIDTH, rows - k);
  }
  rowOrder.swap(k, row);
  for (let j = 0; j < columns; j += 2) {
    const held = matrix.row(k).pair(j);
    matrix.row(k).setPair(j, matrix.row(row).pair(j));
    matrix.row(row).setPair(j, held);
  }
}

/**
 * Which of `count` numbers, `stride` apart, is largest in size. Sizes order as their bits do, so
 * the index can ride in the last six bits, and no comparison is a branch to mispredict.
 */
function largestAt(numbers: Numbers, stride: i32, count: i32): i32 {
  let best: u32 = 0;
  for (let i = 0; i < count; i++) {
    const key = (numbers.highBits(i * stride) & 0x7fffffc0) | i;
    best = max(best, key);
  }
  return best & 63;
}

/** Adds multiples of the pivot's row to GROUP rows, and leaves the multipliers in column k. */
function eliminate(rows: Numbers, pivotRow: Numbers, k: i32, factor: f64, columns: i32): void {
  const m0 = f64x2.splat((rows[k] *= factor));
  const m1 = f64x2.splat((rows[k + WIDTH] *= factor));
  const m2 = f64x2.splat((rows[k + 2 * WIDTH] *= factor));
  const m3 = f64x2.splat((rows[k + 3 * WIDTH] *= factor));
  for (let j = (k + 1) & ~1; j < columns; j += 2) {
    const above = pivotRow.pair(j);
    const at = changetype<usize>(rows.from(j));
    v128.store(at, f64x2.add(v128.load(at), f64x2.mul(m0, above)));
    v128.store(at, f64x2.add(v128.load(at, ROW_BYTES), f64x2.mul(m1, above)), ROW_BYTES);
    v128.store(at, f64x2.add(v128.load(at, 2 * ROW_BYTES), f64x2.mul(m2, above)), 2 * ROW_BYTES);
    v128.store(at, f64x2.add(v128.load(at, 3 * ROW_BYTES), f64x2.mul(m3, above)), 3 * ROW_BYTES);
  }
}
