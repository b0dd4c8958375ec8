import type { Matrix } from 'ml-matrix';

export interface Pivots {
  columns: number[];
  /** The size of the last pivot: near zero if the matrix's rank is less than was asked for. */
  last: number;
}

/**
 * Chooses `rank` well-conditioned columns by Gaussian elimination with complete pivoting.
 * The decompositions of ml-matrix do not pivot on columns.
 */
export function pivotColumns(matrix: Matrix, rank: number): Pivots {
  const rows = matrix.to2DArray().map((numbers) => {
    const entries = Float64Array.from(numbers);
    return { entries, largest: largestAt(entries) };
  });
  const size = (row: (typeof rows)[number]) => Math.abs(row.entries[row.largest]);
  const columns: number[] = [];
  let last = 0;

  while (columns.length < rank) {
    const pivot = rows.reduce((best, row) => (size(row) > size(best) ? row : best));
    rows.splice(rows.indexOf(pivot), 1);
    last = size(pivot);
    if (!(last > 0)) break;
    const column = pivot.largest;
    columns.push(column);
    for (const row of rows) {
      const factor = row.entries[column] / pivot.entries[column];
      if (factor === 0) continue;
      subtract(row.entries, factor, pivot.entries);
      row.entries[column] = 0;
      row.largest = largestAt(row.entries);
    }
  }
  return { columns, last };
}

function subtract(row: Float64Array, factor: number, other: Float64Array): void {
  for (let j = 0; j < row.length; j++) row[j] -= factor * other[j];
}

function largestAt(row: Float64Array): number {
  let best = 0;
  let largest = 0;
  for (let j = 0; j < row.length; j++) {
    if (Math.abs(row[j]) <= largest) continue;
    best = j;
    largest = Math.abs(row[j]);
  }
  return best;
}
