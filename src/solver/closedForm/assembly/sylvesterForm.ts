// The Sylvester forms S₁₀₁₀ and S₀₁₀₁ of degree 6.
//
// Each cubic e_i = g_i − λ·|q|²·q_i is split as h_i1·a² + h_i2·b² + h_i3·c + h_i4·d, for an order
// (a, b, c, d) of the variables, and S = det h. The λ parts of the rows are all multiples of
// (1, 1, c, d), so S is linear in λ: the two lanes of a vector compute it at λ = 0 and λ = 1.
import { Indices, Numbers } from './algebra/arrays';
import {
  CUBICS,
  QUADRATICS,
  QUARTICS,
  SEXTICS,
  exponent,
  product,
  quotient,
} from './algebra/monomials';
import { perturbedGradient } from './quartic';

/** S = constantPart − λ·lambdaPart */
export const constantPart = changetype<Numbers>(memory.data(8 * SEXTICS));
export const lambdaPart = changetype<Numbers>(memory.data(8 * SEXTICS));

const VARIABLE_ORDERS = changetype<Indices>(memory.data<i8>([0, 2, 1, 3, 1, 3, 0, 2]));
/** The even permutations (i, j, k, l) of the rows, one for each pair {i, j}. */
const ROW_SPLITS = changetype<Indices>(
  memory.data<i8>([0, 1, 2, 3, 0, 2, 3, 1, 0, 3, 1, 2, 1, 2, 0, 3, 1, 3, 2, 0, 2, 3, 0, 1]),
);
/** For each form, where in a row of h each cubic monomial goes. */
const destinations = changetype<Indices>(memory.data(2 * CUBICS));

// These polynomials have a pair of numbers for each coefficient.
const entries = changetype<Numbers>(memory.data(16 * 16 * QUADRATICS, 16));
const leftMinor = changetype<Numbers>(memory.data(16 * QUADRATICS, 16));
const rightMinor = changetype<Numbers>(memory.data(16 * QUARTICS, 16));
const determinant = changetype<Numbers>(memory.data(16 * SEXTICS, 16));

for (let form = 0; form < 2; form++) {
  for (let m = 0; m < CUBICS; m++) destinations[form * CUBICS + m] = destination(form, m);
}

/** Form 0 is S₁₀₁₀ and form 1 is S₀₁₀₁. */
export function buildSylvesterForm(form: i32): void {
  splitCubics(form);
  determinant.clear(2 * SEXTICS);
  // Laplace's expansion along the two linear columns.
  for (let split = 0; split < 24; split += 4) {
    buildMinor(leftMinor, QUADRATICS, ROW_SPLITS[split], ROW_SPLITS[split + 1], 0, 4);
    buildMinor(rightMinor, QUARTICS, ROW_SPLITS[split + 2], ROW_SPLITS[split + 3], 2, QUADRATICS);
    addProduct(determinant, 1, rightMinor, QUARTICS, leftMinor, QUADRATICS);
  }
  for (let m = 0; m < SEXTICS; m++) {
    constantPart[m] = determinant[2 * m];
    lambdaPart[m] = determinant[2 * m] - determinant[2 * m + 1];
  }
}

/** The first of a², b², c and d that divides a monomial takes it. */
function destination(form: i32, monomial: i32): i32 {
  for (let column = 0; column < 4; column++) {
    const variable = VARIABLE_ORDERS[4 * form + column];
    const power = column < 2 ? 2 : 1;
    if (exponent(monomial, 3, variable) < power) continue;
    return column * QUADRATICS + quotient(monomial, variable, power);
  }
  return unreachable();
}

function entry(row: i32, column: i32): Numbers {
  return entries.from(2 * (4 * row + column) * QUADRATICS);
}

function splitCubics(form: i32): void {
  entries.clear(2 * 16 * QUADRATICS);
  for (let i = 0; i < 4; i++) {
    for (let m = 0; m < CUBICS; m++) {
      const coefficient = f64x2.splat(perturbedGradient[i * CUBICS + m]);
      entry(i, 0).setPair(2 * destinations[form * CUBICS + m], coefficient);
    }
    for (let column = 0; column < 4; column++) {
      const monomial = column < 2 ? i : product(i, VARIABLE_ORDERS[4 * form + column]);
      entry(i, column)[2 * monomial + 1] -= 1;
    }
  }
}

/** The 2×2 minor of rows i and j, from `column` on, whose entries have `terms` coefficients. */
function buildMinor(minor: Numbers, size: i32, i: i32, j: i32, column: i32, terms: i32): void {
  minor.clear(2 * size);
  addProduct(minor, -1, entry(i, column + 1), terms, entry(j, column), terms);
  addProduct(minor, 1, entry(j, column + 1), terms, entry(i, column), terms);
}

function addProduct(
  sum: Numbers,
  sign: f64,
  a: Numbers,
  aTerms: i32,
  b: Numbers,
  bTerms: i32,
): void {
  for (let i = 0; i < aTerms; i++) {
    if (!v128.any_true(a.pair(2 * i))) continue;
    const factor = f64x2.mul(a.pair(2 * i), f64x2.splat(sign));
    for (let j = 0; j < bTerms; j++) {
      const at = 2 * product(i, j);
      sum.setPair(at, f64x2.add(sum.pair(at), f64x2.mul(factor, b.pair(2 * j))));
    }
  }
}
