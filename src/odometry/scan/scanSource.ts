import type { Pose } from '../../geometry/pose.js';
import { norm } from '../../geometry/vector.js';
import type { Kernel } from '../kernel/kernel.js';
import { straightenThinned, type RecordedPath } from '../kernel/straightening.js';
import type { Thinned } from '../kernel/thinning.js';
import type { Scan } from './scan.js';

/** So many points are sorted by direction, into bins of a radian divided by `BINS_PER_RADIAN`. */
const POINTS_LOOKED_AT = 256;
const BINS_PER_RADIAN = 8;
/** Two points of a bin are of different passes if this share of the sweep lies between them. */
const PASS_SHARE = 0.15;
/** So large a share of such pairs comes from the seam of a spinning sensor. */
const SEAM_SHARE = 0.08;

/** The scan being registered. The kernel holds one thinning of it at a time. */
export class ScanSource {
  private held: { poses?: Pose[]; thinned: Thinned };

  constructor(
    /** As the sensor gave it. */
    readonly thinned: Thinned,
    private readonly thinAgain: (path?: RecordedPath) => Thinned,
    private readonly kernel: Kernel,
    readonly scan: Scan,
  ) {
    this.held = { thinned };
  }

  /** Thinned and deskewed along `poses`, which span the sweep; without them, as it came. */
  along(poses?: Pose[]): Thinned {
    if (poses === this.held.poses) return this.held.thinned;
    const { midTime, duration } = this.thinned;
    if (poses && passesOnce(this.scan, duration)) {
      // Each cell was seen at one instant, so its centroid moves as its points would.
      const thinned = this.along();
      straightenThinned(this.kernel, thinned.points, poses, duration);
      this.held = { poses, thinned };
    } else {
      const path = poses && { poses, first: midTime - duration / 2, last: midTime + duration / 2 };
      this.held = { poses, thinned: this.thinAgain(path) };
    }
    return this.held.thinned;
  }
}

/** Whether the sweep looks in each direction only once, as a spinning sensor does and a Livox does not. */
export function passesOnce(
  { points, stride = 3, times = new Float32Array() }: Scan,
  duration: number,
): boolean {
  const lastSeen = new Map<number, number>();
  let [pairs, returns] = [0, 0];
  for (let k = 0; k < POINTS_LOOKED_AT; k++) {
    // Steps of the golden ratio fall in step with no number of beams.
    const index = Math.floor(((k * 0.618034) % 1) * times.length);
    const at = index * stride;
    const point = [points[at], points[at + 1], points[at + 2]];
    const perMetre = BINS_PER_RADIAN / norm(point);
    if (!(perMetre > 0 && perMetre < Infinity)) continue;
    let bin = 0;
    for (let axis = 0; axis < 3; axis++)
      bin = (bin << 5) | (point[axis] * perMetre + BINS_PER_RADIAN);
    const before = lastSeen.get(bin);
    lastSeen.set(bin, times[index]);
    if (before === undefined) continue;
    pairs++;
    if (Math.abs(times[index] - before) > PASS_SHARE * duration) returns++;
  }
  return returns < SEAM_SHARE * pairs;
}
