// What a robot publishes besides its clouds, in the shape of ROS 2's messages.
import type { Quaternion } from '../geometry/rotation.js';
import type { PointCloud } from './clouds/pointCloud.js';

type Header = PointCloud['header'];
type Xyz = Record<'x' | 'y' | 'z', number>;

/** tf2_msgs/TFMessage. */
export interface TfMessage {
  transforms: {
    header: Header;
    child_frame_id: string;
    transform: { translation: Xyz; rotation: Quaternion };
  }[];
}

/** sensor_msgs/Imu. */
export interface ImuMessage {
  header: Header;
  orientation: Quaternion;
  orientation_covariance: ArrayLike<number>;
  angular_velocity: Xyz;
  angular_velocity_covariance: ArrayLike<number>;
  linear_acceleration: Xyz;
  linear_acceleration_covariance: ArrayLike<number>;
}

/** nav_msgs/Odometry. */
export interface OdometryMessage {
  header: Header;
  child_frame_id: string;
  pose: { pose: { position: Xyz; orientation: Quaternion }; covariance: ArrayLike<number> };
  twist: { twist: { linear: Xyz; angular: Xyz }; covariance: ArrayLike<number> };
}

export type RobotMessage =
  | { kind: 'tf' | 'tf_static'; message: TfMessage }
  | { kind: 'imu'; message: ImuMessage }
  | { kind: 'odometry'; message: OdometryMessage };

export type RobotMessageKind = RobotMessage['kind'];

export const ROBOT_TYPES = {
  tf: 'tf2_msgs/msg/TFMessage',
  tf_static: 'tf2_msgs/msg/TFMessage',
  imu: 'sensor_msgs/msg/Imu',
  odometry: 'nav_msgs/msg/Odometry',
} as const satisfies Record<RobotMessageKind, string>;

/** ROS 2's spelling of a type, from ROS 1's `package/Name` or IDL's `package::msg::Name`. */
export function ros2TypeName(type: string): string {
  return type.replace(/^(\w+)(?:\/|::msg::)(\w+)$/, '$1/msg/$2');
}

/** What a topic carries, if it is one of these messages. */
export function robotMessageKind(name: string, type: string): RobotMessageKind | undefined {
  switch (ros2TypeName(type)) {
    case 'tf/msg/tfMessage': // The same message, before tf2.
    case ROBOT_TYPES.tf:
      return /(^|\/)tf_static$/.test(name) ? 'tf_static' : 'tf';
    case ROBOT_TYPES.imu:
      return 'imu';
    case ROBOT_TYPES.odometry:
      return 'odometry';
    default:
      return undefined;
  }
}
