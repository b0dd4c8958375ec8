import { stampFromNs } from '../formats/clouds/stamp.js';
import type { RecordedMessage } from '../formats/recording.js';
import type { Pose } from '../geometry/pose.js';
import { quaternionFromRotation } from '../geometry/rotation.js';
import type { Vector3 } from '../geometry/vector.js';
import { poseOfMounting } from './paths/path.js';
import { imuReadings, type Imu } from './sensors/imu.js';
import { wheelReadings, type Wheels } from './sensors/wheels.js';
import type { Simulation } from './simulation.js';

export const FRAMES = { base: 'base_link', lidar: 'lidar', imu: 'imu', wheels: 'wheel_odom' };

/** The sensors that a robot has besides its LiDAR, each as changes to the default one. */
export interface Robot {
  imu?: Partial<Imu>;
  wheels?: Partial<Wheels>;
}

/** /tf_static, and /imu and /wheel_odom where the robot has them, in the order of their arrival. */
export function robotMessages(simulation: Simulation, { imu, wheels }: Robot): RecordedMessage[] {
  const readings = [
    ...(imu ? imuMessages(simulation, imu) : []),
    ...(wheels ? wheelMessages(simulation, wheels) : []),
  ].sort((a, b) => Number(a.recordedNs - b.recordedNs));
  const recordedNs = readings[0]?.recordedNs ?? simulation.stampAt(0);
  const link = (parent: string, child_frame_id: string, { rotation, translation }: Pose) => ({
    header: headerOf(recordedNs, parent),
    child_frame_id,
    transform: { translation: xyz(translation), rotation: quaternionFromRotation(rotation) },
  });
  const transforms = [link(FRAMES.base, FRAMES.lidar, simulation.baseFromSensor)];
  if (imu) transforms.push(link(FRAMES.lidar, FRAMES.imu, poseOfMounting(imu.mounting)));
  const message = { transforms };
  return [{ kind: 'tf_static', topic: '/tf_static', recordedNs, message }, ...readings];
}

function imuMessages(simulation: Simulation, imu: Partial<Imu>): RecordedMessage[] {
  const lateNs = BigInt(Math.round((imu.timeOffset ?? 0) * 1e9));
  return imuReadings(simulation, imu).map(({ stampNs, angularVelocity, linearAcceleration }) => ({
    kind: 'imu',
    topic: '/imu',
    recordedNs: stampNs - lateNs,
    message: {
      header: headerOf(stampNs, FRAMES.imu),
      orientation: { w: 1, x: 0, y: 0, z: 0 },
      // sensor_msgs/Imu's way to say that there is no orientation.
      orientation_covariance: unknownCovariance(3).fill(-1, 0, 1),
      angular_velocity: xyz(angularVelocity),
      angular_velocity_covariance: unknownCovariance(3),
      linear_acceleration: xyz(linearAcceleration),
      linear_acceleration_covariance: unknownCovariance(3),
    },
  }));
}

function wheelMessages(simulation: Simulation, wheels: Partial<Wheels>): RecordedMessage[] {
  return wheelReadings(simulation, wheels).map(({ stampNs, pose, twist }) => ({
    kind: 'odometry',
    topic: '/wheel_odom',
    recordedNs: stampNs,
    message: {
      header: headerOf(stampNs, FRAMES.wheels),
      child_frame_id: FRAMES.base,
      pose: {
        pose: {
          position: xyz(pose.translation),
          orientation: quaternionFromRotation(pose.rotation),
        },
        covariance: unknownCovariance(6),
      },
      twist: {
        twist: { linear: xyz(twist.linear), angular: xyz(twist.angular) },
        covariance: unknownCovariance(6),
      },
    },
  }));
}

const unknownCovariance = (size: number) => new Float64Array(size * size);
const xyz = ([x, y, z]: Vector3) => ({ x, y, z });
const headerOf = (stampNs: bigint, frame_id: string) => ({ stamp: stampFromNs(stampNs), frame_id });
