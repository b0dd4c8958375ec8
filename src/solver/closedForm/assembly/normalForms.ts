// The null space of F: chooses 40 basis monomials by pivoting, and writes all 120 in that basis.
//
// A row m·f of F reaches only up to the degree, in x, y and z, of m plus four. So F is block
// triangular, and four small eliminations, one for each of the degrees 4 to 7, replace a large one.
import { Indices, Numbers, ROW_BYTES, WIDTH } from './algebra/arrays';
import { columnOrder, factorize, matrix } from './algebra/gauss';
import { CUBICS, QUARTICS, SEPTICS, exponent, monomialCount, product } from './algebra/monomials';
import { perturbedGradient } from './quartic';
import { RowSum } from './algebra/rowSum';
import { solveRows } from './algebra/substitution';

/** How many monomials of the degrees 4 to 7 join the basis. The 20 below degree 4 all do. */
const NEW_BASIS_COUNTS = changetype<Indices>(memory.data<i8>([9, 7, 3, 1]));
const NOWHERE = WIDTH;

/** Row m gives monomial m in the basis, wherever F vanishes. */
export const normalForms = changetype<Numbers>(memory.data(SEPTICS * ROW_BYTES, 64));
/** The basis monomials, by rising degree in x, y and z. */
export const basis = changetype<Indices>(memory.data(WIDTH));
/** Each monomial's place in the basis. */
const places = changetype<Indices>(memory.data(SEPTICS));
const minors = changetype<Numbers>(memory.data(8 * 16 * QUARTICS));
const sides = changetype<Numbers>(memory.data(WIDTH * ROW_BYTES, 64));
/** Has one more place, for the terms that are NOWHERE. */
const basisTerms = changetype<Numbers>(memory.data(ROW_BYTES + 8, 64));
let basisSize = 0;

for (let m = 0; m < CUBICS; m++) addToBasis(m);

/** Returns the least pivot, which is near zero when the solutions are not finite in number. */
export function findNormalForms(): f64 {
  buildMinors();
  basisSize = CUBICS;
  let leastPivot = Infinity;
  for (let degree = 4; degree <= 7; degree++) {
    const first = monomialCount(degree - 1);
    const columns = monomialCount(degree) - first;
    const rank = columns - NEW_BASIS_COUNTS[degree - 4];
    leastPivot = min(leastPivot, factorize(buildBlock(degree, first), columns, rank));

    for (let k = 0; k < rank; k++) places[first + columnOrder[k]] = NOWHERE;
    for (let k = rank; k < columns; k++) addToBasis(first + columnOrder[k]);
    solveRows(sides, normalForms.row(first), columns, rank);
  }
  return leastPivot;
}

/** Writes factor·multiplier·(the first `count` terms of `form`) in the basis. */
export function reduce(
  target: Numbers,
  factor: f64,
  multiplier: i32,
  form: Numbers,
  count: i32,
): void {
  basisTerms.clearRow();
  let sum = RowSum.empty();
  for (let m = 0; m < count; m++) {
    const monomial = product(multiplier, m);
    const place = places[monomial];
    const coefficient = factor * form[m];
    basisTerms[place] = coefficient;
    sum = sum.plusIf(
      i32(place == NOWHERE) & form.isNonzero(m),
      coefficient,
      normalForms.row(monomial),
    );
  }
  sum.plus(1, basisTerms).writeTo(target);
}

function addToBasis(monomial: i32): void {
  normalForms.row(monomial).clearRow();
  normalForms.row(monomial)[basisSize] = 1;
  places[monomial] = basisSize;
  basis[basisSize++] = monomial;
}

function minor(i: i32, j: i32): Numbers {
  return minors.from((4 * i + j) * QUARTICS);
}

/** f_ij = g_i·q_j − g_j·q_i */
function buildMinors(): void {
  for (let j = 1; j < 4; j++) {
    for (let i = 0; i < j; i++) {
      const f = minor(i, j);
      f.clear(QUARTICS);
      for (let m = 0; m < CUBICS; m++) {
        f[product(j, m)] += perturbedGradient[i * CUBICS + m];
        f[product(i, m)] -= perturbedGradient[j * CUBICS + m];
      }
    }
  }
}

/**
 * The rows m·f_ij that reach `degree`: their leading terms go to `matrix`, the rest to `sides`.
 * Since q_k·f_ij = q_j·f_ik − q_i·f_jk, a row whose m has a variable after q_j adds nothing.
 * Returns the number of rows.
 */
function buildBlock(degree: i32, first: i32): i32 {
  let rows = 0;
  const end = monomialCount(degree - 4);
  for (let m = monomialCount(degree - 5); m < end; m++) {
    for (let j = 3; j > 0; j--) {
      for (let i = 0; i < j; i++) {
        const f = minor(i, j);
        const row = matrix.row(rows);
        row.clearRow();
        for (let k = CUBICS; k < QUARTICS; k++) row[product(m, k) - first] = f[k];
        reduce(sides.row(rows++), -1, m, f, CUBICS);
      }
      if (exponent(m, degree - 4, j) > 0) break;
    }
  }
  return rows;
}
