import { compose, transformPoint, type Pose } from '../../../geometry/pose.js';
import { multiply, RADIANS_PER_DEGREE, rotate, rotationExp } from '../../../geometry/rotation.js';
import { norm, scale, subtract, type Vector3 } from '../../../geometry/vector.js';

/** Which way is up in the map, and the standard deviation of that in radians. */
export interface Vertical {
  up: Vector3;
  deviation: number;
}

/** The odom frame is righted no faster than this, in rad/s, so that no step shows a jump. */
const RIGHTING_RATE = 7 * RADIANS_PER_DEGREE;
/** After a gap in the scans, no more than this many seconds' worth is made up at once. */
const LONGEST_STEP = 0.1;

/** The same origin and heading, with `up` along the z axis. */
export function levelled({ rotation, translation }: Pose, [x, y, z]: Vector3): Pose {
  const [roll, pitch] = [Math.atan2(y, z), Math.atan2(-x, Math.hypot(y, z))];
  const tilt = multiply(rotationExp([0, pitch, 0]), rotationExp([roll, 0, 0]));
  const heading = rotationExp([0, 0, Math.atan2(rotation[3], rotation[0])]);
  return { rotation: multiply(heading, tilt), translation };
}

/**
 * Turns the odom frame towards the vertical, about the sensor, whose position so stays continuous.
 * A lean within the estimate's own doubt is left alone.
 */
export function righted(
  odomFromMap: Pose,
  mapFromSensor: Pose,
  { up, deviation }: Vertical,
  seconds: number,
): Pose {
  const [x, y, z] = rotate(odomFromMap.rotation, up);
  const lean = Math.atan2(Math.hypot(x, y), z);
  const angle = Math.min(lean - deviation, RIGHTING_RATE * Math.min(seconds, LONGEST_STEP));
  if (!(angle > 0)) return odomFromMap;
  const axis: Vector3 = x || y ? [y, -x, 0] : [1, 0, 0];
  const rotation = rotationExp(scale(axis, angle / norm(axis)));
  const pivot = transformPoint(odomFromMap, mapFromSensor.translation);
  return compose({ rotation, translation: subtract(pivot, rotate(rotation, pivot)) }, odomFromMap);
}
