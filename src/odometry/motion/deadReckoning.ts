import { between, poseExp, type Pose, type Twist } from '../../geometry/pose.js';
import { integrate, sensorPose, type Calibration, type Kinematics } from './inertial/strapdown.js';
import type { ReadingLog } from './readingLog.js';
import { rolled, type WheelCalibration } from './wheels/rolling.js';

/** What it takes to carry a scan's pose on through later readings. Plain data, for another thread. */
export interface DeadReckoning {
  stampNs: bigint;
  twist: Twist;
  /** Each is absent while its sensor is set aside. */
  imu?: { state: Kinematics; calibration: Calibration };
  wheels?: WheelCalibration;
}

/** The last reading stands for this many seconds, beyond the log's own reach. */
const LAG = 0.1;

/** The sensor's step in the `seconds` after the scan: by the IMU, the wheels or constant velocity. */
export function reckon(
  { stampNs, twist, imu, wheels }: DeadReckoning,
  logs: Record<'imu' | 'wheels', ReadingLog>,
  seconds: number[],
): Pose[] {
  const covers = (log: ReadingLog, from: number) =>
    !log.fault(from, from + Math.max(0, Math.max(...seconds) - LAG));
  if (imu) {
    const { calibration } = imu;
    const state = { ...imu.state, time: logs.imu.timeOf(stampNs) + calibration.timeOffset };
    if (covers(logs.imu, state.time)) {
      const start = sensorPose(state, calibration);
      let reached = state;
      return seconds.map((ahead) => {
        reached = integrate(reached, state.time + ahead, logs.imu, calibration);
        return between(start, sensorPose(reached, calibration));
      });
    }
  }
  const from = logs.wheels.timeOf(stampNs);
  if (wheels && covers(logs.wheels, from)) {
    return seconds.map((ahead) => rolled(logs.wheels, from, from + ahead, wheels));
  }
  return seconds.map((ahead) => poseExp(twist, ahead));
}
