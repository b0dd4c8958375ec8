import { describeFault } from '../../formats/inputError.js';
import { readMapFile } from '../../formats/maps/readMapFile.js';
import { identityPose, type StampedPose } from '../../geometry/pose.js';
import { subtract, type Vector3 } from '../../geometry/vector.js';
import { Localizer } from '../../localization/localizer.js';
import { hasNewPose } from '../../odometry/result.js';
import type { ReplayedScan } from '../replayScans.js';
import type { PageData } from '../report/pageData.js';
import type { MapSample } from './mapSample.js';
import type { LocalizationSummary } from './summary.js';
import { ThinnedSeries } from './thinnedSeries.js';

const SHOWN_POINTS = 400_000;

/** The saved map and the placed scans, about the map's middle, as the report draws them. */
export interface MapPicture {
  cloud: Pick<MapSample, 'unit' | 'views'>;
  path: PageData['path'];
}

type Place = Pick<ReplayedScan, 'index' | 'state'> & { position: Vector3 };

/** Localises a replay in a saved map. A map that cannot be used costs only the poses in it. */
export class RunInMap {
  /** What there is to say about the map itself. */
  readonly warnings: string[] = [];
  readonly summary: LocalizationSummary;
  private readonly localizer?: Localizer;
  private readonly places = new ThinnedSeries<Place>((earlier) => earlier);
  private firstStampNs?: bigint;
  private cause = '';

  constructor(file: string) {
    this.summary = { map: file, placed: 0, off_map: 0, searching: 0, first_placed_s: null };
    try {
      this.localizer = new Localizer(readMapFile(file, (warning) => this.warnings.push(warning)));
    } catch (error) {
      this.warnings.push(`${describeFault(file, error)}; the odometry runs on without a map`);
    }
  }

  /** Gives the LiDAR's pose in the map, if the scan was placed. */
  add(scan: ReplayedScan, points: () => Float32Array): StampedPose | undefined {
    const { index, state, stampNs, poseCovariance } = scan;
    if (!this.localizer || !hasNewPose(scan) || !poseCovariance) return undefined;
    const localization = this.localizer.update({ ...scan, poseCovariance }, points());
    this.firstStampNs ??= stampNs;
    this.summary[localization.state]++;
    this.cause = localization.message;
    if (localization.state !== 'placed') return undefined;
    this.summary.first_placed_s ??= Number(stampNs - this.firstStampNs) / 1e9;
    this.places.add({ index, state, position: localization.mapFromSensor.translation });
    return { stampNs, pose: localization.mapFromSensor };
  }

  lastWarnings(): string[] {
    const { placed, map } = this.summary;
    return this.localizer && placed === 0 ? [`no scan was placed in ${map}: ${this.cause}`] : [];
  }

  /** Undefined if no scan was placed. */
  picture(): MapPicture | undefined {
    if (!this.localizer || this.summary.placed === 0) return undefined;
    const xyz = this.localizer.mapPoints(SHOWN_POINTS);
    const middle = this.places.items[0].position;
    const distances = xyz.map((value, at) => Math.abs(value - middle[at % 3])).sort();
    // A stray point far away must not cost the picture its resolution.
    const reach = Math.min(distances.at(-1)!, 4 * distances[Math.floor(0.99 * distances.length)]);
    const unit = reach / 0x7fff;
    const points = Int16Array.from(xyz, (value, at) =>
      Math.max(-0x7fff, Math.min(0x7fff, (value - middle[at % 3]) / unit)),
    );
    const path = this.places.items.map(({ index, state, position }) => {
      const [x, y] = subtract(position, middle).map((value) => Number(value.toFixed(3)));
      return { scan: index, state, x, y };
    });
    return { cloud: { unit, views: [{ odomFromSensor: identityPose(), points }] }, path };
  }
}
