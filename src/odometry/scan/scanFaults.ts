import { symmetricEigen } from '../../geometry/symmetricEigen.js';
import { dot } from '../../geometry/vector.js';
import { POINT_FLOATS, type Kernel } from '../kernel/kernel.js';
import type { Thinned } from '../kernel/thinning.js';
import type { OdometryParameters } from '../parameters.js';
import { MAX_POINTS_PER_SCAN, type Scan } from './scan.js';

const MIN_POINTS = 50;

export function sizeFault({ points, stride = 3 }: Scan): string | undefined {
  const count = points.length / stride;
  if (count === 0) return 'the cloud is empty';
  if (count <= MAX_POINTS_PER_SCAN) return undefined;
  return `the cloud has ${count} points; the limit is ${MAX_POINTS_PER_SCAN}`;
}

/** Why the scan cannot be registered, if it cannot. */
export function contentFault(
  { points, stride = 3 }: Scan,
  thinned: Thinned,
  kernel: Kernel,
  { min_range, max_range, voxel_size }: OdometryParameters,
): string | undefined {
  const count = points.length / stride;
  if (count < MIN_POINTS)
    return `too few points: the cloud has ${count}, and ${MIN_POINTS} are needed`;
  if (thinned.validCount < MIN_POINTS) {
    return (
      `only ${thinned.validCount} of ${count} points are finite and between ` +
      `min_range (${min_range} m) and max_range (${max_range} m)` +
      describeRanges(points, stride, max_range)
    );
  }
  if (isFlatScan(kernel.view(thinned.points))) {
    return 'the cloud is a flat 2D scan, with no surfaces to match; a 3D LiDAR is needed';
  }
  if (thinned.points.count < MIN_POINTS) {
    return `the points fill only ${thinned.points.count} cells; lower voxel_size (${voxel_size} m)`;
  }
  return undefined;
}

function describeRanges(points: Float32Array, stride: number, maxRange: number): string {
  let [nearest, farthest] = [Infinity, 0];
  for (let at = 0; at < points.length; at += stride) {
    const range = Math.hypot(points[at], points[at + 1], points[at + 2]);
    if (!(range > 0 && range < Infinity)) continue;
    nearest = Math.min(nearest, range);
    farthest = Math.max(farthest, range);
  }
  if (farthest === 0) return '';
  const hint = nearest > maxRange ? ", but must be in metres, in the sensor's own frame" : '';
  return `; they lie ${nearest.toFixed(1)} to ${farthest.toFixed(1)} m away${hint}`;
}

/** Open ground is flat too, but lies well below the sensor. */
function isFlatScan(points: Float32Array): boolean {
  const step = POINT_FLOATS * Math.ceil(points.length / POINT_FLOATS / 100);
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
  const throughSensor = value < 0.03 ** 2 && Math.abs(dot(mean, vector)) < 0.1;
  // A planar scanner given in the frame of the robot's base.
  const levelSlice = value < 1e-4 ** 2 && Math.abs(vector[2]) > 0.999 && mean[2] > 0;
  return throughSensor || levelSlice;
}
