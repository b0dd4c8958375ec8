import { DATATYPE, type PointField } from '../../formats/clouds/pointCloud.js';

const { uint8, uint16, uint32, float32, float64 } = DATATYPE;

/** How a vendor's ROS 2 driver lays out and stamps a sweep. x, y and z are its first 12 bytes. */
export interface Driver {
  pointStep: number;
  time: PointField;
  ring: PointField;
  /** Declared, and left at zero. */
  others: PointField[];
  /** Whether the header stamp is the sweep's first firing or its last. */
  stampsAt: 'start' | 'end';
  /** The time field's value for a point fired `seconds` after the header's `stampNs`. */
  timeValue(seconds: number, stampNs: number): number;
  /** Rays without a return stay as (0, 0, 0). */
  keepsMisses: boolean;
  /** One row for each beam, the highest first; otherwise one row in the order of firing. */
  organized: boolean;
}

export function field(name: string, offset: number, datatype: number): PointField {
  return { name, offset, datatype, count: 1 };
}

export const DRIVERS = {
  velodyne: {
    pointStep: 22,
    time: field('time', 18, float32),
    ring: field('ring', 16, uint16),
    others: [field('intensity', 12, float32)],
    stampsAt: 'end',
    timeValue: (seconds) => seconds,
    keepsMisses: false,
    organized: false,
  },
  ouster: {
    pointStep: 48,
    time: field('t', 20, uint32),
    ring: field('ring', 26, uint16),
    others: [
      field('intensity', 16, float32),
      field('reflectivity', 24, uint16),
      field('ambient', 28, uint16),
      field('range', 32, uint32),
    ],
    stampsAt: 'start',
    timeValue: (seconds) => Math.round(seconds * 1e9),
    keepsMisses: true,
    organized: true,
  },
  hesai: {
    pointStep: 26,
    time: field('timestamp', 18, float64),
    ring: field('ring', 16, uint16),
    others: [field('intensity', 12, float32)],
    stampsAt: 'start',
    timeValue: (seconds, stampNs) => stampNs / 1e9 + seconds,
    keepsMisses: false,
    organized: false,
  },
  // Livox's layout and clock only: the rays follow the pattern of the simulation's LiDAR.
  livox: {
    pointStep: 26,
    time: field('timestamp', 18, float64),
    ring: field('line', 17, uint8),
    others: [field('intensity', 12, float32), field('tag', 16, uint8)],
    stampsAt: 'start',
    timeValue: (seconds, stampNs) => stampNs + seconds * 1e9,
    keepsMisses: true,
    organized: false,
  },
} satisfies Record<string, Driver>;

export type DriverName = keyof typeof DRIVERS;

export const DRIVER_NAMES = Object.keys(DRIVERS) as DriverName[];
