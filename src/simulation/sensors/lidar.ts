import { RADIANS_PER_DEGREE } from '../../geometry/rotation.js';

/** A spinning LiDAR. All beams of a column fire at once. */
export interface Lidar {
  beams: number;
  /** Firings in one turn. */
  columns: number;
  /** Of the lowest and the highest beam; the others lie evenly between. */
  elevationDegrees: readonly [lowest: number, highest: number];
  minRange: number;
  maxRange: number;
  /** The standard deviation of a range, in metres. */
  noise: number;
  /** The share of returns that are lost at random. */
  dropout: number;
  /** Turns a second. */
  rateHz: number;
}

export const VEHICLE_LIDAR: Lidar = {
  beams: 32,
  columns: 900,
  elevationDegrees: [-25, 10],
  minRange: 1,
  maxRange: 100,
  noise: 0.02,
  dropout: 0.02,
  rateHz: 10,
};

export const HANDHELD_LIDAR: Lidar = {
  ...VEHICLE_LIDAR,
  columns: 512,
  elevationDegrees: [-22.5, 22.5],
  minRange: 0.3,
  maxRange: 50,
};

/** As dense as the HDL-64E of KITTI: about 120,000 points a scan. */
export const FULL_SIZE_LIDAR: Lidar = {
  ...VEHICLE_LIDAR,
  beams: 64,
  columns: 2000,
  elevationDegrees: [-24.8, 2],
};

/** In radians, from the lowest beam up. */
export function beamElevations({ beams, elevationDegrees }: Lidar): Float64Array {
  const [lowest, highest] = elevationDegrees;
  const step = (highest - lowest) / Math.max(beams - 1, 1);
  return new Float64Array(beams).map((_, beam) => (lowest + beam * step) * RADIANS_PER_DEGREE);
}

/** A sweep starts at the back and runs clockwise, seen from above. */
export function columnAzimuth({ columns }: Lidar, column: number): number {
  return Math.PI * (1 - (2 * column) / columns);
}

/** When a column fires, after the start of its sweep. */
export function columnSeconds({ columns, rateHz }: Lidar, column: number): number {
  return column / (columns * rateHz);
}
