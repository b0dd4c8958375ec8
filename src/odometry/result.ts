import type { Pose, Twist } from '../geometry/pose.js';
import type { ImuStatus, WheelStatus } from './motion/readings.js';

/**
 * - `initializing`: the scan started a new map or filled a first one, or the odom frame was levelled.
 * - `tracking`: the scan fixed all six degrees of freedom, and nothing speaks against the fit.
 * - `degenerate`: the fit is in doubt, or some direction is open and follows the prediction.
 * - `lost`: no registration held; the pose is the prediction.
 * - `rejected`: the scan is unusable (empty, out of range, flat); nothing changed.
 * - `dropped`: the scan's stamp is late or repeated; nothing changed.
 */
export type TrackingState =
  'initializing' | 'tracking' | 'degenerate' | 'lost' | 'rejected' | 'dropped';

export interface OdometryResult {
  state: TrackingState;
  /** The cause of any state but `tracking`, for people to read. */
  message: string;
  /** Things to tell the user once, such as a clock that jumped back. */
  notices: string[];
  /** The instant that the pose describes: mid-sweep when deskewing, else the scan's stamp. */
  stampNs: bigint;
  /** odomFromSensor. A rejected or dropped scan repeats the last one. */
  pose: Pose;
  /** The sensor's mean velocity since the last pose, in its own frame. */
  twist: Twist;
  /** 6×6 by rows: position, then rotation about the sensor, both along the odom frame's axes. */
  poseCovariance: number[];
  /** 6×6 by rows: linear, then angular velocity, in the sensor's frame. */
  twistCovariance: number[];
  /** Points of the scan that were valid and within range. */
  points: number;
  /** Points matched to a plane in the last solve. */
  matches: number;
  /** The weighted root mean square of their distances to the planes, in metres. */
  residual: number;
  /** Present once that sensor was mounted or gave a reading. */
  imu?: ImuStatus;
  wheels?: WheelStatus;
}

/** Whether the result carries a new pose. */
export function hasNewPose({ state }: Pick<OdometryResult, 'state'>): boolean {
  return state !== 'rejected' && state !== 'dropped';
}
