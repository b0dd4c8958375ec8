import { between, type Pose } from '../../geometry/pose.js';
import { shiftAt } from '../../geometry/vector6.js';
import type { Odometry } from '../../odometry/odometry.js';
import type { Scan } from '../../odometry/scan/scan.js';
import type { Reading } from './readingMessages.js';

/** What the estimator is given before a cloud. Mountings are poses in the LiDAR's frame. */
export interface Delivery {
  imu?: { readings: Reading[]; mounting: Pose };
  wheels?: { readings: Reading[]; mounting: Pose };
  sensorFromBase?: Pose;
}

/** What only decoding a cloud tells. Both count from its header stamp. */
export interface SweepTiming {
  endNs: bigint;
  /** How far `restamp` moved it. */
  shiftNs: bigint;
}

/** A mounting that shifts points 10 m away by less than a centimetre is the same one. */
const SAME_MOUNTING = { arm: 10, metres: 0.01 };
/** Point times that reach further than the slowest sweep, in seconds, are in another unit. */
const LONGEST_SWEEP = 0.5;
/** This many points tell when a sweep ends as well as all of them do. */
const TIMING_POINTS = 2000;

/** The estimator's end of a `ReadingFeed`. */
export class ReadingIntake {
  private imuMounting?: Pose;

  constructor(private readonly odometry: Odometry) {}

  take({ imu, wheels, sensorFromBase }: Delivery): void {
    const { odometry, imuMounting } = this;
    if (sensorFromBase) odometry.mountBase(sensorFromBase);
    if (imu) {
      const { arm, metres } = SAME_MOUNTING;
      const isSame = imuMounting && shiftAt(arm, between(imuMounting, imu.mounting)) < metres;
      if (!isSame) odometry.mountImu((this.imuMounting = imu.mounting));
      for (const { stampNs, angular, linear } of imu.readings) {
        odometry.addImu({ stampNs, angularVelocity: angular, linearAcceleration: linear });
      }
    }
    if (wheels) {
      odometry.mountWheels(wheels.mounting);
      for (const twist of wheels.readings) odometry.addWheels({ stampNs: twist.stampNs, twist });
    }
  }
}

export function timingOf(
  { stampNs, times = new Float32Array() }: Scan,
  restampedNs: bigint,
): SweepTiming {
  let end = 0;
  const step = Math.ceil(times.length / TIMING_POINTS);
  for (let k = times.length - 1; k >= 0; k -= step) if (times[k] > end) end = times[k];
  const endNs = end > LONGEST_SWEEP ? 0n : BigInt(Math.round(end * 1e9));
  return { endNs, shiftNs: restampedNs - stampNs };
}
