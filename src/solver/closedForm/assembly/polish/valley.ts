// Moves along a valley of the cost. Turning about one axis, which is what data most often leave
// free or nearly free, is a great circle of quaternions.
import { Numbers, dot, fillGeneric, normalizeQuaternion } from '../algebra/arrays';
import { evaluate, expandAt, move, solveDamped, tangents } from './localModel';
import { resolution } from '../quartic';
import { identity } from '../rotation';

/** A curvature below this is a valley's floor. */
const FLAT = 1e-10;

const step = changetype<Numbers>(memory.data(8 * 4, 16));
const towards = changetype<Numbers>(memory.data(8 * 4, 16));
const trial = changetype<Numbers>(memory.data(8 * 4, 16));

/** Whether the curvature at q exceeds `least` in every direction, so that there is no valley. */
export function curvesEveryWay(q: Numbers, least: f64): bool {
  expandAt(q);
  return solveDamped(-least, step, step);
}

/** From a minimum, goes along its direction of least curvature to cosine·q + sine·direction. */
export function turnAlongValley(q: Numbers, cosine: f64, sine: f64): void {
  expandAt(q);
  fillGeneric(step, 3);
  for (let pass = 0; pass < 8; pass++) {
    solveDamped(FLAT, step, step);
    normalizeQuaternion(step);
  }
  move(q, cosine, q, sine, step);
}

/** Where the minimum is a whole circle of rotations, moves along it to the least of them. */
export function slideToLeastRotation(q: Numbers): void {
  const value = expandAt(q);
  for (let a = 0; a < 3; a++) towards[a] = step[a] = dot(tangents.from(4 * a), identity, 4);
  // FLAT·(curvature + FLAT·I)⁻¹ keeps the flat directions, and shrinks the others to nothing.
  for (let pass = 0; pass < 4; pass++) {
    solveDamped(FLAT, step, step);
    for (let a = 0; a < 3; a++) step[a] *= FLAT;
  }
  const shrinkage = dot(towards, step, 4) / dot(step, step, 4);
  if (!(abs(shrinkage - 1) < 0.5)) return;
  move(trial, dot(q, identity, 4), q, shrinkage, step);
  if (evaluate(trial) <= value + resolution) q.copy(trial, 4);
}
