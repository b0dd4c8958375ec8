// Monomials in q = (w, x, y, z), numbered by their degree in x, y and z alone: w makes up the rest.
// So a form of degree d is the first monomialCount(d) coefficients, the variables are monomials 0
// to 3, and multiplying by w leaves a number as it is.
import { Indices, Numbers } from './arrays';

export const QUADRATICS = 10;
export const CUBICS = 20;
export const QUARTICS = 35;
export const SEXTICS = 84;
export const SEPTICS = 120;

/** Four for each monomial: its degree in x, y and z together, then in each. */
const exponents = changetype<Indices>(memory.data(4 * SEPTICS));
const products = changetype<Indices>(memory.data(QUARTICS * SEXTICS));

export function monomialCount(degree: i32): i32 {
  return ((degree + 1) * (degree + 2) * (degree + 3)) / 6;
}

export function monomialOf(x: i32, y: i32, z: i32): i32 {
  return monomialCount(x + y + z - 1) + ((y + z) * (y + z + 1)) / 2 + z;
}

/** The first factor has at most degree 4, the second 6, and their product 7. */
export function product(first: i32, second: i32): i32 {
  return products[first * SEXTICS + second];
}

/** The power of a variable in a monomial of the given degree. */
export function exponent(monomial: i32, degree: i32, variable: i32): i32 {
  const stored = exponents[4 * monomial + variable];
  return variable == 0 ? degree - stored : stored;
}

/** The monomial over the given power of a variable, which must divide it. */
export function quotient(monomial: i32, variable: i32, power: i32): i32 {
  return monomialOf(
    exponents[4 * monomial + 1] - (variable == 1 ? power : 0),
    exponents[4 * monomial + 2] - (variable == 2 ? power : 0),
    exponents[4 * monomial + 3] - (variable == 3 ? power : 0),
  );
}

export function evaluateQuadratics(q: Numbers, values: Numbers): void {
  for (let i = 0; i < 4; i++) {
    for (let j = i; j < 4; j++) values[product(i, j)] = q[i] * q[j];
  }
}

function tabulate(): void {
  for (let x = 0; x <= 7; x++) {
    for (let y = 0; x + y <= 7; y++) {
      for (let z = 0; x + y + z <= 7; z++) {
        const at = 4 * monomialOf(x, y, z);
        exponents[at] = x + y + z;
        exponents[at + 1] = x;
        exponents[at + 2] = y;
        exponents[at + 3] = z;
      }
    }
  }
  for (let a = 0; a < QUARTICS; a++) {
    for (let b = 0; b < SEXTICS && exponents[4 * a] + exponents[4 * b] <= 7; b++) {
      products[a * SEXTICS + b] = monomialOf(
        exponents[4 * a + 1] + exponents[4 * b + 1],
        exponents[4 * a + 2] + exponents[4 * b + 2],
        exponents[4 * a + 3] + exponents[4 * b + 3],
      );
    }
  }
}

tabulate();
