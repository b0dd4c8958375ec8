// The quartic near one q: its value, and its slope and curvature along the sphere.
import { Numbers, dot, normalizeQuaternion } from '../algebra/arrays';
import { CUBICS, QUADRATICS, evaluateQuadratics, exponent, product } from '../algebra/monomials';
import { gradient } from '../quartic';

/** The tangents q·i, q·j and q·k, four numbers each. */
export const tangents = changetype<Numbers>(memory.data(8 * 12, 16));
/** A quarter of the gradient along the tangents; padded for `dot`. */
export const slope = changetype<Numbers>(memory.data(8 * 4, 16));
const curvature = changetype<Numbers>(memory.data(8 * 9));
const jacobian = changetype<Numbers>(memory.data(8 * 16, 16));
const quadratics = changetype<Numbers>(memory.data(8 * QUADRATICS, 16));
const image = changetype<Numbers>(memory.data(8 * 4, 16));

/** Returns p(q), and leaves g(q) in `image`. By Euler's identity g = ∇g·q/3 and p = qᵀ·g. */
export function evaluate(q: Numbers): f64 {
  evaluateQuadratics(q, quadratics);
  for (let i = 0; i < 4; i++) {
    for (let j = i; j < 4; j++) {
      let sum: f64 = 0;
      for (let m = 0; m < QUADRATICS; m++) {
        sum += (exponent(m, 2, j) + 1) * gradient[i * CUBICS + product(j, m)] * quadratics[m];
      }
      jacobian[4 * i + j] = jacobian[4 * j + i] = sum;
    }
  }
  for (let i = 0; i < 4; i++) image[i] = dot(jacobian.from(4 * i), q, 4) / 3;
  return dot(image, q, 4);
}

/** Sets the model up at q, and returns p(q). */
export function expandAt(q: Numbers): f64 {
  const value = evaluate(q);
  setTangent(0, -q[1], q[0], q[3], -q[2]);
  setTangent(1, -q[2], -q[3], q[0], q[1]);
  setTangent(2, -q[3], q[2], -q[1], q[0]);
  for (let a = 0; a < 3; a++) slope[a] = dot(tangents.from(4 * a), image, 4);
  for (let a = 0; a < 3; a++) {
    for (let i = 0; i < 4; i++) image[i] = dot(jacobian.from(4 * i), tangents.from(4 * a), 4);
    for (let b = 0; b < 3; b++) curvature[3 * a + b] = dot(tangents.from(4 * b), image, 4);
    curvature[4 * a] -= value;
  }
  return value;
}

/** Solves (curvature + damping·I)·x = side by L·D·Lᵀ. Returns whether it is positive definite. */
export function solveDamped(damping: f64, side: Numbers, x: Numbers): bool {
  const d0 = curvature[0] + damping;
  const l10 = curvature[1] / d0;
  const l20 = curvature[2] / d0;
  const d1 = curvature[4] + damping - l10 * curvature[1];
  const l21 = (curvature[5] - l20 * curvature[1]) / d1;
  const d2 = curvature[8] + damping - l20 * curvature[2] - l21 * l21 * d1;

  const y1 = side[1] - l10 * side[0];
  x[2] = (side[2] - l20 * side[0] - l21 * y1) / d2;
  x[1] = y1 / d1 - l21 * x[2];
  x[0] = side[0] / d0 - l10 * x[1] - l20 * x[2];
  return d0 > 0 && d1 > 0 && d2 > 0;
}

/** Writes the unit quaternion in the direction of along·q + factor·(step along the tangents). */
export function move(target: Numbers, along: f64, q: Numbers, factor: f64, step: Numbers): void {
  for (let i = 0; i < 4; i++) {
    const sideways = step[0] * tangents[i] + step[1] * tangents[4 + i] + step[2] * tangents[8 + i];
    target[i] = along * q[i] + factor * sideways;
  }
  normalizeQuaternion(target);
}

function setTangent(index: i32, w: f64, x: f64, y: f64, z: f64): void {
  const tangent = tangents.from(4 * index);
  tangent[0] = w;
  tangent[1] = x;
  tangent[2] = y;
  tangent[3] = z;
}
