// What passes between the two halves of a robot. All of it is plain data, since in the node the
// estimator has a thread of its own.
import type { PointCloud } from '../formats/clouds/pointCloud.js';
import type { Pose } from '../geometry/pose.js';
import type { DeadReckoning } from '../odometry/motion/deadReckoning.js';
import type { OdometryResult } from '../odometry/result.js';
import type { Delivery, SweepTiming } from './readings/readingIntake.js';
import type { RobotParameters } from './robotParameters.js';

export interface CloudJob {
  /** Its data may go to another thread without a copy, and is then gone from this one. */
  cloud: PointCloud;
  /** In ROS time; in a recording, the record time. */
  arrivalNs: bigint;
  /** On the clock of `performance.now()`. */
  receivedAt: number;
}

export type EstimatorCommand =
  | { kind: 'configure'; parameters: RobotParameters }
  | { kind: 'readings'; delivery: Delivery }
  /** A new map follows, whose first pose is `firstPose`, or else the identity. */
  | { kind: 'reset'; firstPose?: Pose };

export type Outcome =
  | {
      kind: 'registered';
      result: OdometryResult;
      milliseconds: number;
      timing?: SweepTiming;
      reckoning?: DeadReckoning;
      /** The odometry's `lastScan()`, where a map is kept or localised in. */
      points?: Float32Array;
    }
  | { kind: 'refused'; state: 'rejected' | 'dropped'; message: string };

export interface EstimatorLink {
  /** Called exactly once for every job. */
  onOutcome?: (job: CloudJob, outcome: Outcome) => void;
  push(job: CloudJob): void;
  /** Commands are obeyed in order, and before any cloud that still waits. */
  send(command: EstimatorCommand): void;
  /** Drops every cloud in hand, so that no pose follows until the next `push`. */
  dropAll(cause: string): void;
}
