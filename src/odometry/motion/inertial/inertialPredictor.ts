import { diagonal6 } from '../../../geometry/matrix6.js';
import { addTwists, between, compose, type Pose, type Twist } from '../../../geometry/pose.js';
import { rotate } from '../../../geometry/rotation.js';
import { scale, subtract, type Vector3 } from '../../../geometry/vector.js';
import { shiftAt } from '../../../geometry/vector6.js';
import { MAX_KNOTS } from '../../kernel/straightening.js';
import type { Fit } from '../../registration/fit.js';
import type { DeadReckoning } from '../deadReckoning.js';
import type { PoseHistory } from '../poseHistory.js';
import type { Prediction } from '../predictor.js';
import type { ImuStatus, SensorStatus } from '../readings.js';
import type { Sensor } from '../sensors.js';
import { ALIGNMENT_MEMORY } from './checks/alignment.js';
import { FirstSweep } from './checks/firstSweep.js';
import { firstUp, noiseOf, saturation } from './checks/imuChecks.js';
import { FilterSupervisor, type ScanSpan } from './filterSupervisor.js';
import type { InertialFilter, PoseMeasurement } from './inertialFilter.js';
import type { Vertical } from './levelling.js';
import { measurementOf } from './measurement.js';
import { gyroAlone, integrate, posesThrough, sensorPose, sensorTwist } from './strapdown.js';

type Motion = NonNullable<DeadReckoning['imu']>;

/** The standard deviation of a velocity, in m/s: at the first scan, and when taken from the last two. */
const VELOCITY_DEVIATION = { unknown: 10, measured: 0.5 };
/** Dead reckoning holds an open direction until its velocity is this uncertain, in m/s. */
const LARGEST_HELD_DEVIATION = 0.6;
/** With fewer readings in a sweep, the scan itself tells its path better. */
const LEAST_READINGS_IN_SWEEP = 1.8;
/** The last reading may stand for up to this many seconds of the time offset. */
const EXCUSED_OFFSET = 0.05;
/** So often at most is a bent map given up. */
const MOST_RENEWALS = 2;
/** The standard deviation of a map's first pose, in metres and radians. */
const FIRST_POSE = [5e-3, 5e-3, 5e-3, 1e-3, 1e-3, 1e-3];

/** Predicts the pose and the path through the sweep from an IMU, for as long as that is sound. */
export class InertialPredictor {
  /** Whether the map should be started anew, now that its first sweep could be deskewed better. */
  mapIsBent = false;
  private firstSweep?: FirstSweep;
  private renewals = 0;
  private readonly supervisor: FilterSupervisor;
  /** The scan at hand, the filter carried to it, and the sensor's velocity on the recorded path. */
  private scan: ScanSpan = { time: 0, duration: 0 };
  private carried?: { filter: InertialFilter; steady: Pose };
  private recordedTwist?: Twist;
  private fault?: SensorStatus;

  constructor(
    private readonly imu: Sensor,
    private readonly history: PoseHistory,
  ) {
    this.supervisor = new FilterSupervisor(imu);
  }

  /** The IMU's prediction, with `steady` as its fallback; or `steady`, if the IMU is set aside. */
  refine(steady: Prediction, duration: number): Prediction {
    const { supervisor } = this;
    const { log } = this.imu;
    supervisor.followMounting();
    const time = log.timeOf(steady.stampNs);
    if (time <= this.scan.time) {
      // The clock went back, so the readings no longer lead here from the last pose.
      supervisor.anchored = false;
      supervisor.alignment.clear();
    }
    this.scan = { time, duration };
    this.carried = this.recordedTwist = undefined;
    const last = supervisor.anchored ? supervisor.filter : undefined;
    const from = Math.min(this.now - duration / 2, last?.state.time ?? Infinity);
    this.fault = this.faultSince(from);
    if (this.fault || !last) return steady.afterGap ? this.deskewedByGyro(steady) : steady;

    const { angular, linear } = noiseOf(log, from, this.now, last.calibration.forceUnit);
    const { inflation, processNoise } = supervisor.noise;
    const density = { angular: angular * inflation, linear: linear * inflation };
    const filter = last.advanced(this.now, density);
    this.carried = { filter, steady: steady.pose };
    if (supervisor.verdict.state !== 'used') return steady;

    const { pose } = filter;
    const velocityDeviation = Math.sqrt(filter.covariance.trace('velocity'));
    const sure = velocityDeviation < LARGEST_HELD_DEVIATION;
    return {
      ...steady,
      pose,
      held: sure ? pose : { rotation: pose.rotation, translation: steady.held.translation },
      heldBy: sure ? 'imu' : undefined,
      velocityDeviation,
      processNoise,
      recorded: this.record(filter),
      fallback: steady,
    };
  }

  /** Returns the sensor's velocity at mid-sweep, if the fit's own is only a correction to it. */
  correct(fit: Fit, prediction: Prediction): Twist | undefined {
    const { scan, history, supervisor, recordedTwist } = this;
    const { poseInflation } = supervisor.noise;
    const measured = measurementOf(fit, prediction, history, scan.duration, poseInflation);
    const velocity = prediction.recorded && addTwists(recordedTwist!, fit.path.velocity);
    supervisor.anchored = false;
    this.learn(fit, prediction, measured);
    // Readings that are missing may only be stamped too early, which the examination finds.
    const isUnfit = this.fault?.state === 'saturated' || this.fault?.state === 'inconsistent';
    if (fit.open.length || isUnfit) supervisor.alignment.clear();
    else supervisor.examine(scan, fit.pose, !this.fault);
    if (!supervisor.anchored) {
      const { linear } = velocity ?? (prediction.deskew ? fit.path.velocity : history.twist);
      this.anchor(measured, rotate(fit.pose.rotation, linear), VELOCITY_DEVIATION.measured);
    }
    if (velocity && this.firstSweep?.provesBent(this.imu.log, scan.time, supervisor.timeOffset)) {
      this.mapIsBent = this.renewals++ < MOST_RENEWALS;
    }
    this.imu.log.forgetBefore(scan.time - ALIGNMENT_MEMORY);
    return velocity;
  }

  /** A map starts at the prediction. Returns the path through that sweep. */
  restart({ pose, fallback }: Prediction): Pose[] | undefined {
    const { supervisor } = this;
    const covariance = diagonal6(FIRST_POSE.map((deviation) => deviation ** 2));
    const measured = { pose, covariance, duration: this.scan.duration, unmeasured: [] };
    const velocity =
      fallback && this.carried
        ? this.carried.filter.state.velocity
        : rotate(pose.rotation, this.history.twist.linear);
    this.carried = undefined;
    supervisor.alignment.clear();
    // What the bent map taught is wrong too, but for the offset.
    if (this.mapIsBent) supervisor.startOver();
    this.mapIsBent = false;
    this.anchor(measured, velocity, VELOCITY_DEVIATION.unknown);
    const isSound = supervisor.anchored && supervisor.verdict.state === 'used';
    const path = isSound ? this.record(supervisor.filter!) : undefined;
    this.firstSweep = new FirstSweep(this.scan, supervisor.timeOffset, path !== undefined);
    return path;
  }

  firstUp(): Vector3 | undefined {
    return firstUp(this.imu, this.scan.time, this.scan.duration / 2);
  }

  /** Unknown while the IMU is set aside. */
  vertical(): Vertical | undefined {
    return this.isInUse ? this.supervisor.vertical : undefined;
  }

  /** The state `ahead` seconds after the scan at hand, unless the IMU is set aside. */
  reckoning(ahead: number): Motion | undefined {
    if (!this.isInUse) return undefined;
    // After a lost scan, only the carried filter has come this far.
    const { state, calibration } = this.carried?.filter ?? this.supervisor.filter!;
    return { state: integrate(state, state.time + ahead, this.imu.log, calibration), calibration };
  }

  /** The sensor's step in that time, if the readings show it. */
  stepAhead(ahead: number): Pose | undefined {
    const isShown = this.recordedTwist && !this.faultBetween(this.now, this.now + ahead);
    if (!isShown || !this.isInUse) return undefined;
    const [from, to] = [0, ahead].map((seconds) => this.reckoning(seconds)!);
    return between(sensorPose(from.state, from.calibration), sensorPose(to.state, to.calibration));
  }

  /** Whether it is mounted wrongly or reads in a wrong unit, and so has from the start. */
  get isFlawed(): boolean {
    return this.supervisor.alignment.flaw !== undefined;
  }

  status(): ImuStatus {
    const { verdict, calibration, timeOffset } = this.supervisor;
    return {
      ...(this.fault ?? verdict),
      gyroBias: [...calibration.gyroBias],
      accelerometerBias: [...calibration.accelerometerBias],
      timeOffset,
      accelerationUnit: calibration.forceUnit === 1 ? 'm/s²' : 'g',
    };
  }

  private get isInUse(): boolean {
    return this.supervisor.anchored && !this.fault && this.supervisor.verdict.state === 'used';
  }

  /** Mid-sweep, on the IMU's clock. */
  private get now(): number {
    return this.scan.time + this.supervisor.timeOffset;
  }

  /** A gap in scans and readings alike leaves the pose unknown, but not the turns within the sweep. */
  private deskewedByGyro(steady: Prediction): Prediction {
    const { filter, verdict } = this.supervisor;
    if (!filter || verdict.state !== 'used' || this.faultInSweep()) return steady;
    const { pose, previous, interval } = steady;
    const calibration = gyroAlone(filter.calibration);
    const velocity = scale(subtract(pose.translation, previous.translation), 1 / interval);
    const state = { ...compose(pose, calibration.sensorFromImu), velocity, time: this.now };
    const recorded = this.record({ state, calibration });
    return recorded ? { ...steady, recorded, fallback: steady } : steady;
  }

  /** Corrects the carried filter by the fit, and judges the IMU by how well it had predicted that. */
  private learn(fit: Fit, prediction: Prediction, measured: PoseMeasurement): void {
    const { carried, supervisor } = this;
    if (!carried) return;
    this.carried = undefined;
    const miss = between(carried.filter.pose, fit.pose);
    const surprise = carried.filter.correct(measured);
    // The first velocity of a map is a guess, with any predictor.
    if (this.history.age > 1) {
      const { noise, trust, verdict } = supervisor;
      noise.learnMiss(miss, prediction.interval);
      trust.compare({
        excess: shiftAt(fit.arm, miss) - shiftAt(fit.arm, between(carried.steady, fit.pose)),
        surprise: surprise * noise.poseInflation,
        overruled: verdict.state === 'used' && prediction.velocityDeviation === undefined,
      });
    }
    supervisor.conclude(carried.filter, surprise);
    const readings = this.imu.log.around(this.now - prediction.interval, this.now);
    this.fault = supervisor.trust.blameFreeze(readings);
  }

  /** Takes up the motion at this scan, if the readings cover its sweep. */
  private anchor(measured: PoseMeasurement, velocity: Vector3, deviation: number): void {
    this.supervisor.anchored = false;
    if (this.faultInSweep()) return;
    this.fault = this.supervisor.anchor(this.scan, measured, velocity, deviation) ?? this.fault;
  }

  private faultInSweep(): SensorStatus | undefined {
    return this.faultSince(this.now - this.scan.duration / 2);
  }

  /** What is wrong with the readings from `from` to the end of the sweep. */
  private faultSince(from: number): SensorStatus | undefined {
    return this.faultBetween(from, this.now + this.scan.duration / 2);
  }

  private faultBetween(from: number, to: number): SensorStatus | undefined {
    const { log } = this.imu;
    const readings = log.around(from, to);
    // Else an offset that was overestimated would ask for readings yet to come, and never be mended.
    const excused = Math.max(0, Math.min(this.supervisor.timeOffset, EXCUSED_OFFSET));
    return (
      log.fault(from, Math.max(to - excused, Math.min(to, log.newest))) ??
      saturation(readings, this.supervisor.calibration.forceUnit) ??
      this.supervisor.trust.freeze(readings)
    );
  }

  private record({ state, calibration }: Motion): Pose[] | undefined {
    const { duration } = this.scan;
    const { log } = this.imu;
    if (duration < LEAST_READINGS_IN_SWEEP * log.period) return undefined;
    this.recordedTwist = sensorTwist(state, log.at(state.time), calibration);
    return posesThrough(state, duration, MAX_KNOTS, log, calibration);
  }
}
