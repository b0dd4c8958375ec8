// Faults of the caller, which throw. Faults of the sensor only reject a scan.
import type { Pose } from '../../geometry/pose.js';
import { identityMatrix, multiply, transpose } from '../../geometry/rotation.js';
import { cross, dot } from '../../geometry/vector.js';
import type { Scan } from './scan.js';
import { secondsAfterStamp, type TimeSettings } from './secondsAfterStamp.js';

const MAX_STRIDE = 4096;

/** The scan in the types and units that the odometry works in. */
export function checkScan(scan: Scan, settings: TimeSettings): Scan {
  const { stampNs, points, stride = 3, times, arrivalNs } = scan;
  if (typeof stampNs !== 'bigint') throw new TypeError('scan.stampNs must be a bigint');
  if (isBytes(points)) {
    throw new TypeError('scan.points must be a Float32Array, not bytes; view their buffer as one');
  }
  if (!ArrayBuffer.isView(points) || !holdsNumbers(points)) {
    throw new TypeError('scan.points must be a Float32Array');
  }
  if (!Number.isInteger(stride) || stride < 3 || stride > MAX_STRIDE) {
    throw new RangeError(`scan.stride must be an integer from 3 to ${MAX_STRIDE}, not ${stride}`);
  }
  const count = points.length / stride;
  if (!Number.isInteger(count)) {
    throw new RangeError(`scan.points holds ${points.length} numbers, no multiple of ${stride}`);
  }
  if (times && !holdsNumbers(times)) {
    throw new TypeError('scan.times must be a Float32Array, or another array of numbers');
  }
  if (times && times.length !== count) {
    throw new RangeError(`scan.times holds ${times.length} times for ${count} points`);
  }
  const seconds = times ? secondsAfterStamp(times, stampNs, settings) : undefined;
  return { ...scan, stampNs, points, times: seconds, arrivalNs: checkArrival(arrivalNs) };
}

function isBytes(value: unknown): boolean {
  return [Uint8Array, DataView, ArrayBuffer].some((Type) => value instanceof Type);
}

function holdsNumbers(values: ArrayLike<unknown>): boolean {
  return values.length === 0 || typeof values[0] === 'number';
}

/** A number is exact enough: since 1970, it is off by under a microsecond. */
function checkArrival(arrivalNs: unknown): bigint | undefined {
  if (arrivalNs === undefined || arrivalNs === null) return undefined;
  if (typeof arrivalNs === 'bigint') return arrivalNs;
  if (typeof arrivalNs === 'number' && Number.isFinite(arrivalNs))
    return BigInt(Math.round(arrivalNs));
  throw new TypeError('scan.arrivalNs must be a bigint, or a finite number');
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
