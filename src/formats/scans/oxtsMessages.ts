import { compose, identityPose, poseExp, type Pose } from '../../geometry/pose.js';
import { quaternionFromRotation } from '../../geometry/rotation.js';
import { stampFromNs } from '../clouds/stamp.js';
import type { RecordedMessage } from '../recording.js';
import { oxtsAttitude, type OxtsPacket } from './oxts.js';

const IMU_FRAME = 'imu';
const WHEEL_FRAME = 'wheel_odom';

/** Columns of a packet, by KITTI's dataformat.txt. The vectors are along the vehicle's own axes. */
const COLUMN = { forwardSpeed: 8, acceleration: 11, angularRate: 17 };

/** ROS takes a covariance of zeros as unknown. */
const unknownCovariance = (size: number) => new Float64Array(size * size);
const xyz = ([x, y, z]: number[]) => ({ x, y, z });
const headerOf = (stampNs: bigint, frame_id: string) => ({ stamp: stampFromNs(stampNs), frame_id });

/** Each packet as a reading on /imu, and its forward speed and yaw rate as one on /wheel_odom. */
export function oxtsMessages(packets: OxtsPacket[]): RecordedMessage[] {
  let odomFromImu = identityPose();
  return packets.flatMap(({ stampNs: recordedNs, values }, k): RecordedMessage[] => {
    const angularRate = values.slice(COLUMN.angularRate);
    const imu = {
      header: headerOf(recordedNs, IMU_FRAME),
      orientation: quaternionFromRotation(oxtsAttitude(values)),
      orientation_covariance: unknownCovariance(3),
      angular_velocity: xyz(angularRate),
      angular_velocity_covariance: unknownCovariance(3),
      linear_acceleration: xyz(values.slice(COLUMN.acceleration)),
      linear_acceleration_covariance: unknownCovariance(3),
    };

    const [speed, yawRate] = [values[COLUMN.forwardSpeed], angularRate[2]];
    const seconds = k === 0 ? 0 : Number(recordedNs - packets[k - 1].stampNs) / 1e9;
    const step = poseExp({ linear: [speed, 0, 0], angular: [0, 0, yawRate] }, seconds);
    odomFromImu = compose(odomFromImu, step);
    const orientation = quaternionFromRotation(odomFromImu.rotation);
    const wheels = {
      header: headerOf(recordedNs, WHEEL_FRAME),
      child_frame_id: IMU_FRAME,
      pose: {
        pose: { position: xyz(odomFromImu.translation), orientation },
        covariance: unknownCovariance(6),
      },
      twist: {
        twist: { linear: xyz([speed, 0, 0]), angular: xyz([0, 0, yawRate]) },
        covariance: unknownCovariance(6),
      },
    };
    return [
      { kind: 'imu', topic: '/imu', recordedNs, message: imu },
      { kind: 'odometry', topic: '/wheel_odom', recordedNs, message: wheels },
    ];
  });
}

/** The IMU hangs from the LiDAR, which so stays the root that the odometry's transform moves. */
export function mountingMessage(
  lidarFrame: string,
  lidarFromImu: Pose,
  recordedNs: bigint,
): RecordedMessage {
  const rotation = quaternionFromRotation(lidarFromImu.rotation);
  const transform = { translation: xyz(lidarFromImu.translation), rotation };
  const link = { header: headerOf(recordedNs, lidarFrame), child_frame_id: IMU_FRAME, transform };
  return { kind: 'tf_static', topic: '/tf_static', recordedNs, message: { transforms: [link] } };
}
