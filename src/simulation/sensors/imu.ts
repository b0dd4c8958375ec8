import { between, compose } from '../../geometry/pose.js';
import { Random } from '../../geometry/random.js';
import { rotate, rotationLog, transpose } from '../../geometry/rotation.js';
import { add, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import { poseOfMounting, type Path, type Mounting } from '../paths/path.js';
import type { Simulation } from '../simulation.js';
import { DIFFERENCE_SECONDS, MARGIN_SECONDS, readingTimes } from './readingTimes.js';

/** In m/s². */
export const STANDARD_GRAVITY = 9.80665;

export interface Imu {
  rateHz: number;
  /** Of the IMU on the LiDAR. */
  mounting: Mounting;
  /** The standard deviation of one reading, in rad/s and m/s². */
  gyroNoise: number;
  accelerometerNoise: number;
  /** In rad/s and m/s², in the IMU's frame. */
  gyroBias: Vector3;
  accelerometerBias: Vector3;
  /** Each axis saturates at this, in rad/s and m/s². */
  gyroLimit: number;
  accelerometerLimit: number;
  accelerationUnit: 'm/s²' | 'g';
  /** How many seconds too late the stamps are. */
  timeOffset: number;
  /** How long before the first sweep the readings begin. */
  leadSeconds: number;
}

export interface SimulatedImuReading {
  stampNs: bigint;
  angularVelocity: Vector3;
  /** The specific force: at rest it is g upwards (REP 145). */
  linearAcceleration: Vector3;
}

export const PERFECT_IMU: Imu = {
  rateHz: 200,
  mounting: {},
  gyroNoise: 0,
  accelerometerNoise: 0,
  gyroBias: [0, 0, 0],
  accelerometerBias: [0, 0, 0],
  gyroLimit: Infinity,
  accelerometerLimit: Infinity,
  accelerationUnit: 'm/s²',
  timeOffset: 0,
  leadSeconds: MARGIN_SECONDS,
};

/** An uncalibrated MEMS part, such as those inside LiDARs. */
export const CHEAP_IMU: Imu = {
  ...PERFECT_IMU,
  gyroNoise: 0.003,
  accelerometerNoise: 0.03,
  gyroBias: [0.009, -0.012, 0.007],
  accelerometerBias: [-0.05, 0.04, 0.06],
};

/** What an IMU that is fixed to the simulation's LiDAR reads. `changes` apply to `CHEAP_IMU`. */
export function imuReadings(
  simulation: Simulation,
  changes: Partial<Imu> = {},
): SimulatedImuReading[] {
  const imu = { ...CHEAP_IMU, ...changes };
  const sensorFromImu = poseOfMounting(imu.mounting);
  const path: Path = (seconds) => compose(simulation.sensorPath(seconds), sensorFromImu);
  const random = new Random(-simulation.setup.seed);
  const read = (exact: Vector3, noise: number, limit: number) =>
    exact.map((value) => Math.min(Math.max(value + random.gaussian(noise), -limit), limit));
  const unit = imu.accelerationUnit === 'g' ? STANDARD_GRAVITY : 1;
  return readingTimes(simulation, imu.rateHz, imu.leadSeconds).map((seconds) => {
    const { turning, force } = feltAt(path, seconds);
    const rates = read(add(turning, imu.gyroBias), imu.gyroNoise, imu.gyroLimit);
    const biased = add(force, imu.accelerometerBias);
    const forces = read(biased, imu.accelerometerNoise, imu.accelerometerLimit);
    return {
      stampNs: simulation.stampAt(seconds + imu.timeOffset),
      angularVelocity: rates as Vector3,
      linearAcceleration: scale(forces, 1 / unit),
    };
  });
}

/** The angular velocity and the specific force in the moving frame, by central differences. */
function feltAt(path: Path, seconds: number): { turning: Vector3; force: Vector3 } {
  const step = DIFFERENCE_SECONDS;
  const [before, now, after] = [-step, 0, step].map((shift) => path(seconds + shift));
  const bend = subtract(add(before.translation, after.translation), scale(now.translation, 2));
  const inWorld = add(scale(bend, 1 / step ** 2), [0, 0, STANDARD_GRAVITY]);
  return {
    turning: scale(rotationLog(between(before, after).rotation), 1 / (2 * step)),
    force: rotate(transpose(now.rotation), inWorld),
  };
}
