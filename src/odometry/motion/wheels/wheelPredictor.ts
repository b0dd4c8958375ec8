import { between, compose, invert, poseLog, type Pose } from '../../../geometry/pose.js';
import { RADIANS_PER_DEGREE, rotationExp } from '../../../geometry/rotation.js';
import { dot, norm, scale, subtract } from '../../../geometry/vector.js';
import { dot6, vectorOfStep } from '../../../geometry/vector6.js';
import type { Fit } from '../../registration/fit.js';
import type { Prediction } from '../predictor.js';
import { USED, type SensorStatus, type WheelStatus } from '../readings.js';
import type { Sensor } from '../sensors.js';
import { rolled, type WheelCalibration } from './rolling.js';
import { WheelScale } from './wheelScale.js';
import { WheelSteering } from './wheelSteering.js';

/** Wheels slip when they miss a step by this many metres or radians, plus this share of it. */
const SLIP = {
  linear: { least: 0.025, share: 0.25, shareUnlearnt: 0.6 },
  angular: { least: 0.02, share: 0.6 },
};
/** They return after agreeing with the scans for this many seconds. */
const RECOVERY = 0.5;
/** Steps of the right length in another direction, for this many metres, are a wrong mounting. */
const ASKEW = { angle: 20 * RADIANS_PER_DEGREE, lengthFactor: 1.5, metres: 0.5 };
/** Shorter steps, in metres, have no direction that a scan could tell. */
const LEAST_STEP = 0.01;
/** The wheels may differ from the IMU's velocity by this many of its deviations. */
const INERTIAL_DEVIATIONS = 3;
/** Across a longer gap, in seconds, the wheels predict better than constant velocity. */
const LONG_INTERVAL = 0.35;

const SLIPPING: SensorStatus = {
  state: 'inconsistent',
  message: 'the wheels slip, or their readings contradict the scans',
};

/**
 * Carries the pose along open directions by wheel odometry. Registration still starts from the
 * other predictions, so slip cannot move a direction that the scan fixes.
 */
export class WheelPredictor {
  private readonly scale = new WheelScale();
  private readonly steering = new WheelSteering();
  private fault?: SensorStatus;
  private misaligned?: SensorStatus;
  /** Metres driven askew, less those driven as reported. */
  private askew = 0;
  private secondsToRecover = 0;
  /** The scan at hand: its span on the log's clock, and the sensor's step by the wheels. */
  private scan?: { from: number; to: number; step: Pose };

  constructor(private readonly wheels: Sensor) {}

  get calibration(): WheelCalibration {
    const { gain, pull } = this.steering;
    return { sensorFromBase: this.wheels.mounting, scale: this.scale.value, gain, pull };
  }

  refine(prediction: Prediction): Prediction {
    const { log } = this.wheels;
    const { previous, interval, heldBy, velocityDeviation = 0 } = prediction;
    const to = log.timeOf(prediction.stampNs);
    const from = to - interval;
    this.fault = log.fault(from, to);
    this.scan = undefined;
    if (this.fault) return prediction;
    const step = rolled(log, from, to, this.calibration);
    this.scan = { from, to, step };
    const pose = compose(previous, step);

    if (heldBy === 'imu' && prediction.holding) {
      // No scan can tell slip along an open direction, but the IMU can.
      const gap = norm(subtract(pose.translation, prediction.pose.translation));
      const allowed = SLIP.linear.least + INERTIAL_DEVIATIONS * velocityDeviation * interval;
      if (gap > allowed) this.secondsToRecover = RECOVERY;
    }
    if (this.status().state !== 'used') return prediction;
    const held = { ...prediction, held: pose, heldBy: 'wheels' as const };
    const fallback = { ...(prediction.fallback ?? prediction), held: pose, heldBy: held.heldBy };
    if (prediction.velocityDeviation !== undefined) {
      const turned = { rotation: prediction.pose.rotation, translation: pose.translation };
      return { ...held, held: turned, fallback };
    }
    return interval > LONG_INTERVAL ? { ...held, pose, fallback } : held;
  }

  correct(fit: Fit, { previous, interval }: Prediction): void {
    if (!this.scan) return;
    const { from, to, step } = this.scan;
    const { log, mounting } = this.wheels;
    const atBase = (sensorStep: Pose) =>
      poseLog(compose(compose(invert(mounting), sensorStep), mounting));
    const reported = atBase(step);
    const measured = atBase(
      compose(step, fixedPart(between(compose(previous, step), fit.pose), fit)),
    );

    const share = this.scale.isLearnt ? SLIP.linear.share : SLIP.linear.shareUnlearnt;
    const length = Math.max(norm(reported.linear), norm(measured.linear));
    const rolls =
      norm(subtract(reported.linear, measured.linear)) < SLIP.linear.least + share * length;
    const [turn, trueTurn] = [reported.angular[2], measured.angular[2]];
    const turnAllowed =
      SLIP.angular.least + SLIP.angular.share * Math.max(Math.abs(turn), Math.abs(trueTurn));
    const steers = Math.abs(turn - trueTurn) < turnAllowed;
    this.secondsToRecover = rolls && steers ? this.secondsToRecover - interval : RECOVERY;

    if (!fit.open.length) {
      const raw = log.mean(from, to);
      const distance = norm(raw.linear) * interval;
      this.judgeDirection(reported.linear, measured.linear);
      if (distance > LEAST_STEP / 10 && !this.misaligned) {
        this.scale.add(distance, dot(measured.linear, scale(raw.linear, interval / distance)));
      }
      if (rolls && steers)
        this.steering.add(raw.angular[2] * interval, raw.linear[0] * interval, trueTurn);
    }
    log.forgetBefore(from);
  }

  status(): WheelStatus {
    const slipping = this.secondsToRecover > 0 ? SLIPPING : USED;
    return { ...(this.fault ?? this.misaligned ?? slipping), scale: this.scale.value };
  }

  private judgeDirection(reported: number[], measured: number[]): void {
    const [a, b] = [norm(reported), norm(measured)];
    if (Math.min(a, b) < LEAST_STEP || Math.max(a / b, b / a) > ASKEW.lengthFactor) return;
    const angle = Math.acos(Math.max(-1, Math.min(1, dot(reported, measured) / (a * b))));
    const isAskew = angle > ASKEW.angle;
    this.askew = Math.max(0, Math.min(ASKEW.metres, this.askew + (isAskew ? b : -b)));
    if (this.askew === 0) this.misaligned = undefined;
    if (this.askew < ASKEW.metres) return;
    const degrees = Math.round(angle / RADIANS_PER_DEGREE);
    const message = `the mounting is wrong: the robot moves ${degrees}° off the way that the wheels report`;
    this.misaligned = { state: 'misaligned', message };
  }
}

/** A step, without what it holds of the fit's open directions. */
function fixedPart(step: Pose, { open }: Fit): Pose {
  let vector = vectorOfStep(step);
  for (const { eigenvector, step: direction } of open) {
    const amount = dot6(eigenvector, vector);
    vector = vector.map((part, k) => part - amount * direction[k]);
  }
  return { rotation: rotationExp(vector.slice(3)), translation: [vector[0], vector[1], vector[2]] };
}
