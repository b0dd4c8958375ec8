import { RADIANS_PER_DEGREE } from '../../geometry/rotation.js';
import { deskew, type SweepPath } from '../kernel/deskewing.js';
import type { Kernel, Points } from '../kernel/kernel.js';
import type { RecordedPath } from '../kernel/straightening.js';
import { restoreThinned, takeSample, thin, type Thinned } from '../kernel/thinning.js';
import { scalesOf, type OdometryParameters } from '../parameters.js';
import type { Scan } from './scan.js';

/** The sample's grid is kept once a correction would change its cells by less than this share. */
const SETTLED_GRID = 0.15;
const MAX_GRID_ATTEMPTS = 4;

/** A scan in the kernel: thinned for the map, and sampled for matching. It lasts until the next. */
export class Sweep {
  constructor(
    private readonly kernel: Kernel,
    readonly thinned: Thinned,
    readonly sample: Points,
    /** The size of cell to try first for the next scan's sample. */
    readonly nextCellSize: number,
  ) {}

  /** An even share of the sample, of at most `limit` points. */
  deskewSample(path: SweepPath, limit?: number): Points {
    return deskew(this.kernel, this.sample, path, limit);
  }

  deskewThinned(path: SweepPath): Points {
    return deskew(this.kernel, this.thinned.points, path);
  }

  /** At most `limit` of the thinned points, deskewed, as x, y, z. */
  positions(path: SweepPath, limit: number): Float32Array {
    return this.kernel.positions(deskew(this.kernel, this.thinned.points, path, limit));
  }

  /** A copy of the thinned points that outlasts the sweep. */
  save(): Float32Array {
    return this.kernel.view(this.thinned.points).slice();
  }

  /** Deskews what another sweep saved. This one is as before afterwards. */
  deskewSaved(saved: Float32Array, path: SweepPath): Points {
    const own = this.save();
    const deskewed = deskew(this.kernel, restoreThinned(this.kernel, saved), path);
    restoreThinned(this.kernel, own);
    return deskewed;
  }
}

export function thinScan(
  kernel: Kernel,
  scan: Scan,
  parameters: OdometryParameters,
  path?: RecordedPath,
): Thinned {
  if (scan.thinnedAhead && !path) {
    const { floats, ...measures } = scan.thinnedAhead;
    return { ...measures, points: restoreThinned(kernel, floats) };
  }
  const { points, stride = 3, times } = scan;
  const { fine, closeRange } = scalesOf(parameters);
  return thin(
    kernel,
    { points, stride, times: parameters.deskew ? times : undefined, path },
    {
      cellSize: fine,
      closeRange,
      minRange: parameters.min_range,
      maxRange: parameters.max_range,
      elevation: parameters.elevation_correction * RADIANS_PER_DEGREE,
    },
  );
}

/** The grid adapts until it gives about `registration_points`, in a cupboard as on a motorway. */
export function sampleSweep(
  kernel: Kernel,
  thinned: Thinned,
  parameters: OdometryParameters,
  cellSize = 1,
): Sweep {
  const finest = scalesOf(parameters).fine / 2;
  for (let attempt = 1; ; attempt++) {
    const sample = takeSample(kernel, thinned.points, cellSize);
    // Points lie on surfaces, so their number goes with the inverse square of the cell's size.
    const excess = sample.count / parameters.registration_points;
    const next = Math.max(finest, cellSize * Math.sqrt(excess));
    if (Math.abs(next / cellSize - 1) < SETTLED_GRID || attempt === MAX_GRID_ATTEMPTS) {
      return new Sweep(kernel, thinned, sample, next);
    }
    cellSize = next;
  }
}
