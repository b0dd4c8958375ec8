import type { Pose } from '../../geometry/pose.js';
import { multiply, RADIANS_PER_DEGREE, rotationExp } from '../../geometry/rotation.js';
import {
  ParameterError,
  type ParameterTable,
  type ValuesOf,
} from '../../odometry/parameterTable.js';

export const FUSION_PARAMETERS = {
  imu_topic: {
    type: 'string',
    default: '',
    readOnly: true,
    description: 'A sensor_msgs/Imu topic, to predict, deskew and level by. Empty: none.',
  },
  imu_mounting: {
    type: 'string',
    default: '',
    readOnly: true,
    description:
      'The IMU’s pose in the LiDAR’s frame: x y z in metres, then roll pitch yaw in degrees. Empty: take it from TF.',
  },
  wheel_odom_topic: {
    type: 'string',
    default: '',
    readOnly: true,
    description:
      'A nav_msgs/Odometry topic, to carry the pose where the scene does not fix it. Empty: none.',
  },
  prediction_rate: {
    type: 'double',
    default: 0,
    range: [0, 500],
    unit: 'Hz',
    readOnly: true,
    description: 'How often to publish the pose for the present, which then goes on /tf. 0: never.',
  },
  planar: {
    type: 'bool',
    default: false,
    readOnly: true,
    description: 'Publish x, y and yaw only. The scans are still registered in 3D.',
  },
} as const satisfies ParameterTable;

export type FusionParameters = ValuesOf<typeof FUSION_PARAMETERS>;

/** sensorFromImu, unless TF is to give it. Throws a ParameterError. */
export function imuMountingOf({ imu_mounting: text }: FusionParameters): Pose | undefined {
  const words = text.split(/[\s,[\]]+/).filter(Boolean);
  if (words.length === 0) return undefined;
  const numbers = words.map(Number);
  if (numbers.length !== 6 || !numbers.every(Number.isFinite)) {
    throw new ParameterError(
      `imu_mounting must be six numbers, "x y z roll pitch yaw" in metres and degrees, not ${JSON.stringify(text)}`,
    );
  }
  const [x, y, z] = numbers;
  const [roll, pitch, yaw] = numbers.slice(3).map((degrees) => degrees * RADIANS_PER_DEGREE);
  const tilt = multiply(rotationExp([0, pitch, 0]), rotationExp([roll, 0, 0]));
  return { rotation: multiply(rotationExp([0, 0, yaw]), tilt), translation: [x, y, z] };
}
