import { between, type Pose } from '../../geometry/pose.js';
import { Random } from '../../geometry/random.js';
import { norm, subtract, type Vector3 } from '../../geometry/vector.js';
import { blankSurfel, FLAT, SurfelGrid, type Surfel } from '../map/surfelGrid.js';
import { sampleOf } from './sampleOf.js';
import { DirectionBins } from '../map/directions.js';

/** Scans are joined over this time and distance, within which the odometry drifts little. */
const MAX_SECONDS = 12;
const MAX_METRES = 30;
/** The first scan may have to do alone, so it gets the points of this long. */
const FIRST_SCAN_SECONDS = 0.5;
const MAX_SURFELS = 8000;
const FACINGS = new DirectionBins(3);

export interface SeenSurfel extends Surfel {
  /** Where the sensor was. */
  seenFrom: Vector3;
}

/** A scan that the odometry registered. */
export interface TrackedScan {
  seconds: number;
  /** Seconds since the one before. */
  interval: number;
  odomFromSensor: Pose;
  /** x, y, z in the sensor's frame. */
  points: Float32Array;
}

type KeptScan = Omit<TrackedScan, 'interval'>;

/** The last few seconds of scans, joined by the odometry. Its frame is the newest scan's. */
export class View {
  private scans: KeptScan[] = [];
  private newestScan?: TrackedScan;
  private readonly surfelsBySize = new Map<number, SeenSurfel[]>();

  constructor(
    private readonly pointsPerSecond: number,
    private readonly maxSeconds = MAX_SECONDS,
  ) {}

  add(scan: TrackedScan): void {
    const { seconds, interval, odomFromSensor, points } = (this.newestScan = scan);
    const span = this.scans.length > 0 ? Math.min(1, interval) : FIRST_SCAN_SECONDS;
    const kept = sampleOf(points, Math.ceil(span * this.pointsPerSecond));
    this.scans.push({ seconds, odomFromSensor, points: kept });
    const isOld = (scan: KeptScan) =>
      seconds - scan.seconds > this.maxSeconds ||
      norm(subtract(scan.odomFromSensor.translation, odomFromSensor.translation)) > MAX_METRES;
    while (isOld(this.scans[0])) this.scans.shift();
    this.surfelsBySize.clear();
  }

  /** The newest scan alone, which no error of the odometry can blur. */
  newest(): View {
    const view = new View(this.pointsPerSecond);
    if (this.newestScan) view.add(this.newestScan);
    return view;
  }

  /** The surfaces in cells of `size` metres, in the order of `mostTellingFirst`. */
  surfels(size: number): SeenSurfel[] {
    let surfels = this.surfelsBySize.get(size);
    if (!surfels) this.surfelsBySize.set(size, (surfels = this.someSurfels(size, MAX_SURFELS)));
    return surfels;
  }

  /** The same from an even choice of at most `count` cells. */
  someSurfels(size: number, count: number): SeenSurfel[] {
    const grid = new SurfelGrid(size);
    const origins: Vector3[] = [];
    const odomFromView = this.scans[this.scans.length - 1].odomFromSensor;
    for (const { odomFromSensor, points } of this.scans) {
      const { rotation: r, translation: t } = between(odomFromView, odomFromSensor);
      for (let at = 0; at < points.length; at += 3) {
        const x = r[0] * points[at] + r[1] * points[at + 1] + r[2] * points[at + 2] + t[0];
        const y = r[3] * points[at] + r[4] * points[at + 1] + r[5] * points[at + 2] + t[1];
        const z = r[6] * points[at] + r[7] * points[at + 1] + r[8] * points[at + 2] + t[2];
        origins[grid.add(x, y, z)] = t;
      }
    }
    const surfels: SeenSurfel[] = [];
    const stride = Math.max(1, origins.length / count);
    for (let at = 0; at < origins.length; at += stride) {
      const seenFrom = origins[Math.floor(at)];
      const { center, normal, thickness } = blankSurfel();
      const surfel = { center, normal, thickness, seenFrom };
      if (grid.read(Math.floor(at), surfel)) surfels.push(surfel);
    }
    return mostTellingFirst(surfels, size);
  }
}

/** A shuffle that favours flat surfels and rare normals, so that no prefix is all ground. */
function mostTellingFirst(surfels: SeenSurfel[], size: number): SeenSurfel[] {
  const facings = surfels.map(({ normal }) => FACINGS.binOf(normal));
  const counts = FACINGS.centers.map(() => 0);
  for (const facing of facings) counts[facing]++;
  const random = new Random(surfels.length);
  return surfels
    .map((surfel, n) => {
      const handicap = surfel.thickness < FLAT * size ? 1 : 2;
      return { surfel, rank: random.uniform() * handicap * Math.sqrt(counts[facings[n]]) };
    })
    .sort((a, b) => a.rank - b.rank)
    .map(({ surfel }) => surfel);
}
