import type { PointField } from '../formats/pointCloud.js';

export const UINT8 = 2;
export const UINT16 = 4;
export const UINT32 = 6;
export const FLOAT32 = 7;
export const FLOAT64 = 8;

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
    time: field('time', 18, FLOAT32),
    ring: field('ring', 16, UINT16),
    others: [field('intensity', 12, FLOAT32)],
    stampsAt: 'end',
    timeValue: (seconds) => seconds,
    keepsMisses: false,
    organized: false,
  },
  ouster: {
    pointStep: 48,
    time: field('t', 20, UINT32),
    ring: field('ring', 26, UINT16),
    others: [
      field('intensity', 16, FLOAT32),
      field('reflectivity', 24, UINT16),
      field('ambient', 28, UINT16),
      field('range', 32, UINT32),
    ],
    stampsAt: 'start',
    timeValue: (seconds) => Math.round(seconds * 1e9),
    keepsMisses: true,
    organized: true,
  },
  hesai: {
    pointStep: 26,
    time: field('timestamp', 18, FLOAT64),
    ring: field('ring', 16, UINT16),
    others: [field('intensity', 12, FLOAT32)],
    stampsAt: 'start',
    timeValue: (seconds, stampNs) => stampNs / 1e9 + seconds,
    keepsMisses: false,
    organized: false,
  },
  // Livox's layout and clock only: the rays still follow the spinning pattern.
  livox: {
    pointStep: 26,
    time: field('timestamp', 18, FLOAT64),
    ring: field('line', 17, UINT8),
    others: [field('intensity', 12, FLOAT32), field('tag', 16, UINT8)],
    stampsAt: 'start',
    timeValue: (seconds, stampNs) => stampNs + seconds * 1e9,
    keepsMisses: true,
    organized: false,
  },
} satisfies Record<string, Driver>;

export type DriverName = keyof typeof DRIVERS;

export const DRIVER_NAMES = Object.keys(DRIVERS) as DriverName[];
