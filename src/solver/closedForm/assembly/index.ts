// The degree-7 closed form, as ../kernel.ts calls it. The steps, in the order they run:
//   translation, rotation, quartic    the cost as a quartic form p(q)
//   normalForms                       F, and the basis that pivoting chooses
//   sylvesterForm, pencil             E, reduced to the 40×40 pencil
//   eigenvalues, eigenvector          its roots
//   polish/                           Newton's method on the root found
import { Numbers } from './algebra/arrays';
import { eigenvalues } from './eigenvalues';
import { findRootNear } from './eigenvector';
import { evaluate } from './polish/localModel';
import { exponent } from './algebra/monomials';
import { descend, settle } from './polish/newton';
import { offset, perturbedQuartic, resolution, scale, favouredVariable } from './quartic';
import { evaluateRotation, identity } from './rotation';
import { COST_SIZE, cost, recoverTranslation } from './translation';
import { curvesEveryWay, slideToLeastRotation, turnAlongValley } from './polish/valley';

export { findRealEigenvalues } from './eigenvalues';
export { buildPencil } from './pencil';
export { prepare, reduceCost } from './quartic';
export { WIDTH } from './algebra/arrays';
export { QUARTICS } from './algebra/monomials';
export { CONSTANT_INDEX, COST_SIZE, TRANSLATION_INDEX, translationRank } from './translation';

/** The quaternion that the functions below work on. */
const root = changetype<Numbers>(memory.data(8 * 4, 16));
const pose = changetype<Numbers>(memory.data(8 * COST_SIZE, 16));

export const costAddress = changetype<usize>(cost);
export const quarticAddress = changetype<usize>(perturbedQuartic);
export const eigenvaluesAddress = changetype<usize>(eigenvalues);
export const identityAddress = changetype<usize>(identity);
export const rootAddress = changetype<usize>(root);
export const poseAddress = changetype<usize>(pose);

export function quarticExponent(monomial: i32, variable: i32): i32 {
  return exponent(monomial, 4, variable);
}

/** The λ of zero cost, below which there is no real root. */
export function lowestEigenvalue(): f64 {
  return -offset / scale - resolution;
}

/** Costs that differ by less than this are equal but for rounding. */
export function costResolution(): f64 {
  return scale * resolution;
}

export function findRoot(shift: f64): f64 {
  const defect = findRootNear(shift, root);
  root.swap(0, favouredVariable);
  return defect;
}

export function descendRoot(): void {
  descend(root);
}

export function settleRoot(): bool {
  return settle(root);
}

export function curvesBy(least: f64): bool {
  return curvesEveryWay(root, least);
}

export function turnRoot(cosine: f64, sine: f64): void {
  turnAlongValley(root, cosine, sine);
}

export function slideRoot(): void {
  slideToLeastRotation(root);
}

/** Writes (r, 1, t) for the root, and returns its cost. */
export function writePose(): f64 {
  evaluateRotation(root, pose);
  recoverTranslation(pose);
  return max(0, scale == 0 ? offset : offset + scale * evaluate(root));
}
