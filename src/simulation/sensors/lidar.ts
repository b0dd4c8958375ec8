import { RADIANS_PER_DEGREE } from '../../geometry/rotation.js';
import { grid, petals, rosette, type Pattern } from './patterns.js';

/** All beams of a column fire at once. Without a `pattern` they form an upright fan that spins. */
export interface Lidar {
  beams: number;
  /** Firings in one sweep. */
  columns: number;
  /** Of the lowest and the highest beam; the others lie evenly between. */
  elevationDegrees: readonly [lowest: number, highest: number];
  /** The width of the field of view, centred on x. Default 360. */
  azimuthDegrees?: number;
  /** How the rays fill the field of view, if not by spinning. */
  pattern?: Pattern;
  minRange: number;
  maxRange: number;
  /** The standard deviation of a range, in metres. */
  noise: number;
  /** The share of returns that are lost at random. */
  dropout: number;
  /** Sweeps a second. */
  rateHz: number;
  /** The whole sweep fires at its start, as a depth camera's or Gazebo's does. */
  instant?: boolean;
  /** A ray that meets nothing gives a point at `maxRange`, as some drivers and simulators do. */
  missesAtMaxRange?: boolean;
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

/** Like Velodyne's VLP-16, with a third of its columns. */
export const SIXTEEN_BEAM_LIDAR: Lidar = {
  ...VEHICLE_LIDAR,
  beams: 16,
  columns: 600,
  elevationDegrees: [-15, 15],
  minRange: 0.4,
};

/** Like Livox's Mid-360, with half its points. */
export const ALL_ROUND_LIVOX: Lidar = {
  ...VEHICLE_LIDAR,
  beams: 20,
  columns: 500,
  elevationDegrees: [-7, 52],
  pattern: petals,
  minRange: 0.1,
  maxRange: 40,
};

/** Like Livox's Avia, with half its points. */
export const WIDE_ROSETTE_LIVOX: Lidar = {
  ...VEHICLE_LIDAR,
  beams: 24,
  columns: 500,
  elevationDegrees: [-38.6, 38.6],
  azimuthDegrees: 70.4,
  pattern: rosette,
};

/** Like Livox's Mid-40. */
export const NARROW_ROSETTE_LIVOX: Lidar = {
  ...WIDE_ROSETTE_LIVOX,
  beams: 20,
  elevationDegrees: [-19.2, 19.2],
  azimuthDegrees: 38.4,
};

/** A forward-looking LiDAR that scans the same grid in every sweep. */
export const SOLID_STATE_LIDAR: Lidar = {
  ...VEHICLE_LIDAR,
  beams: 50,
  columns: 240,
  elevationDegrees: [-25, 25],
  azimuthDegrees: 120,
  minRange: 0.3,
};

export const DEPTH_CAMERA: Lidar = {
  beams: 90,
  columns: 128,
  elevationDegrees: [-29, 29],
  azimuthDegrees: 87,
  pattern: grid,
  minRange: 0.3,
  maxRange: 9,
  noise: 0.01,
  dropout: 0.02,
  rateHz: 15,
  instant: true,
};

/** In radians, from the lowest beam up. */
export function beamElevations({ beams, elevationDegrees }: Lidar): Float64Array {
  const [lowest, highest] = elevationDegrees;
  const step = (highest - lowest) / Math.max(beams - 1, 1);
  return new Float64Array(beams).map((_, beam) => (lowest + beam * step) * RADIANS_PER_DEGREE);
}

/** A sweep starts at the left end of the field of view and runs clockwise, seen from above. */
export function columnAzimuth({ columns, azimuthDegrees = 360 }: Lidar, column: number): number {
  return Math.PI * (azimuthDegrees / 360) * (1 - (2 * column) / columns);
}

/** When a column fires, after the start of its sweep. */
export function columnSeconds({ columns, rateHz, instant }: Lidar, column: number): number {
  return instant ? 0 : column / (columns * rateHz);
}
