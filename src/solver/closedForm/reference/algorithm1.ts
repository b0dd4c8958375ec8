// The paper's Algorithm 1, "Optimized selection of rows and Schur complements", line by line.
import { Matrix, QrDecomposition } from 'ml-matrix';
import { LEAST_PIVOT } from '../pencil.js';
import { ColumnMajorMatrix } from './columnMajorMatrix.js';
import type { EliminationMatrices } from './eliminationMatrices.js';
import { pivotColumns } from './pivotColumns.js';

const SOLUTIONS = 40;

// ml-matrix takes any AbstractMatrix, though some of its types ask for a Matrix.
const byColumns = (matrix: Matrix) => new ColumnMajorMatrix(matrix) as unknown as Matrix;
const qr = (matrix: Matrix) => new QrDecomposition(byColumns(matrix));

export interface ReducedPencil {
  /** The pencil is Q0 − λ·Q1. */
  Q0: Matrix;
  Q1: Matrix;
  /** Takes an eigenvector to the values of all monomials, in the order of the columns. */
  nullSpace: Matrix;
}

/** Gives nothing if F has lost rank, as it does when the solutions are not finite in number. */
export function algorithm1({ E0, E1, F }: EliminationMatrices): ReducedPencil | undefined {
  // 1. Order the monomials. The paper leaves the order open; any fixed one can make D singular.
  const pivots = pivotColumns(F, F.columns - SOLUTIONS);
  if (!(pivots.least > LEAST_PIVOT)) return undefined;
  const others = pivots.columns;
  const basis = [...Array(F.columns).keys()].filter((column) => !others.includes(column));

  // 2. Split E′ = [Ā B̄] and F = [C̄ D̄].
  const [A0, A1, C] = [E0, E1, F].map((matrix) => matrix.subMatrixColumn(basis));
  const [B0, B1, D] = [E0, E1, F].map((matrix) => matrix.subMatrixColumn(others));

  // 3, 4. With D̄ = Q_D·R_D, `solve` gives R_D⁻¹·Q_Dᵀ·C̄, which is D₀⁻¹·C₀.
  const inverseDC = qr(D).solve(byColumns(C));

  // 5. The Schur complements, which are still tall.
  const tallQ0 = A0.sub(B0.mmul(inverseDC));
  const tallQ1 = A1.sub(B1.mmul(inverseDC));

  // 6, 7. Keep the 40 combinations of rows that span Q̄₁.
  const { orthogonalMatrix, upperTriangularMatrix } = qr(tallQ1);
  const Q0 = orthogonalMatrix.transpose().mmul(tallQ0);

  const nullSpace = Matrix.zeros(F.columns, SOLUTIONS);
  basis.forEach((monomial, k) => nullSpace.set(monomial, k, 1));
  others.forEach((monomial, k) => nullSpace.setRow(monomial, inverseDC.getRowVector(k).neg()));
  return { Q0, Q1: upperTriangularMatrix, nullSpace };
}
