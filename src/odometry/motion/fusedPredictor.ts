import type { Pose } from '../../geometry/pose.js';
import type { Fit } from '../registration/fit.js';
import { ConstantVelocity } from './constantVelocity.js';
import type { DeadReckoning } from './deadReckoning.js';
import { InertialPredictor } from './inertial/inertialPredictor.js';
import { Levelling } from './inertial/levelling.js';
import type { PoseHistory } from './poseHistory.js';
import type { Prediction, Predictor } from './predictor.js';
import type { ImuStatus, WheelStatus } from './readings.js';
import type { Sensors } from './sensors.js';
import { WheelPredictor } from './wheels/wheelPredictor.js';

/**
 * Predicts with the best that the robot has. Constant velocity is the ground; the IMU replaces it
 * while it is sound, and the wheels then say where open directions are held.
 */
export class FusedPredictor implements Predictor {
  private readonly inertial: InertialPredictor;
  private readonly wheeled: WheelPredictor;
  readonly levelling = new Levelling();
  private readonly steady: ConstantVelocity;
  /** Scans so far. */
  private scans = 0;

  constructor(
    private readonly history: PoseHistory,
    private readonly sensors: Sensors,
  ) {
    this.steady = new ConstantVelocity(history);
    this.inertial = new InertialPredictor(sensors.imu, history);
    this.wheeled = new WheelPredictor(sensors.wheels);
  }

  predict(stampNs: bigint, duration: number): Prediction {
    const { imu, wheels } = this.sensors;
    const steady = this.steady.predict(stampNs, duration);
    // Nothing leads up to the first scan.
    if (this.scans++ === 0) steady.interval = 0;
    const inertial = imu.present ? this.inertial.refine(steady, duration) : steady;
    return wheels.present ? this.wheeled.refine(inertial) : inertial;
  }

  correct(fit: Fit, prediction: Prediction): void {
    const { imu, wheels } = this.sensors;
    const velocity = imu.present ? this.inertial.correct(fit, prediction) : undefined;
    if (wheels.present) this.wheeled.correct(fit, prediction);
    this.steady.correct(velocity ? { ...fit, path: { ...fit.path, velocity } } : fit, prediction);
  }

  /** A map starts at the prediction. Returns the sensor's path through that sweep, if recorded. */
  restart(prediction: Prediction): Pose[] | undefined {
    return this.sensors.imu.present ? this.inertial.restart(prediction) : undefined;
  }

  /** Whether the IMU has shown that the map's first scan was deskewed wrongly. */
  get mapIsBent(): boolean {
    return this.inertial.mapIsBent;
  }

  /** The odom frame after a cloud, `interval` seconds after the last: level, and then kept so. */
  level(odomFromMap: Pose, mapFromSensor: Pose, interval: number): Pose {
    const { imu, upright: byBase } = this.sensors;
    const { inertial, levelling } = this;
    if (!imu.present && !byBase) return odomFromMap;
    if (this.scans === 1) return levelling.start(odomFromMap, inertial.firstUp(), byBase);
    const evidence = { vertical: inertial.vertical(), byBase, mistaken: inertial.isFlawed };
    return levelling.follow(odomFromMap, mapFromSensor, Math.max(0, interval), evidence);
  }

  /** The sensor's step in the seconds after the last scan, if a sound IMU has recorded it. */
  stepAhead(ahead: number): Pose | undefined {
    return this.inertial.stepAhead(ahead);
  }

  /** What carries a pose on from `ahead` seconds after the last scan, of each sound sensor. */
  reckoning(ahead: number): Pick<DeadReckoning, 'imu' | 'wheels'> {
    const { wheels } = this.status();
    return {
      imu: this.inertial.reckoning(ahead),
      wheels: wheels?.state === 'used' ? this.wheeled.calibration : undefined,
    };
  }

  /** Of each sensor that there is, as of the last scan. */
  status(): { imu?: ImuStatus; wheels?: WheelStatus } {
    return {
      ...(this.sensors.imu.present && { imu: this.inertial.status() }),
      ...(this.sensors.wheels.present && { wheels: this.wheeled.status() }),
    };
  }
}
