import type { Twist } from '../../geometry/pose.js';
import type { Vector3 } from '../../geometry/vector.js';

/** One sample of an IMU, in the IMU's own frame. */
export interface ImuReading {
  stampNs: bigint;
  /** In rad/s. */
  angularVelocity: Vector3;
  /** In m/s² or in g. At rest it points up. */
  linearAcceleration: Vector3;
}

/** One sample of wheel odometry. */
export interface WheelReading {
  stampNs: bigint;
  /** The velocity of the robot's base, in the base's frame. */
  twist: Twist;
}

/**
 * Whether a sensor served a scan, or why it was set aside.
 * - `missing`: no readings cover the scan; they stopped, lag, or follow another clock.
 * - `invalid`: the readings hold NaN, or values that no sensor gives.
 * - `saturated`: they stand at the end of the sensor's range.
 * - `misaligned`: they fit the scans only with another mounting.
 * - `inconsistent`: they contradict the scans in some other way, as slipping wheels do.
 */
export type SensorState =
  'used' | 'missing' | 'invalid' | 'saturated' | 'misaligned' | 'inconsistent';

export interface SensorStatus {
  state: SensorState;
  /** The cause of any state but `used`, for people to read. */
  message: string;
}

export interface ImuStatus extends SensorStatus {
  /** In rad/s and m/s², in the IMU's frame. */
  gyroBias: Vector3;
  accelerometerBias: Vector3;
  /** The seconds by which the IMU's stamps are late against the scans'. */
  timeOffset: number;
  accelerationUnit: 'm/s²' | 'g';
}

export interface WheelStatus extends SensorStatus {
  /** The true distance for each metre that the wheels report. */
  scale: number;
}

export const USED: SensorStatus = { state: 'used', message: '' };
