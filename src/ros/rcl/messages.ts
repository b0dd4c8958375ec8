import type { PointCloud } from '../../formats/clouds/pointCloud.js';
import { stampFromNs } from '../../formats/clouds/stamp.js';
import type { ImuMessage, OdometryMessage, TfMessage } from '../../formats/robotMessages.js';
import type { Pose } from '../../geometry/pose.js';
import { quaternionFromRotation, type Quaternion } from '../../geometry/rotation.js';
import type { Vector3 } from '../../geometry/vector.js';
import type { LocalizationState } from '../../localization/localization.js';
import type { TrackingState } from '../../odometry/result.js';
import type { BaseMotion } from '../../robot/baseTracker.js';
import type { TransformStamped } from '../../robot/frames/robotFrames.js';

export type Header = PointCloud['header'];
export type Time = Header['stamp'];
type Xyz = Record<'x' | 'y' | 'z', number>;

export interface PoseMessage {
  position: Xyz;
  orientation: Quaternion;
}

export interface PoseWithCovarianceStamped {
  header: Header;
  pose: { pose: PoseMessage; covariance: ArrayLike<number> };
}

/** msg/Status.msg. */
export interface Status {
  header: Header;
  cloud_stamp: Time;
  state: TrackingState | 'waiting';
  message: string;
  points: number;
  matches: number;
  residual: number;
  milliseconds: number;
  dropped_scans: number;
}

/** msg/Localization.msg. */
export interface LocalizationStatus {
  header: Header;
  state: LocalizationState | 'loading' | 'failed';
  message: string;
}

export interface DiagnosticStatus {
  level: number;
  name: string;
  message: string;
  hardware_id: string;
  values: { key: string; value: string }[];
}

/** Every type of message that we send or receive on a topic. */
export interface Messages {
  'diagnostic_msgs/msg/DiagnosticArray': { header: Header; status: DiagnosticStatus[] };
  'geometry_msgs/msg/PoseWithCovarianceStamped': PoseWithCovarianceStamped;
  'nav_msgs/msg/Odometry': OdometryMessage;
  'nav_msgs/msg/Path': { header: Header; poses: { header: Header; pose: PoseMessage }[] };
  'rosgraph_msgs/msg/Clock': { clock: Time };
  'sensor_msgs/msg/Imu': ImuMessage;
  'sensor_msgs/msg/PointCloud2': PointCloud;
  'sylvester_odometry/msg/Localization': LocalizationStatus;
  'sylvester_odometry/msg/Status': Status;
  'tf2_msgs/msg/TFMessage': TfMessage;
}

/**
 * Text on its way into a message. The CDR writer gives a string as many bytes as it has
 * characters and cuts off the rest, so text beyond ASCII needs padding for it to cut.
 */
export function wireText(text: string): string {
  return text.padEnd(Buffer.byteLength(text));
}

export function headerMessage(stampNs: bigint, frame: string): Header {
  return { stamp: stampFromNs(stampNs), frame_id: wireText(frame) };
}

function xyzMessage([x, y, z]: Vector3): Xyz {
  return { x, y, z };
}

export function poseMessage({ rotation, translation }: Pose): PoseMessage {
  return { position: xyzMessage(translation), orientation: quaternionFromRotation(rotation) };
}

export function odometryMessage(
  odom: string,
  base: string,
  { stampNs, pose, twist, poseCovariance, twistCovariance }: BaseMotion,
): Messages['nav_msgs/msg/Odometry'] {
  return {
    header: headerMessage(stampNs, odom),
    child_frame_id: wireText(base),
    pose: { pose: poseMessage(pose), covariance: poseCovariance },
    twist: {
      twist: { linear: xyzMessage(twist.linear), angular: xyzMessage(twist.angular) },
      covariance: twistCovariance,
    },
  };
}

export function transformMessage(
  stampNs: bigint,
  parent: string,
  child: string,
  parentFromChild: Pose,
): TransformStamped {
  const { position, orientation } = poseMessage(parentFromChild);
  return {
    header: headerMessage(stampNs, parent),
    child_frame_id: wireText(child),
    transform: { translation: position, rotation: orientation },
  };
}
