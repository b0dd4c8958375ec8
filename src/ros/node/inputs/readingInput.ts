import { ROBOT_TYPES, type RobotMessage } from '../../../formats/robotMessages.js';
import type { Messages } from '../../rcl/messages.js';
import type { Closable, Topics } from '../../rcl/topics.js';
import type { NodeParameters } from '../nodeParameters.js';

/**
 * Best effort hears publishers of either kind, and small messages are seldom lost. The depth is a
 * second of the fastest IMU, for when the main thread is held up.
 */
const QOS = { depth: 1000, bestEffort: true };
const { imu: IMU, odometry: WHEELS } = ROBOT_TYPES;

/** Subscribes to the IMU and the wheel odometry, as far as the parameters name them. */
export function subscribeToReadings(
  topics: Topics,
  { imu_topic, wheel_odom_topic }: NodeParameters,
  hear: (message: RobotMessage) => void,
): Closable[] {
  const imu = (message: Messages[typeof IMU]) => hear({ kind: 'imu', message });
  const wheels = (message: Messages[typeof WHEELS]) => hear({ kind: 'odometry', message });
  return [
    imu_topic ? topics.subscribe(IMU, imu_topic, QOS, imu) : [],
    wheel_odom_topic ? topics.subscribe(WHEELS, wheel_odom_topic, QOS, wheels) : [],
  ].flat();
}
