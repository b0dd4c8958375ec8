import {
  identityMatrix,
  multiply,
  quaternionFromRotation,
  rotate,
  rotationExp,
  rotationFromQuaternion,
  rotationLog,
  transpose,
  type Matrix3,
} from './rotation.js';
import { add, cross, norm, scale, type Vector3, type Vector3Like } from './vector.js';

/** A rigid transform: x ↦ rotation·x + translation. */
export interface Pose {
  rotation: Matrix3;
  translation: Vector3;
}

export interface StampedPose {
  stampNs: bigint;
  pose: Pose;
}

/** Velocity in the moving frame, in m/s and rad/s; or, times a duration, a displacement. */
export interface Twist {
  linear: Vector3;
  angular: Vector3;
}

export function identityPose(): Pose {
  return { rotation: identityMatrix(), translation: [0, 0, 0] };
}

export function zeroTwist(): Twist {
  return { linear: [0, 0, 0], angular: [0, 0, 0] };
}

export function transformPoint(pose: Pose, point: Vector3Like): Vector3 {
  return add(rotate(pose.rotation, point), pose.translation);
}

export function compose(aFromB: Pose, bFromC: Pose): Pose {
  return {
    rotation: multiply(aFromB.rotation, bFromC.rotation),
    translation: transformPoint(aFromB, bFromC.translation),
  };
}

export function invert(pose: Pose): Pose {
  const rotation = transpose(pose.rotation);
  return { rotation, translation: scale(rotate(rotation, pose.translation), -1) };
}

/** aFromB, given both frames in a common one. */
export function between(worldFromA: Pose, worldFromB: Pose): Pose {
  return compose(invert(worldFromA), worldFromB);
}

/** Removes the rounding that long products leave in a rotation. */
export function orthonormalize({ rotation, translation }: Pose): Pose {
  return { rotation: rotationFromQuaternion(quaternionFromRotation(rotation)), translation };
}

export function addTwists(a: Twist, b: Twist): Twist {
  return { linear: add(a.linear, b.linear), angular: add(a.angular, b.angular) };
}

export function scaleTwist({ linear, angular }: Twist, factor: number): Twist {
  return { linear: scale(linear, factor), angular: scale(angular, factor) };
}

const SMALL_ANGLE = 1e-4;

/** v + first·(ω × v) + second·(ω × (ω × v)) */
function screw(angular: Vector3, v: Vector3, first: number, second: number): Vector3 {
  const once = cross(angular, v);
  return add(v, add(scale(once, first), scale(cross(angular, once), second)));
}

/** The motion made by holding `twist` for `seconds`. */
export function poseExp(twist: Twist, seconds = 1): Pose {
  const { linear, angular } = scaleTwist(twist, seconds);
  const angle = norm(angular);
  const first = angle < SMALL_ANGLE ? 1 / 2 : (2 * Math.sin(angle / 2) ** 2) / angle ** 2;
  const second = angle < SMALL_ANGLE ? 1 / 6 : (angle - Math.sin(angle)) / angle ** 3;
  return { rotation: rotationExp(angular), translation: screw(angular, linear, first, second) };
}

/** The constant twist that makes `motion` in `seconds`. */
export function poseLog(motion: Pose, seconds = 1): Twist {
  const angular = rotationLog(motion.rotation);
  const angle = norm(angular);
  const second = angle < SMALL_ANGLE ? 1 / 12 : (1 - angle / 2 / Math.tan(angle / 2)) / angle ** 2;
  const linear = screw(angular, motion.translation, -1 / 2, second);
  return scaleTwist({ linear, angular }, 1 / seconds);
}

/** The pose at `fraction` of the way along the screw motion from `a` to `b`. */
export function interpolate(a: Pose, b: Pose, fraction: number): Pose {
  return compose(a, poseExp(poseLog(between(a, b)), fraction));
}
