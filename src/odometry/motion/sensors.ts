import { identityPose, orthonormalize, type Pose } from '../../geometry/pose.js';
import type { Vector3 } from '../../geometry/vector.js';
import { checkPose } from '../scan/argumentChecks.js';
import { ReadingLog } from './readingLog.js';

/** An IMU or the wheels: what was read, and where. It outlasts maps and resets. */
export class Sensor {
  readonly log = new ReadingLog();
  /** The pose of the readings' frame in the LiDAR's. A new object for each change. */
  mounting = identityPose();
  /** Whether the caller has shown that there is such a sensor. */
  present = false;

  mount(sensorFromReadings: Pose): void {
    checkPose(sensorFromReadings);
    const { rotation, translation } = orthonormalize(sensorFromReadings);
    this.mounting = { rotation, translation: [...translation] };
    this.present = true;
  }

  /** A reading of the wrong shape is the caller's fault and throws; NaN is the sensor's. */
  add(stampNs: bigint, angular: Vector3, linear: Vector3): void {
    if (typeof stampNs !== 'bigint') throw new TypeError('reading.stampNs must be a bigint');
    if (angular?.length !== 3 || linear?.length !== 3) {
      throw new TypeError('a reading’s vectors must be arrays of three numbers');
    }
    this.present = true;
    this.log.add(stampNs, angular, linear);
  }
}

export interface Sensors {
  imu: Sensor;
  wheels: Sensor;
  /** The z axis of the robot's base in the LiDAR's frame, if the odom frame is to be level. */
  upright?: Vector3;
}
