import { congruence, diagonal6, rotation6, type Matrix6 } from '../../geometry/matrix6.js';
import { invert, type Pose } from '../../geometry/pose.js';
import type { Matrix3 } from '../../geometry/rotation.js';
import { cross } from '../../geometry/vector.js';

// Each covariance here is that of a small step of the sensor, in its own frame.

/** No map is taken to be truer than this, in metres and radians. */
const MAP_ERROR = [0.01, 0.001];

export function isotropic(metres: number, radians: number): Matrix6 {
  return diagonal6([metres, metres, metres, radians, radians, radians].map((value) => value ** 2));
}

export function sumOf(a: Matrix6, b: ArrayLike<number>): Matrix6 {
  return a.map((value, n) => value + b[n]);
}

/** The same uncertainty, as seen from the end of an exact `step`. */
export function carried(covariance: Matrix6, step: Pose): Matrix6 {
  return congruence(adjoint(invert(step)), covariance);
}

/** Along the map's axes, and with the map's own error. */
export function inMapAxes(covariance: Matrix6, mapFromSensor: Matrix3): Matrix6 {
  const turned = congruence(rotation6(mapFromSensor), covariance);
  return sumOf(turned, isotropic(MAP_ERROR[0], MAP_ERROR[1]));
}

/** The root mean square of the position's error, in metres. */
export function positionError(covariance: Matrix6): number {
  return Math.sqrt(covariance[0] + covariance[7] + covariance[14]);
}

/** The root mean square of the rotation's error, in radians. */
export function turnError(covariance: Matrix6): number {
  return Math.sqrt(covariance[21] + covariance[28] + covariance[35]);
}

/** [R, t × R; 0, R] */
function adjoint({ rotation, translation }: Pose): Matrix6 {
  const matrix = rotation6(rotation);
  for (let k = 0; k < 3; k++) {
    const column = cross(translation, [rotation[k], rotation[3 + k], rotation[6 + k]]);
    for (let row = 0; row < 3; row++) matrix[6 * row + 3 + k] = column[row];
  }
  return matrix;
}
