import type { Pose, Twist } from './pose.js';
import { rotationLog } from './rotation.js';
import { norm } from './vector.js';

/** A small step of a pose, or a twist: three of translation, then three of rotation. */
export type Vector6 = number[];

export function vectorOfTwist({ linear, angular }: Twist): Vector6 {
  return linear.concat(angular);
}

export function vectorOfStep({ rotation, translation }: Pose): Vector6 {
  return translation.concat(rotationLog(rotation));
}

export function dot6(a: Vector6, b: Vector6): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4] + a[5] * b[5];
}

/** About how far a step shifts points that lie `arm` metres from the sensor. */
export function shiftAt(arm: number, { rotation, translation }: Pose): number {
  return norm(translation) + arm * norm(rotationLog(rotation));
}
