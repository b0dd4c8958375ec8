import type { Matrix } from 'ml-matrix';

export interface Pivots {
  columns: number[];
  /** The size of the least pivot: near zero if the matrix's rank is less than was asked for. */
  least: number;
}

/**
 * Chooses `rank` well-conditioned columns by Gaussian elimination, with each pivot the largest
 * entry of its row and its column. The decompositions of ml-matrix do not pivot on columns.
 */
export function pivotColumns(matrix: Matrix, rank: number): Pivots {
  const rows = matrix.to2DArray().map((row) => new Float64Array(row));
  const columns = [...Array(matrix.columns).keys()];
  let least = Infinity;

  // The columns still in play are the first `width`; each pivot's column moves behind them.
  for (let width = columns.length; width > columns.length - rank && least > 0; width--) {
    const [i, j] = findPivot(rows, width);
    const last = width - 1;
    for (const row of rows) swap(row, j, last);
    [columns[j], columns[last]] = [columns[last], columns[j]];
    const [pivotRow] = rows.splice(i, 1);
    least = Math.min(least, Math.abs(pivotRow[last]));
    for (const row of rows) {
      if (row[last] !== 0) subtract(row, row[last] / pivotRow[last], pivotRow, last);
    }
  }
  return { columns: columns.slice(-rank), least };
}

function findPivot(rows: Float64Array[], width: number): [row: number, column: number] {
  let [i, j, largest, before] = [0, 0, 0, -1];
  while (largest > before) {
    before = largest;
    for (let k = 0; k < rows.length; k++) {
      if (Math.abs(rows[k][j]) > largest) largest = Math.abs(rows[(i = k)][j]);
    }
    for (let k = 0; k < width; k++) {
      if (Math.abs(rows[i][k]) > largest) largest = Math.abs(rows[i][(j = k)]);
    }
  }
  return [i, j];
}

function swap(row: Float64Array, a: number, b: number): void {
  const held = row[a];
  row[a] = row[b];
  row[b] = held;
}

function subtract(row: Float64Array, factor: number, other: Float64Array, count: number): void {
  for (let j = 0; j < count; j++) row[j] -= factor * other[j];
}
