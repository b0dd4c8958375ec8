import type { Pose } from '../geometry/pose.js';

/**
 * - `searching`: the sensor's place is unknown, and there is no pose.
 * - `placed`: the scans fit the map at the pose given.
 * - `off_map`: the map does not show what the sensor sees; the pose is carried on by the odometry.
 */
export type LocalizationState = 'searching' | 'placed' | 'off_map';

export type Localization =
  | { state: 'searching'; message: string }
  | {
      state: 'placed' | 'off_map';
      /** The cause of any state but `placed`, for people to read. */
      message: string;
      mapFromSensor: Pose;
      /** Takes this and later poses of the odometry into the map. */
      mapFromOdom: Pose;
      /** 6×6 by rows: position, then rotation about the sensor, both along the map's axes. */
      covariance: number[];
    };

/** A rough place in the map, such as RViz's 2D Pose Estimate gives. */
export interface PlaceHint {
  x: number;
  y: number;
  /** The heading about the map's z axis, in radians. */
  yaw: number;
  /** Where the thing that is at that place sits, if it is not the sensor: a robot's base. */
  sensorFromBody?: Pose;
}
