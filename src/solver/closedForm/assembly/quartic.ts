// The cost as a quartic form on the unit sphere: cost = offset + scale·p(q).
import { Numbers, dot, fillGeneric } from './algebra/arrays';
import { CUBICS, QUADRATICS, QUARTICS, exponent, monomialOf, product } from './algebra/monomials';
import { rotationTerms } from './rotation';
import { COST_SIZE, REDUCED_SIZE, cost, eliminateTranslation } from './translation';

/** The rounding in a cost, relative to the sums that it was accumulated in. */
const ROUNDING = 4e-15;

/** p, with mean zero on the sphere and coefficients up to one. */
export const quartic = changetype<Numbers>(memory.data(8 * QUARTICS));
/** The four cubics g = ∇p/4. */
export const gradient = changetype<Numbers>(memory.data(8 * 4 * CUBICS));
/** What the closed form solves: p plus a small generic quartic, or none. */
export const perturbedQuartic = changetype<Numbers>(memory.data(8 * QUARTICS));
export const perturbedGradient = changetype<Numbers>(memory.data(8 * 4 * CUBICS));
export let favouredVariable = 0;
export let offset: f64 = 0;
export let scale: f64 = 0;
/** Values of p that differ by less than this cannot be told apart. */
export let resolution: f64 = 0;

const generic = changetype<Numbers>(memory.data(8 * QUARTICS));
const weighted = changetype<Numbers>(memory.data(8 * REDUCED_SIZE, 16));
fillGeneric(generic, QUARTICS);

/** Turns `cost` into `quartic`. Returns false if it is not finite, or is the same for all q. */
export function reduceCost(): bool {
  for (let i = 0; i < COST_SIZE * COST_SIZE; i++) if (!isFinite(cost[i])) return false;
  let magnitude: f64 = 0;
  for (let i = 0; i < REDUCED_SIZE; i++) magnitude += cost[i * COST_SIZE + i];
  eliminateTranslation();
  substituteQuaternion();
  removeMean();

  scale = 0;
  for (let m = 0; m < QUARTICS; m++) scale = max(scale, abs(quartic[m]));
  if (!(scale > 100 * ROUNDING * magnitude)) {
    scale = 0;
    return false;
  }
  for (let m = 0; m < QUARTICS; m++) quartic[m] /= scale;
  resolution = (ROUNDING * magnitude) / scale;
  differentiate(quartic, gradient);
  return true;
}

/** Sets the quartic that the closed form solves: p + size·generic, with w and q_favoured exchanged. */
export function prepare(size: f64, favoured: i32): void {
  favouredVariable = favoured;
  for (let m = 0; m < QUARTICS; m++) {
    const image = monomialOf(
      exponent(m, 4, favoured == 1 ? 0 : 1),
      exponent(m, 4, favoured == 2 ? 0 : 2),
      exponent(m, 4, favoured == 3 ? 0 : 3),
    );
    perturbedQuartic[image] = quartic[m] + size * generic[m];
  }
  differentiate(perturbedQuartic, perturbedGradient);
}

function substituteQuaternion(): void {
  quartic.clear(QUARTICS);
  for (let a = 0; a < QUADRATICS; a++) {
    for (let i = 0; i < REDUCED_SIZE; i++) {
      const row = cost.from(i * COST_SIZE);
      weighted[i] = dot(row, rotationTerms.from(a * REDUCED_SIZE), REDUCED_SIZE);
    }
    for (let b = a; b < QUADRATICS; b++) {
      const term = dot(weighted, rotationTerms.from(b * REDUCED_SIZE), REDUCED_SIZE);
      quartic[product(a, b)] += a == b ? term : 2 * term;
    }
  }
}

/** Takes out the multiple of |q|⁴. On the sphere, w⁴ has mean 1/8 and w²x² has mean 1/24. */
function removeMean(): void {
  offset = 0;
  for (let i = 0; i < 4; i++) {
    for (let j = i; j < 4; j++) offset += quartic[squares(i, j)] / (i == j ? 8 : 24);
  }
  for (let i = 0; i < 4; i++) {
    for (let j = 0; j < 4; j++) quartic[squares(i, j)] -= offset;
  }
}

function squares(i: i32, j: i32): i32 {
  return product(product(i, i), product(j, j));
}

function differentiate(form: Numbers, cubics: Numbers): void {
  for (let i = 0; i < 4; i++) {
    for (let m = 0; m < CUBICS; m++) {
      cubics[i * CUBICS + m] = 0.25 * (exponent(m, 3, i) + 1) * form[product(i, m)];
    }
  }
}
