import type { Matrix6 } from '../../../geometry/matrix6.js';
import { between, compose, orthonormalize, type Pose } from '../../../geometry/pose.js';
import {
  multiply,
  rotate,
  rotationExp,
  transpose,
  type Matrix3,
} from '../../../geometry/rotation.js';
import { symmetricEigen } from '../../../geometry/symmetricEigen.js';
import {
  add,
  cross,
  mix,
  norm,
  normalize,
  scale,
  subtract,
  type Vector3,
} from '../../../geometry/vector.js';
import { dot6, vectorOfStep, vectorOfTwist, type Vector6 } from '../../../geometry/vector6.js';
import type { ReadingLog } from '../readingLog.js';
import { spreadOf } from './checks/bestRotation.js';
import { ERROR, ERROR_SIZE, ErrorCovariance, type ErrorName } from './errorCovariance.js';
import type { NoiseDensity } from './checks/imuChecks.js';
import {
  integrate,
  sensorPose,
  sensorTwist,
  STANDARD_GRAVITY,
  type Calibration,
  type Kinematics,
} from './strapdown.js';

/** What a cheap MEMS part, mounted with a ruler, may be off by at the start; SI units. */
const PRIOR = {
  gravity: 2.5,
  gyroBias: 0.03,
  gyroScale: 0.01,
  accelerometerBias: 0.1,
  mountingTurn: 0.015,
  mountingShift: 0.03,
  timeOffset: 0.05,
} satisfies Partial<Record<ErrorName, number>>;
/** How far each may wander in a second. */
const WANDER = { gyroBias: 1e-4, accelerometerBias: 1e-3, timeOffset: 1e-4 };
/** The map itself tilts as it grows, so gravity wanders in it: radians in a metre. */
const MAP_TILT = 3e-4;
/** How far gravity varies over the Earth, in m/s², and a tilt that changes its length by less. */
const GRAVITY = { deviation: 0.02, closeTilt: 0.025 };
/** The covariance takes steps of at most this many seconds, however fast the readings come. */
const COVARIANCE_STEP = 0.025;
/** A deviation so large, in metres or radians, that the next measurement alone decides. */
const UNKNOWN = 3;

/** The share of a wrong path's error that shows in the pose, and the metres that a radian of it makes. */
const PATH_SHARE = 0.5;
const PATH_ARM = 3;

/** A registered pose, as a measurement. */
export interface PoseMeasurement {
  /** mapFromSensor */
  pose: Pose;
  /** Of a small step in the sensor's frame. */
  covariance: Matrix6;
  /** The seconds over which the scan was taken. */
  duration: number;
  /** Steps along which the pose only repeats the filter's own prediction. */
  unmeasured: Vector6[];
}

/**
 * An error-state Kalman filter that the IMU drives and registered poses correct. Beside the motion
 * it estimates gravity, both biases, the gyro's scale, the mounting and the time offset.
 */
export class InertialFilter {
  private constructor(
    private readonly log: ReadingLog,
    public state: Kinematics,
    public calibration: Calibration,
    readonly covariance: ErrorCovariance,
  ) {}

  /** A filter that has yet to be anchored. */
  static start(log: ReadingLog, calibration: Calibration): InertialFilter {
    const state = { ...calibration.sensorFromImu, velocity: [0, 0, 0] as Vector3, time: 0 };
    const filter = new InertialFilter(log, state, calibration, new ErrorCovariance());
    for (const [name, deviation] of Object.entries(PRIOR)) {
      filter.covariance.reset(name as ErrorName, deviation);
    }
    return filter;
  }

  /** mapFromSensor */
  get pose(): Pose {
    return sensorPose(this.state, this.calibration);
  }

  /** Takes up the motion anew at `time`, and keeps the calibration. */
  anchor(measured: PoseMeasurement, time: number, velocity: Vector3, deviation: number): void {
    this.state = { ...compose(measured.pose, this.calibration.sensorFromImu), velocity, time };
    this.covariance.reset('position', UNKNOWN);
    this.covariance.reset('attitude', UNKNOWN);
    this.covariance.reset('velocity', deviation);
    this.correct(measured);
  }

  copy(): InertialFilter {
    return new InertialFilter(this.log, this.state, this.calibration, this.covariance.copy());
  }

  /** A copy, carried through the readings to `time`. */
  advanced(time: number, noise: NoiseDensity): InertialFilter {
    const { state } = this;
    const next = this.copy();
    const steps = Math.ceil((time - state.time) / COVARIANCE_STEP);
    for (let k = 1; k <= steps; k++) {
      next.step(state.time + ((time - state.time) * k) / steps, noise);
    }
    return next;
  }

  /** Returns the mean squared innovation in units of its variance: about 1 when all is well. */
  correct({ pose, covariance, duration, unmeasured }: PoseMeasurement): number {
    const predicted = this.pose;
    for (const step of unmeasured) {
      // The map has followed the prediction there, so the pose says nothing of the other errors.
      this.covariance.addNoiseAlong('position', rotate(pose.rotation, step), UNKNOWN ** 2);
      this.covariance.addNoiseAlong('attitude', rotate(pose.rotation, step.slice(3)), UNKNOWN ** 2);
    }
    const innovation = vectorOfStep(between(predicted, pose));
    const twist = this.meanTwist(duration);
    const error = new Float64Array(ERROR_SIZE);
    let surprise = 0;
    // Along the covariance's eigenvectors the six measurements are independent.
    for (const { value, vector } of symmetricEigen(this.withPathError(covariance, duration), 6)) {
      const row = this.measurementRow(vector, predicted.rotation, twist);
      surprise += this.covariance.measure(row, dot6(vector, innovation), value, error) / 6;
    }
    this.apply(error);
    this.holdGravity();
    return surprise;
  }

  /** Noise that was underestimated by `factor` has made the calibration seem surer by as much. */
  widenCalibration(factor: number): void {
    for (const [name, deviation] of Object.entries(PRIOR)) {
      this.covariance.widen(name as ErrorName, factor, deviation);
    }
  }

  /** The standard deviation of gravity's direction, in radians. */
  get tiltDeviation(): number {
    const { covariance, calibration } = this;
    const along = covariance.varianceAlong('gravity', normalize(calibration.gravity));
    return Math.sqrt(Math.max(0, covariance.trace('gravity') - along) / 2) / STANDARD_GRAVITY;
  }

  /**
   * Gravity is a free vector, in which the model is linear however wrong the first guess was. Its
   * known length is brought in once its direction is close, and again whenever it has wandered.
   */
  private holdGravity(): void {
    const { covariance, calibration } = this;
    const down = normalize(calibration.gravity);
    const loose = covariance.varianceAlong('gravity', down) > 2 * GRAVITY.deviation ** 2;
    if (!loose || this.tiltDeviation > GRAVITY.closeTilt) return;
    const [row, error] = [new Float64Array(ERROR_SIZE), new Float64Array(ERROR_SIZE)];
    row.set(down, ERROR.gravity);
    const lack = STANDARD_GRAVITY - norm(calibration.gravity);
    covariance.measure(row, lack, GRAVITY.deviation ** 2, error);
    this.apply(error);
  }

  private step(time: number, noise: NoiseDensity): void {
    const { state: before, calibration, covariance } = this;
    const after = (this.state = integrate(before, time, this.log, calibration));
    const seconds = time - before.time;
    const push = subtract(
      subtract(after.velocity, before.velocity),
      scale(calibration.gravity, seconds),
    );
    const rate = this.log.mean(before.time, time).angular;
    /** −∫ R dt */
    const lost = before.rotation.map((value, k) => (-seconds * (value + after.rotation[k])) / 2);
    const half = [seconds / 2, 0, 0, 0, seconds / 2, 0, 0, 0, seconds / 2];

    covariance.couple('position', 'velocity', half);
    covariance.couple('velocity', 'attitude', turnOf(push));
    covariance.couple(
      'velocity',
      'gravity',
      half.map((value) => 2 * value),
    );
    covariance.couple('velocity', 'accelerometerBias', lost);
    covariance.couple('attitude', 'gyroBias', lost);
    const scaled = lost.map((value, k) => -value * rate[k % 3]);
    covariance.couple('attitude', 'gyroScale', scaled);
    covariance.addNoise('velocity', noise.linear * seconds);
    covariance.addNoise('attitude', noise.angular * seconds);
    covariance.couple('position', 'velocity', half);

    for (const [name, deviation] of Object.entries(WANDER)) {
      covariance.addNoise(name as ErrorName, deviation ** 2 * seconds);
    }
    const metres = Math.hypot(...mix(before.velocity, after.velocity, 0.5)) * seconds;
    covariance.addNoise('gravity', (STANDARD_GRAVITY * MAP_TILT) ** 2 * metres);
  }

  /** While the time offset is uncertain, so is the path by which the scan was deskewed. */
  private withPathError(covariance: Matrix6, duration: number): Matrix6 {
    const { log, state } = this;
    const samples = log.around(state.time - duration / 2, state.time + duration / 2);
    const rates = duration ? samples.map(({ angular }) => angular) : [];
    const variance = PATH_SHARE ** 2 * this.covariance.trace('timeOffset') * spreadOf(rates) ** 2;
    return covariance.map(
      (value, k) => value + (k % 7 ? 0 : variance * (k < 21 ? PATH_ARM ** 2 : 1)),
    );
  }

  /** A registration averages over its sweep, so an error in time shows by the mean velocity. */
  private meanTwist(duration: number): Vector6 {
    const { log, state } = this;
    const half = duration / 2;
    const rates = half ? log.mean(state.time - half, state.time + half) : log.at(state.time);
    return vectorOfTwist(sensorTwist(state, rates, this.calibration));
  }

  /** How each error moves the sensor's pose along `direction`, a step in the sensor's frame. */
  private measurementRow(direction: Vector6, mapFromSensor: Matrix3, twist: Vector6): Float64Array {
    const lever = this.calibration.sensorFromImu.translation;
    // A turn δ about the IMU also shifts the sensor, by lever × δ.
    const turn = add(direction.slice(3), cross(direction, lever));
    const row = new Float64Array(ERROR_SIZE);
    row.set(rotate(mapFromSensor, direction), ERROR.position);
    row.set(rotate(mapFromSensor, turn), ERROR.attitude);
    row.set(scale(turn, -1), ERROR.mountingTurn);
    row.set(scale(direction, -1), ERROR.mountingShift);
    row[ERROR.timeOffset] = dot6(direction, twist);
    return row;
  }

  private apply(error: Float64Array): void {
    const { state, calibration } = this;
    const part = (name: ErrorName) => error.subarray(ERROR[name], ERROR[name] + 3);
    const moved = ({ rotation, translation }: Pose, turn: ErrorName, shift: ErrorName): Pose =>
      orthonormalize({
        rotation: multiply(rotationExp(part(turn)), rotation),
        translation: add(translation, part(shift)),
      });
    const velocity = add(state.velocity, part('velocity'));
    this.state = { ...moved(state, 'attitude', 'position'), velocity, time: state.time };
    this.calibration = {
      sensorFromImu: moved(calibration.sensorFromImu, 'mountingTurn', 'mountingShift'),
      gyroBias: add(calibration.gyroBias, part('gyroBias')),
      gyroScale: add(calibration.gyroScale, part('gyroScale')),
      accelerometerBias: add(calibration.accelerometerBias, part('accelerometerBias')),
      forceUnit: calibration.forceUnit,
      gravity: add(calibration.gravity, part('gravity')),
      timeOffset: calibration.timeOffset + error[ERROR.timeOffset],
    };
  }
}

/** The matrix of δ ↦ δ × v: what a small turn δ does to v. */
function turnOf([x, y, z]: Vector3): Matrix3 {
  return transpose([0, -z, y, z, 0, -x, -y, x, 0]);
}
