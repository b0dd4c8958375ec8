import { rotate, rotationFromQuaternion, type Matrix3 } from '../../../../geometry/rotation.js';
import { symmetricEigen } from '../../../../geometry/symmetricEigen.js';
import { add, dot, norm, scale, subtract, type Vector3 } from '../../../../geometry/vector.js';

/** One quantity as the IMU gives it and as the scans do, both in the sensor's frame. */
export interface Pair {
  imu: Vector3;
  scans: Vector3;
}

/** Among rotations that fit alike, as on a robot that only yaws, this much favours the smallest. */
const PREFERENCE = 0.01;

/** The rotation that best takes the IMU's vectors to the scans', by Horn's quaternion method. */
export function bestRotation(pairs: Pair[]): Matrix3 {
  const sums = new Array<number>(9).fill(0);
  let size = 0;
  for (const { imu, scans } of pairs) {
    for (let k = 0; k < 9; k++) sums[k] += imu[Math.floor(k / 3)] * scans[k % 3];
    size += norm(imu) * norm(scans);
  }
  const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = sums;
  // prettier-ignore
  const form = [
    xx + yy + zz + PREFERENCE * size, yz - zy, zx - xz, xy - yx,
    yz - zy, xx - yy - zz, xy + yx, zx + xz,
    zx - xz, xy + yx, yy - xx - zz, yz + zy,
    xy - yx, zx + xz, yz + zy, zz - xx - yy,
  ];
  const [w, x, y, z] = symmetricEigen(form, 4)[3].vector;
  return rotationFromQuaternion({ w, x, y, z });
}

export function turned(pairs: Pair[], rotation: Matrix3): Pair[] {
  return pairs.map(({ imu, scans }) => ({ imu: rotate(rotation, imu), scans }));
}

export function meanOf(vectors: Vector3[]): Vector3 {
  return scale(vectors.reduce(add), 1 / vectors.length);
}

export function rootMeanSquare(vectors: Vector3[]): number {
  return Math.sqrt(vectors.reduce((sum, v) => sum + dot(v, v), 0) / vectors.length);
}

/** The root mean square distance from their mean; 0 for none. */
export function spreadOf(vectors: Vector3[]): number {
  if (!vectors.length) return 0;
  const mean = meanOf(vectors);
  return rootMeanSquare(vectors.map((v) => subtract(v, mean)));
}

/** How far the pairs are apart, but for a constant bias of at most `largestBias`. */
export function mismatch(pairs: Pair[], largestBias: number): number {
  const gaps = pairs.map(({ imu, scans }) => subtract(imu, scans));
  const mean = meanOf(gaps);
  const bias = scale(mean, norm(mean) > largestBias ? largestBias / norm(mean) : 1);
  return rootMeanSquare(gaps.map((gap) => subtract(gap, bias)));
}
