/** The powers of w, x, y and z. */
export type Monomial = readonly number[];

export const VARIABLES = [0, 1, 2, 3];

/** The vector m_d of all monomials of one degree, in lexicographic order. */
export function monomials(degree: number): Monomial[] {
  const all: Monomial[] = [];
  for (let w = degree; w >= 0; w--) {
    for (let x = degree - w; x >= 0; x--) {
      for (let y = degree - w - x; y >= 0; y--) all.push([w, x, y, degree - w - x - y]);
    }
  }
  return all;
}

export function power(variable: number, exponent: number): Monomial {
  return VARIABLES.map((k) => (k === variable ? exponent : 0));
}

/** The powers as decimal digits, so that multiplying monomials adds their keys. */
export function keyOf([w, x, y, z]: Monomial): number {
  return 1000 * w + 100 * x + 10 * y + z;
}

function monomialOf(key: number): Monomial {
  return [1000, 100, 10, 1].map((place) => Math.floor(key / place) % 10);
}

/** A polynomial in q = (w, x, y, z), of degree at most 9. */
export class Polynomial {
  static readonly zero = new Polynomial(new Map());

  private constructor(readonly coefficients: ReadonlyMap<number, number>) {}

  static term(monomial: Monomial, coefficient = 1): Polynomial {
    return new Polynomial(new Map([[keyOf(monomial), coefficient]]));
  }

  static sum(parts: Polynomial[]): Polynomial {
    const total = new Map<number, number>();
    for (const part of parts) {
      for (const [key, value] of part.coefficients) total.set(key, (total.get(key) ?? 0) + value);
    }
    return new Polynomial(total);
  }

  terms(): [Monomial, number][] {
    return Array.from(this.coefficients, ([key, value]) => [monomialOf(key), value]);
  }

  minus(other: Polynomial): Polynomial {
    return Polynomial.sum([this, other.times(Polynomial.term([0, 0, 0, 0], -1))]);
  }

  times(other: Polynomial): Polynomial {
    const product = new Map<number, number>();
    for (const [a, first] of this.coefficients) {
      for (const [b, second] of other.coefficients) {
        product.set(a + b, (product.get(a + b) ?? 0) + first * second);
      }
    }
    return new Polynomial(product);
  }

  derivative(variable: number): Polynomial {
    const terms = this.terms().filter(([monomial]) => monomial[variable] > 0);
    return Polynomial.sum(
      terms.map(([monomial, value]) =>
        Polynomial.term(
          monomial.with(variable, monomial[variable] - 1),
          value * monomial[variable],
        ),
      ),
    );
  }
}

/** By expansion along the first row. */
export function determinant([first, ...rest]: Polynomial[][]): Polynomial {
  if (rest.length === 0) return first[0];
  return first.reduceRight(
    (later, entry, j) =>
      entry.times(determinant(rest.map((row) => row.toSpliced(j, 1)))).minus(later),
    Polynomial.zero,
  );
}
