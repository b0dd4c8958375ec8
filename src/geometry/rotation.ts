import { norm, scale, type Vector3, type Vector3Like } from './vector.js';

/** Nine numbers, by rows. */
export type Matrix3 = number[];

export interface Quaternion {
  w: number;
  x: number;
  y: number;
  z: number;
}

export const RADIANS_PER_DEGREE = Math.PI / 180;

export function identityMatrix(): Matrix3 {
  return [1, 0, 0, 0, 1, 0, 0, 0, 1];
}

export function transpose(m: Matrix3): Matrix3 {
  return [m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]];
}

export function multiply(a: Matrix3, b: Matrix3): Matrix3 {
  // prettier-ignore
  return [
    a[0] * b[0] + a[1] * b[3] + a[2] * b[6], a[0] * b[1] + a[1] * b[4] + a[2] * b[7], a[0] * b[2] + a[1] * b[5] + a[2] * b[8],
    a[3] * b[0] + a[4] * b[3] + a[5] * b[6], a[3] * b[1] + a[4] * b[4] + a[5] * b[7], a[3] * b[2] + a[4] * b[5] + a[5] * b[8],
    a[6] * b[0] + a[7] * b[3] + a[8] * b[6], a[6] * b[1] + a[7] * b[4] + a[8] * b[7], a[6] * b[2] + a[7] * b[5] + a[8] * b[8],
  ];
}

export function rotate(m: Matrix3, v: Vector3Like): Vector3 {
  return [
    m[0] * v[0] + m[1] * v[1] + m[2] * v[2],
    m[3] * v[0] + m[4] * v[1] + m[5] * v[2],
    m[6] * v[0] + m[7] * v[1] + m[8] * v[2],
  ];
}

/** The quaternion need not have unit length. */
export function rotationFromQuaternion({ w, x, y, z }: Quaternion): Matrix3 {
  const s = 2 / (w * w + x * x + y * y + z * z);
  // prettier-ignore
  return [
    1 - s * (y * y + z * z), s * (x * y - w * z), s * (x * z + w * y),
    s * (x * y + w * z), 1 - s * (x * x + z * z), s * (y * z - w * x),
    s * (x * z - w * y), s * (y * z + w * x), 1 - s * (x * x + y * y),
  ];
}

/** A unit quaternion with w ≥ 0. */
export function quaternionFromRotation(m: Matrix3): Quaternion {
  // The rows of 4·q·qᵀ. The one with the largest diagonal entry stays accurate at half turns.
  const rows = [
    [1 + m[0] + m[4] + m[8], m[7] - m[5], m[2] - m[6], m[3] - m[1]],
    [m[7] - m[5], 1 + m[0] - m[4] - m[8], m[1] + m[3], m[2] + m[6]],
    [m[2] - m[6], m[1] + m[3], 1 - m[0] + m[4] - m[8], m[5] + m[7]],
    [m[3] - m[1], m[2] + m[6], m[5] + m[7], 1 - m[0] - m[4] + m[8]],
  ];
  let best = 0;
  for (let k = 1; k < 4; k++) if (rows[k][k] > rows[best][best]) best = k;
  const [w, x, y, z] = rows[best];
  const s = (w < 0 ? -1 : 1) / Math.sqrt(w * w + x * x + y * y + z * z);
  return { w: w * s, x: x * s, y: y * s, z: z * s };
}

/** The rotation about `axisAngle` by its length, in radians. */
export function rotationExp(axisAngle: Vector3Like): Matrix3 {
  const angle = norm(axisAngle);
  const [x, y, z] = scale(axisAngle, angle === 0 ? 0.5 : Math.sin(angle / 2) / angle);
  return rotationFromQuaternion({ w: Math.cos(angle / 2), x, y, z });
}

export function rotationLog(m: Matrix3): Vector3 {
  const { w, x, y, z } = quaternionFromRotation(m);
  const sine = norm([x, y, z]);
  return scale([x, y, z], sine === 0 ? 2 : (2 * Math.atan2(sine, w)) / sine);
}

/** The angle, in radians, of the rotation that takes `a` to `b`. */
export function angleBetween(a: Matrix3, b: Matrix3): number {
  return norm(rotationLog(multiply(transpose(a), b)));
}
