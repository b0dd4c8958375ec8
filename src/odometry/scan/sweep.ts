import { RADIANS_PER_DEGREE } from '../../geometry/rotation.js';
import { add, norm, normalize, type Vector3 } from '../../geometry/vector.js';
import { deskew, type SweepPath } from '../kernel/deskewing.js';
import { POINT_FLOATS, rangeAt, type Kernel, type Points } from '../kernel/kernel.js';
import type { RecordedPath } from '../kernel/straightening.js';
import { restoreThinned, takeSample, thin, type Thinned } from '../kernel/thinning.js';
import { bodyBoxOf, scalesOf, type OdometryParameters } from '../parameters.js';
import { findMissRange, SHORT_OF_MISSES } from './misses.js';
import type { Scan } from './scan.js';

/** The sample's grid is kept once a correction would change its cells by less than this share. */
const SETTLED_GRID = 0.15;
const MAX_GRID_ATTEMPTS = 4;
const RANGES_LOOKED_AT = 300;

/** A scan in the kernel: thinned for the map, and sampled for matching. It lasts until the next. */
export class Sweep {
  /** The mean of the sample's ranges, and the median of the thinned points', in metres. */
  readonly meanRange: number;
  readonly medianRange: number;

  constructor(
    private readonly kernel: Kernel,
    readonly thinned: Thinned,
    readonly sample: Points,
    /** The size of cell to try first for the next scan's sample. */
    readonly nextCellSize: number,
  ) {
    const ranges = someRanges(kernel.view(sample));
    this.meanRange = ranges.reduce((sum, range) => sum + range) / ranges.length;
    const sorted = someRanges(kernel.view(thinned.points)).sort();
    this.medianRange = sorted[sorted.length >> 1];
  }

  /** The length of the mean unit ray: near 0 for a view all round, and 1 for a single ray. */
  get narrowness(): number {
    const points = this.kernel.view(this.sample);
    let sum: Vector3 = [0, 0, 0];
    for (let at = 0; at < points.length; at += POINT_FLOATS) {
      sum = add(sum, normalize([points[at], points[at + 1], points[at + 2]]));
    }
    return norm(sum) / this.sample.count;
  }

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
  deskewSaved(saved: Float32Array, path: SweepPath, limit?: number): Points {
    const own = this.save();
    const deskewed = deskew(this.kernel, restoreThinned(this.kernel, saved), path, limit);
    restoreThinned(this.kernel, own);
    return deskewed;
  }
}

function someRanges(points: Float32Array): Float32Array {
  const step = POINT_FLOATS * Math.ceil(points.length / POINT_FLOATS / RANGES_LOOKED_AT);
  return new Float32Array(Math.ceil(points.length / step)).map((_, i) => rangeAt(points, i * step));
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
  const raw = { points, stride, times: parameters.deskew ? times : undefined, path };
  const grid = {
    cellSize: fine,
    closeRange,
    minRange: parameters.min_range,
    maxRange: parameters.max_range,
    body: bodyBoxOf(parameters),
    elevation: parameters.elevation_correction * RADIANS_PER_DEGREE,
  };
  const thinned = thin(kernel, raw, grid);
  const missRange = findMissRange(kernel.view(thinned.points));
  if (!missRange) return thinned;
  return { ...thin(kernel, raw, { ...grid, maxRange: SHORT_OF_MISSES * missRange }), missRange };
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
