import type { Pose } from '../../geometry/pose.js';
import type { RecordedPath } from '../kernel/straightening.js';
import type { Thinned } from '../kernel/thinning.js';

/** The scan being registered. The kernel holds one thinning of it at a time. */
export class ScanSource {
  private held: { poses?: Pose[]; thinned: Thinned };

  constructor(
    /** As the sensor gave it. */
    readonly thinned: Thinned,
    private readonly thinAgain: (path?: RecordedPath) => Thinned,
  ) {
    this.held = { thinned };
  }

  /** Thinned after deskewing along `poses`, which span the sweep; without them, as it came. */
  along(poses?: Pose[]): Thinned {
    if (poses !== this.held.poses) {
      const { midTime, duration } = this.thinned;
      const path = poses && { poses, first: midTime - duration / 2, last: midTime + duration / 2 };
      this.held = { poses, thinned: this.thinAgain(path) };
    }
    return this.held.thinned;
  }
}
