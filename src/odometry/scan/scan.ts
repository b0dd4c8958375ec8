import type { SavedThinning } from '../kernel/thinning.js';

/** One sweep of a LiDAR, in the sensor's frame. */
export interface Scan {
  /** The header stamp, in nanoseconds. */
  stampNs: bigint;
  /** x, y, z in metres for each point. NaN, infinite and (0, 0, 0) points are ignored. */
  points: Float32Array;
  /** Numbers from one point to the next. Default 3; KITTI's x, y, z, intensity has 4. */
  stride?: number;
  /** For each point, seconds after `stampNs` (negative: before). Without them, no deskewing. */
  times?: Float32Array;
  /** When the scan arrived or was recorded. It stands in when every stamp is zero. */
  arrivalNs?: bigint;
  /** @internal The scan as another thread has thinned it, with the same parameters. */
  thinnedAhead?: SavedThinning;
}

/** The most points that one scan may hold; the densest sensors give about half a million. */
export const MAX_POINTS_PER_SCAN = 8_000_000;
