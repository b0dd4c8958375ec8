import type { Kernel } from '../kernel/kernel.js';
import type { Thinned } from '../kernel/thinning.js';
import type { OdometryParameters } from '../parameters.js';
import { isFlatScan } from './flatness.js';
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
  { min_range, max_range, voxel_size, body_box }: OdometryParameters,
  isPart = false,
): string | undefined {
  const count = points.length / stride;
  if (count < MIN_POINTS)
    return `too few points: the cloud has ${count}, and ${MIN_POINTS} are needed`;
  if (thinned.validCount < MIN_POINTS) {
    return (
      `only ${thinned.validCount} of ${count} points are finite and between ` +
      `min_range (${min_range} m) and max_range (${max_range} m)` +
      (body_box ? ', outside body_box' : '') +
      describeRanges(points, stride, max_range)
    );
  }
  // A sliver of a sweep may be flat or small, while the sweep is not.
  if (isPart) return undefined;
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
