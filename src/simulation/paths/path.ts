import type { Pose, StampedPose } from '../../geometry/pose.js';
import {
  quaternionFromRotation,
  rotationFromQuaternion,
  RADIANS_PER_DEGREE,
  type Matrix3,
} from '../../geometry/rotation.js';

/** A pose in the world at any time, in seconds after the start. */
export type Path = (seconds: number) => Pose;

/** Where a sensor sits on its parent, in metres and degrees. What is left out is 0. */
export type Mounting = Partial<Record<'x' | 'y' | 'z' | 'roll' | 'pitch' | 'yaw', number>>;

/** parentFromSensor. */
export function poseOfMounting(mounting: Mounting = {}): Pose {
  const { x = 0, y = 0, z = 0, roll = 0, pitch = 0, yaw = 0 } = mounting;
  return { rotation: attitude(roll, pitch, yaw), translation: [x, y, z] };
}

/** Yaw about z, then pitch about the new y, then roll about the new x; in degrees. */
export function attitude(roll: number, pitch: number, yaw: number): Matrix3 {
  const half = RADIANS_PER_DEGREE / 2;
  const [cr, sr] = [Math.cos(roll * half), Math.sin(roll * half)];
  const [cp, sp] = [Math.cos(pitch * half), Math.sin(pitch * half)];
  const [cy, sy] = [Math.cos(yaw * half), Math.sin(yaw * half)];
  return rotationFromQuaternion({
    w: cr * cp * cy + sr * sp * sy,
    x: sr * cp * cy - cr * sp * sy,
    y: cr * sp * cy + sr * cp * sy,
    z: cr * cp * sy - sr * sp * cy,
  });
}

/** A sine of unit amplitude, with `frequency` cycles for each unit of `at`. */
export function wave(at: number, frequency: number, phase = 0): number {
  return Math.sin(2 * Math.PI * frequency * at + phase);
}

/** Rises from 0 to 1, level at both ends, as `fraction` does. */
export function smoothStep(fraction: number): number {
  const x = Math.min(Math.max(fraction, 0), 1);
  return x * x * (3 - 2 * x);
}

/** The same path, starting from rest and reaching its full pace after `rampSeconds`. */
export function fromRest(path: Path, rampSeconds: number): Path {
  return (seconds) => {
    if (seconds >= rampSeconds) return path(seconds - rampSeconds / 2);
    const x = Math.max(seconds, 0) / rampSeconds;
    return path(rampSeconds * x ** 3 * (1 - x / 2)); // The integral of smoothStep.
  };
}

/**
 * A cubic spline through the poses, with continuous velocity; time 0 is the first stamp.
 * Straight lines between them would flatter deskewing at constant velocity.
 */
export function throughPoses(poses: readonly StampedPose[]): Path {
  const times = poses.map(({ stampNs }) => Number(stampNs - poses[0].stampNs) / 1e9);
  if (times.length < 2 || times.some((time, k) => k > 0 && time <= times[k - 1])) {
    throw new RangeError('A trajectory to follow needs two or more poses, with rising stamps.');
  }
  const knots = splineKnots(poses);
  const last = times.length - 1;
  const slopes = knots.map((knot, k) => {
    const [before, after] = [Math.max(k - 1, 0), Math.min(k + 1, last)];
    return knot.map(
      (_, i) => (knots[after][i] - knots[before][i]) / (times[after] - times[before]),
    );
  });
  return (seconds) => {
    const k = intervalHolding(times, seconds);
    const span = times[k + 1] - times[k];
    const u = Math.min(Math.max((seconds - times[k]) / span, 0), 1);
    const blend = smoothStep(u);
    // Hermite weights of the two slopes; past either end, the path keeps its velocity.
    const early = span * u * (1 - u) ** 2 + Math.min(seconds, 0);
    const late = span * u * u * (u - 1) + Math.max(seconds - times[last], 0);
    const at = (i: number) =>
      knots[k][i] +
      blend * (knots[k + 1][i] - knots[k][i]) +
      early * slopes[k][i] +
      late * slopes[k + 1][i];
    return {
      rotation: rotationFromQuaternion({ w: at(0), x: at(1), y: at(2), z: at(3) }),
      translation: [at(4), at(5), at(6)],
    };
  };
}

/** Quaternion and position of each pose. q and −q are one rotation; each takes the nearer. */
function splineKnots(poses: readonly StampedPose[]): number[][] {
  let previous = [1, 0, 0, 0];
  return poses.map(({ pose }) => {
    const { w, x, y, z } = quaternionFromRotation(pose.rotation);
    const alignment = w * previous[0] + x * previous[1] + y * previous[2] + z * previous[3];
    previous = alignment < 0 ? [-w, -x, -y, -z] : [w, x, y, z];
    return [...previous, ...pose.translation];
  });
}

/** The k with values[k] ≤ value < values[k + 1], or the interval at the nearer end. */
export function intervalHolding(values: readonly number[], value: number): number {
  let low = 0;
  let high = values.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (values[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}
