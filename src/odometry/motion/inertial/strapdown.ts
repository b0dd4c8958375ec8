// Dead reckoning with an IMU: Ṙ = R·[ω]×, v̇ = R·f + g, ṗ = v.
import { compose, invert, type Pose, type Twist } from '../../../geometry/pose.js';
import { multiply, rotate, rotationExp, transpose } from '../../../geometry/rotation.js';
import { add, cross, scale, subtract, type Vector3 } from '../../../geometry/vector.js';
import type { Rates, ReadingLog } from '../readingLog.js';

export const STANDARD_GRAVITY = 9.80665;

/** The IMU's pose and velocity in the map, at a time on the IMU's clock. */
export interface Kinematics extends Pose {
  velocity: Vector3;
  time: number;
}

/** What turns readings into motion of the sensor. */
export interface Calibration {
  sensorFromImu: Pose;
  gyroBias: Vector3;
  gyroScale: Vector3;
  accelerometerBias: Vector3;
  /** The m/s² in one unit of the accelerometer. */
  forceUnit: number;
  /** In the map's frame; it points down. */
  gravity: Vector3;
  /** The seconds by which the IMU's stamps are late. */
  timeOffset: number;
}

/** A perfect IMU that reads m/s², where there is no gravity. */
export function nominalCalibration(sensorFromImu: Pose): Calibration {
  return {
    sensorFromImu,
    gyroBias: [0, 0, 0],
    gyroScale: [1, 1, 1],
    accelerometerBias: [0, 0, 0],
    forceUnit: 1,
    gravity: [0, 0, 0],
    timeOffset: 0,
  };
}

/** Leaves the accelerometer out, so that the IMU turns as it reads and keeps its velocity. */
export function gyroAlone(calibration: Calibration): Calibration {
  return { ...calibration, forceUnit: 0, accelerometerBias: [0, 0, 0], gravity: [0, 0, 0] };
}

function turningRate({ angular }: Rates, { gyroBias, gyroScale }: Calibration): Vector3 {
  return [
    angular[0] * gyroScale[0] - gyroBias[0],
    angular[1] * gyroScale[1] - gyroBias[1],
    angular[2] * gyroScale[2] - gyroBias[2],
  ];
}

/** Carries the state through the readings to `time`, forwards or backwards. */
export function integrate(
  start: Kinematics,
  time: number,
  log: ReadingLog,
  calibration: Calibration,
): Kinematics {
  let { rotation, translation, velocity } = start;
  log.walk(start.time, time, (mean, seconds) => {
    const force = subtract(
      scale(mean.linear, calibration.forceUnit),
      calibration.accelerometerBias,
    );
    const halfTurn = rotationExp(scale(turningRate(mean, calibration), seconds / 2));
    const midway = multiply(rotation, halfTurn);
    const halfGain = scale(add(rotate(midway, force), calibration.gravity), seconds / 2);
    velocity = add(velocity, halfGain);
    translation = add(translation, scale(velocity, seconds));
    velocity = add(velocity, halfGain);
    rotation = multiply(midway, halfTurn);
  });
  return { rotation, translation, velocity, time };
}

/** mapFromSensor */
export function sensorPose(state: Kinematics, { sensorFromImu }: Calibration): Pose {
  return compose(state, invert(sensorFromImu));
}

/** The sensor's velocity in its own frame, while the IMU reads `rates`. */
export function sensorTwist(state: Kinematics, rates: Rates, calibration: Calibration): Twist {
  const { rotation, translation: lever } = calibration.sensorFromImu;
  const angular = rotate(rotation, turningRate(rates, calibration));
  const atImu = rotate(rotation, rotate(transpose(state.rotation), state.velocity));
  return { linear: subtract(atImu, cross(angular, lever)), angular };
}

/** The most seconds between two knots of a sweep: fine enough for vibration of 50 Hz. */
const KNOT_SPACING = 0.002;

/** Where the sensor was at even steps through a sweep, seen from the `state` at its middle. */
export function posesThrough(
  state: Kinematics,
  duration: number,
  most: number,
  log: ReadingLog,
  calibration: Calibration,
): Pose[] {
  const eachWay = Math.min(Math.ceil(duration / 2 / KNOT_SPACING), Math.floor((most - 1) / 2));
  const imuFromSensor = invert(calibration.sensorFromImu);
  const middleFromMap = invert(compose(state, imuFromSensor));
  const middle = { ...compose(middleFromMap, state), time: state.time };
  const seen = { ...calibration, gravity: rotate(middleFromMap.rotation, calibration.gravity) };
  const states = new Array<Kinematics>(2 * eachWay + 1);
  states[eachWay] = { ...middle, velocity: rotate(middleFromMap.rotation, state.velocity) };
  for (let k = 1; k <= eachWay; k++) {
    const seconds = (k * duration) / 2 / eachWay;
    states[eachWay + k] = integrate(states[eachWay + k - 1], state.time + seconds, log, seen);
    states[eachWay - k] = integrate(states[eachWay - k + 1], state.time - seconds, log, seen);
  }
  return states.map((each) => compose(each, imuFromSensor));
}
