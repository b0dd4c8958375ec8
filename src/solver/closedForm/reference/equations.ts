// The polynomial equations of Vráblíková, Malis and Busé, "Efficient closed-form approaches for
// pose estimation using Sylvester forms", under the paper's names.
import type { Degree } from '../../solution.js';
import { Polynomial, VARIABLES, determinant, power, type Monomial } from './polynomial.js';

/** The equation constant − λ·lambda = 0. */
export interface LambdaEquation {
  constant: Polynomial;
  lambda: Polynomial;
}

const q = VARIABLES.map((k) => Polynomial.term(power(k, 1)));
const [w, x, y, z] = q;
const squaredNorm = Polynomial.sum(q.map((variable) => variable.times(variable)));

/** ĝ = ∇p/4. The quarter makes λ the value of p at a critical point. */
export function gradientOf(quartic: Polynomial): Polynomial[] {
  return VARIABLES.map((k) => quartic.derivative(k).times(Polynomial.term(power(k, 0), 1 / 4)));
}

/** The four cubics e = ĝ − λ·(qᵀq)·q. */
export function cubics(g: Polynomial[]): LambdaEquation[] {
  return VARIABLES.map((i) => ({ constant: g[i], lambda: squaredNorm.times(q[i]) }));
}

/** The six quartics f = ĝ ∧ q, which are free of λ. */
export function minors(g: Polynomial[]): Polynomial[] {
  return VARIABLES.flatMap((i) =>
    VARIABLES.slice(i + 1).map((j) => g[i].times(q[j]).minus(g[j].times(q[i]))),
  );
}

/** The equations that degrees below 9 need besides the multiples of e. */
export function sylvesterEquations(g: Polynomial[], degree: Degree): LambdaEquation[] {
  if (degree === 9) return [];
  if (degree === 8) return [multiple(w.times(x), sylvesterForm(g, [1, 1, 0, 0]))];
  const first = sylvesterForm(g, [1, 0, 1, 0]);
  const second = sylvesterForm(g, [0, 1, 0, 1]);
  return [multiple(y, first), multiple(z, second), multiple(w, first), multiple(x, second)];
}

export function multiple(factor: Polynomial, { constant, lambda }: LambdaEquation): LambdaEquation {
  return { constant: factor.times(constant), lambda: factor.times(lambda) };
}

/**
 * S_α = det h, where e_i = Σ_k h_ik·q_k^(α_k + 1). The λ part of h is the matrix q·uᵀ of rank one,
 * with u_k = q_k^(1 − α_k). So S_α is linear in λ, and its λ part is the sum of the determinants
 * that have one row replaced by that row's λ part.
 */
export function sylvesterForm(g: Polynomial[], alpha: Monomial): LambdaEquation {
  const h = g.map((cubic) => decompose(cubic, alpha));
  const u = VARIABLES.map((k) => Polynomial.term(power(k, 1 - alpha[k])));
  return {
    constant: determinant(h),
    lambda: Polynomial.sum(VARIABLES.map((i) => q[i].times(determinant(h.with(i, u))))),
  };
}

/** Gives each term to the first q_k^(α_k + 1) that divides it. */
function decompose(cubic: Polynomial, alpha: Monomial): Polynomial[] {
  const columns: Polynomial[][] = VARIABLES.map(() => []);
  for (const [monomial, value] of cubic.terms()) {
    const k = monomial.findIndex((exponent, variable) => exponent > alpha[variable]);
    columns[k].push(Polynomial.term(monomial.with(k, monomial[k] - alpha[k] - 1), value));
  }
  return columns.map((terms) => Polynomial.sum(terms));
}
