import type { Pose } from '../../geometry/pose.js';
import { angleBetween, RADIANS_PER_DEGREE } from '../../geometry/rotation.js';
import { norm, subtract } from '../../geometry/vector.js';

export interface MapView {
  odomFromSensor: Pose;
  /** x, y, z in the sensor's frame, in units of `MapSample.unit`. */
  points: Int16Array;
}

const MAX_POINTS = 400_000;
const MAX_VIEWS = 2048;
/** However long the recording: it may show few views, if the sensor mostly rests. */
const LEAST_FIRST_QUOTA = 6000;
/** A scan is a new view once the sensor has moved or turned this much since the last one. */
const VIEW_METRES = 1.5;
const VIEW_RADIANS = 15 * RADIANS_PER_DEGREE;

/**
 * An even, bounded sample of all that the sensor saw, for the report's picture. The browser moves
 * the points into place, so a run pays only for one short copy a view.
 */
export class MapSample {
  views: MapView[] = [];
  /** In metres. */
  readonly unit: number;
  /** The most points of one view. */
  private quota: number;
  /** Only every `viewStep`-th view is kept. */
  private viewStep = 1;
  private viewsSeen = 0;
  private lastView?: Pose;

  constructor(maxRange: number, scanCount = Infinity) {
    // Deskewing can carry a point a little past the range limit.
    this.unit = (maxRange + 10) / 0x7fff;
    this.quota = Math.max(LEAST_FIRST_QUOTA, MAX_POINTS / scanCount);
  }

  /** `scanPoints` gives x, y, z in the sensor's frame. It is called only for a view that is kept. */
  add(odomFromSensor: Pose, scanPoints: (limit: number) => Float32Array): void {
    if (this.lastView && !isNewView(this.lastView, odomFromSensor)) return;
    this.lastView = odomFromSensor;
    if (this.viewsSeen++ % this.viewStep !== 0) return;
    // A share is every nth point, so it may hold only half of its limit.
    const points = pick(scanPoints(2 * this.quota), this.quota, 1 / this.unit);
    this.views.push({ odomFromSensor, points });

    if (this.views.length > MAX_VIEWS) {
      this.views = this.views.filter((_, index) => index % 2 === 0);
      this.viewStep *= 2;
    }
    if (this.views.reduce((sum, { points }) => sum + points.length, 0) > 3 * MAX_POINTS) {
      this.quota = (0.7 * MAX_POINTS) / this.views.length;
      for (const view of this.views) view.points = pick(view.points, this.quota, 1);
    }
  }
}

function isNewView(last: Pose, pose: Pose): boolean {
  return (
    norm(subtract(pose.translation, last.translation)) >= VIEW_METRES ||
    angleBetween(last.rotation, pose.rotation) >= VIEW_RADIANS
  );
}

/** At most `quota` of the points, evenly through the list, times `factor`. */
function pick(xyz: Float32Array | Int16Array, quota: number, factor: number): Int16Array {
  const picked = new Int16Array(Math.min(xyz.length, 3 * Math.floor(quota)));
  const step = xyz.length / picked.length;
  for (let point = 0, to = 0; to < picked.length; point++, to += 3) {
    const from = 3 * ((point * step) | 0);
    picked[to] = xyz[from] * factor;
    picked[to + 1] = xyz[from + 1] * factor;
    picked[to + 2] = xyz[from + 2] * factor;
  }
  return picked;
}
