import { Matrix } from 'ml-matrix';
import type { Degree } from '../../solution.js';
import { cubics, gradientOf, minors, multiple, sylvesterEquations } from './equations.js';
import { Polynomial, keyOf, monomials, type Monomial } from './polynomial.js';

/** The paper's E′_d = E0 − λ·E1 and F_d. Each column belongs to one monomial of m_d. */
export interface EliminationMatrices {
  columns: Monomial[];
  E0: Matrix;
  E1: Matrix;
  F: Matrix;
}

export function eliminationMatrices(quartic: Polynomial, degree: Degree): EliminationMatrices {
  const g = gradientOf(quartic);
  const factors = (d: number) => monomials(d).map((monomial) => Polynomial.term(monomial));
  // e ⊗ m_(d−3) and the Sylvester forms; f ⊗ m_(d−4).
  const e = [
    ...cubics(g).flatMap((cubic) => factors(degree - 3).map((m) => multiple(m, cubic))),
    ...sylvesterEquations(g, degree),
  ];
  const f = minors(g).flatMap((minor) => factors(degree - 4).map((m) => m.times(minor)));

  const columns = monomials(degree);
  const constants = e.map((equation) => equation.constant);
  const lambdas = e.map((equation) => equation.lambda);
  return {
    columns,
    E0: coefficientMatrix(constants, columns),
    E1: coefficientMatrix(lambdas, columns),
    F: coefficientMatrix(f, columns),
  };
}

function coefficientMatrix(rows: Polynomial[], columns: Monomial[]): Matrix {
  const columnOf = new Map(columns.map((monomial, j) => [keyOf(monomial), j]));
  const matrix = Matrix.zeros(rows.length, columns.length);
  rows.forEach(({ coefficients }, i) => {
    for (const [key, value] of coefficients) matrix.set(i, columnOf.get(key)!, value);
  });
  return matrix;
}
