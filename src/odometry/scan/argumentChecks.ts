// Faults of the caller, which throw. Faults of the sensor only reject a scan.
import type { Pose } from '../../geometry/pose.js';
import { identityMatrix, multiply, transpose } from '../../geometry/rotation.js';
import { cross, dot } from '../../geometry/vector.js';
import type { Scan } from './scan.js';

const MAX_STRIDE = 4096;

export function checkScan({ stampNs, points, stride = 3, times }: Scan): void {
  if (typeof stampNs !== 'bigint') throw new TypeError('scan.stampNs must be a bigint');
  if (!ArrayBuffer.isView(points)) throw new TypeError('scan.points must be a Float32Array');
  if (!Number.isInteger(stride) || stride < 3 || stride > MAX_STRIDE) {
    throw new RangeError(`scan.stride must be an integer from 3 to ${MAX_STRIDE}, not ${stride}`);
  }
  const count = points.length / stride;
  if (!Number.isInteger(count)) {
    throw new RangeError(`scan.points holds ${points.length} numbers, no multiple of ${stride}`);
  }
  if (times && times.length !== count) {
    throw new RangeError(`scan.times holds ${times.length} times for ${count} points`);
  }
}

export function checkPose({ rotation, translation }: Pose): void {
  if (translation?.length !== 3 || !translation.every(Number.isFinite)) {
    throw new RangeError('pose.translation must be three finite numbers');
  }
  const identity = identityMatrix();
  const isRotation =
    rotation?.length === 9 &&
    multiply(rotation, transpose(rotation)).every((v, i) => Math.abs(v - identity[i]) < 1e-3) &&
    dot(cross(rotation, rotation.slice(3)), rotation.slice(6)) > 0;
  if (!isRotation)
    throw new RangeError('pose.rotation must be a rotation matrix, nine numbers by rows');
}
