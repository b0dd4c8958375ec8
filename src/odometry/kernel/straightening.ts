import type { Pose } from '../../geometry/pose.js';
import { KNOT_FLOATS } from './generated/wasm.js';
import type { Kernel, Points } from './kernel.js';

export { MAX_KNOTS } from './generated/wasm.js';

/** Poses of the sensor in its mid-sweep frame, evenly from the `first` point's time to the `last`. */
export interface RecordedPath {
  poses: Pose[];
  first: number;
  last: number;
}

/** Has thinning move each point along the path first; with none, it leaves them as they are. */
export function straightenBy(kernel: Kernel, path?: RecordedPath): void {
  if (!path) return kernel.wasm.useKnots(0, 0, 1);
  const { poses, first, last } = path;
  const knots = kernel.floats(kernel.wasm.knots.value, poses.length * KNOT_FLOATS);
  poses.forEach(({ rotation, translation }, index) => {
    const at = index * KNOT_FLOATS;
    for (let row = 0; row < 3; row++) {
      for (let k = 0; k < 3; k++) knots[at + 4 * k + row] = rotation[3 * row + k];
      knots[at + 12 + row] = translation[row];
    }
  });
  kernel.wasm.useKnots(poses.length, first, last);
}

/** Moves thinned points, which are timed from mid-sweep, in place. */
export function straightenThinned(
  kernel: Kernel,
  points: Points,
  poses: Pose[],
  duration: number,
): void {
  straightenBy(kernel, { poses, first: -duration / 2, last: duration / 2 });
  kernel.wasm.straightenAll(points.address, points.count);
}
