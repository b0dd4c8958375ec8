import { symmetricEigen } from '../../geometry/symmetricEigen.js';
import { dot } from '../../geometry/vector.js';
import { POINT_FLOATS } from '../kernel/kernel.js';

const LOOKED_AT = 100;

/** The direction in which the kernel's points spread least, and their mean. */
export function thinnestAxis(points: ArrayLike<number>) {
  const step = POINT_FLOATS * Math.ceil(points.length / POINT_FLOATS / LOOKED_AT);
  const count = Math.ceil(points.length / step);
  const mean = [0, 0, 0];
  const moments = new Array<number>(9).fill(0);
  for (let at = 0; at < points.length; at += step) {
    for (let i = 0; i < 3; i++) {
      mean[i] += points[at + i] / count;
      for (let j = 0; j < 3; j++) moments[i * 3 + j] += (points[at + i] * points[at + j]) / count;
    }
  }
  const covariance = moments.map((moment, i) => moment - mean[i % 3] * mean[Math.floor(i / 3)]);
  const [{ value, vector }] = symmetricEigen(covariance, 3);
  return { axis: vector, variance: value, mean };
}

/** Open ground is flat too, but lies well below the sensor. */
export function isFlatScan(points: Float32Array): boolean {
  const { axis, variance, mean } = thinnestAxis(points);
  const throughSensor = variance < 0.03 ** 2 && Math.abs(dot(mean, axis)) < 0.1;
  // A planar scanner given in the frame of the robot's base.
  const levelSlice = variance < 1e-4 ** 2 && Math.abs(axis[2]) > 0.999 && mean[2] > 0;
  return throughSensor || levelSlice;
}
