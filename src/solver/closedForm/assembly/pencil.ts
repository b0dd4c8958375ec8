// The 40×40 pencil Q₀ − λ·Q₁: rows of E, written in the basis that F leaves.
import { Numbers, ROW_BYTES, WIDTH, dot } from './algebra/arrays';
import { factorize, matrix } from './algebra/gauss';
import { CUBICS, SEXTICS, exponent, product, quotient } from './algebra/monomials';
import { basis, findNormalForms, normalForms, reduce } from './normalForms';
import { perturbedGradient } from './quartic';
import { RowSum } from './algebra/rowSum';
import { solveRows, solveVector } from './algebra/substitution';
import { buildSylvesterForm, constantPart, lambdaPart } from './sylvesterForm';

/** The basis has this many monomials of degree 5; the Sylvester rows make up the rest. */
const CUBIC_ROWS = 36;

const q0 = changetype<Numbers>(memory.data(WIDTH * ROW_BYTES, 64));
const q1 = changetype<Numbers>(memory.data(WIDTH * ROW_BYTES, 64));

/** Returns the least pivot in F. */
export function buildPencil(): f64 {
  const leastPivot = findNormalForms();
  for (let row = 0; row < CUBIC_ROWS; row++) addCubicRow(row);
  buildSylvesterForm(0);
  addSylvesterRow(CUBIC_ROWS, 2); // y·S₁₀₁₀
  addSylvesterRow(CUBIC_ROWS + 1, 0); // w·S₁₀₁₀
  buildSylvesterForm(1);
  addSylvesterRow(CUBIC_ROWS + 2, 3); // z·S₀₁₀₁
  addSylvesterRow(CUBIC_ROWS + 3, 1); // x·S₀₁₀₁
  return leastPivot;
}

/** Readies the resolvent (Q₀ − shift·Q₁)⁻¹·Q₁, whose eigenvalues are 1/(λ − shift). */
export function setShift(shift: f64): void {
  const shifts = f64x2.splat(shift);
  for (let i = 0; i < WIDTH * WIDTH; i += 2) {
    matrix.setPair(i, f64x2.sub(q0.pair(i), f64x2.mul(shifts, q1.pair(i))));
  }
  factorize(WIDTH, WIDTH, WIDTH);
}

export function writeResolvent(target: Numbers): void {
  solveRows(q1, target, WIDTH, WIDTH);
}

export function applyResolvent(vector: Numbers, image: Numbers): void {
  for (let i = 0; i < WIDTH; i++) image[i] = dot(q1.row(i), vector, WIDTH);
  solveVector(image);
}

/**
 * Where F vanishes, m·e_i depends only on the monomial m·q_i of degree 5. So one row for each
 * such monomial in the basis spans all 140 rows, and no rows need choosing.
 */
function addCubicRow(row: i32): void {
  const monomial = basis[row];
  // Any q_i but w keeps the row's degree in x, y and z low, where most monomials are in the basis.
  let i = 3;
  while (exponent(monomial, 5, i) == 0) i--;
  reduce(q0.row(row), 1, quotient(monomial, i, 1), perturbedGradient.from(i * CUBICS), CUBICS);

  let sum = RowSum.empty();
  for (let k = 0; k < 4; k++) sum = sum.plus(1, normalForms.row(product(product(k, k), monomial)));
  sum.writeTo(q1.row(row));
}

function addSylvesterRow(row: i32, variable: i32): void {
  reduce(q0.row(row), 1, variable, constantPart, SEXTICS);
  reduce(q1.row(row), 1, variable, lambdaPart, SEXTICS);
}
