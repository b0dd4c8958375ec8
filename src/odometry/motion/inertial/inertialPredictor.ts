import { diagonal6 } from '../../../geometry/matrix6.js';
import { addTwists, between, type Pose, type Twist } from '../../../geometry/pose.js';
import { rotate } from '../../../geometry/rotation.js';
import { normalize, scale, type Vector3 } from '../../../geometry/vector.js';
import { shiftAt } from '../../../geometry/vector6.js';
import { MAX_KNOTS } from '../../kernel/straightening.js';
import type { Fit } from '../../registration/fit.js';
import type { DeadReckoning } from '../deadReckoning.js';
import type { PoseHistory } from '../poseHistory.js';
import type { Prediction } from '../predictor.js';
import type { ImuStatus, SensorStatus } from '../readings.js';
import type { Sensor } from '../sensors.js';
import { AdaptiveNoise } from './adaptiveNoise.js';
import { Alignment, ALIGNMENT_MEMORY } from './checks/alignment.js';
import { FirstSweep } from './checks/firstSweep.js';
import { noiseOf, saturation, weigh, type Weight } from './checks/imuChecks.js';
import { ImuTrust } from './checks/imuTrust.js';
import { InertialFilter, type PoseMeasurement } from './inertialFilter.js';
import type { Vertical } from './levelling.js';
import { measurementOf } from './measurement.js';
import { nominalCalibration, posesThrough, sensorTwist, STANDARD_GRAVITY } from './strapdown.js';

/** The standard deviation of a velocity, in m/s: at the first scan, and when taken from the last two. */
const VELOCITY_DEVIATION = { unknown: 10, measured: 0.5 };
/** Dead reckoning holds an open direction until its velocity is this uncertain, in m/s. */
const LARGEST_HELD_DEVIATION = 0.6;
/** A squared innovation over this many variances is a fault, and teaches the filter nothing. */
const OUTLIER = 25;
/** After this many such scans in a row, the calibration is found anew. */
const OUTLIERS_TO_RESTART = 4;
/** Up to this inflation of the noise all is well, and beyond the next gravity is not believed. */
const CALM_INFLATION = 2;
const SOUND_INFLATION = 20;
/** With fewer readings in a sweep, the scan itself tells its path better. */
const LEAST_READINGS_IN_SWEEP = 1.8;
/** While all is well, the mounting and the clock are examined once in this many scans. */
const EXAMINATION_INTERVAL = { usual: 10, suspect: 3 };
/** An accelerometer with gravity taken out passes for one in g now and then, but not for so long. */
const SCANS_AFTER_NO_GRAVITY = 50;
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
  /** As of the last accepted scan if `anchored`; else only its calibration holds. */
  private filter?: InertialFilter;
  private anchored = false;
  private mounting?: Pose;
  private timeOffset = 0;
  /** What was known when the readings last agreed well with the scans. */
  private sound: { filter?: InertialFilter; timeOffset: number } = { timeOffset: 0 };
  /** The scan at hand: its time on the log's clock, and the filter carried to it. */
  private scan = { time: 0, duration: 0 };
  private carried?: { filter: InertialFilter; steady: Pose };
  private fault?: SensorStatus;
  private trust = new ImuTrust();
  private alignment: Alignment;
  private scansUnexamined = 0;
  private outliers = 0;
  private scansToLevel = 0;
  private readonly noise = new AdaptiveNoise();

  constructor(
    private readonly imu: Sensor,
    private readonly history: PoseHistory,
  ) {
    this.alignment = new Alignment(imu.log);
  }

  /** The IMU's prediction, with `steady` as its fallback; or `steady`, if the IMU is set aside. */
  refine(steady: Prediction, duration: number): Prediction {
    const { log, mounting } = this.imu;
    if (mounting !== this.mounting) {
      this.mounting = mounting;
      this.alignment = new Alignment(log);
      this.startOver(this.timeOffset);
    }
    const time = log.timeOf(steady.stampNs);
    if (time <= this.scan.time) {
      // The clock went back, so the readings no longer lead here from the last pose.
      this.anchored = false;
      this.alignment.clear();
    }
    this.scan = { time, duration };
    this.carried = undefined;
    const now = time + this.timeOffset;
    const from = Math.min(now - duration / 2, this.anchored ? this.filter!.state.time : now);
    this.fault = this.faultSince(from);
    if (this.fault || !this.anchored || !this.filter) return steady;

    const { angular, linear } = noiseOf(log, from, now, this.filter.calibration.forceUnit);
    const { inflation, processNoise } = this.noise;
    const density = { angular: angular * inflation, linear: linear * inflation };
    const filter = this.filter.advanced(now, density);
    this.carried = { filter, steady: steady.pose };
    if (this.verdict.state !== 'used') return steady;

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
      recorded: this.pathOf(filter),
      fallback: steady,
    };
  }

  /** Returns the sensor's velocity at mid-sweep, if the fit's own is only a correction to it. */
  correct(fit: Fit, prediction: Prediction): Twist | undefined {
    const { carried, scan, history, noise } = this;
    this.carried = undefined;
    const measured = measurementOf(fit, prediction, history, scan.duration, noise.poseInflation);
    const velocity =
      carried && prediction.recorded && addTwists(this.twistOf(carried.filter), fit.path.velocity);
    this.anchored = false;
    if (carried) {
      const miss = between(carried.filter.pose, fit.pose);
      const surprise = carried.filter.correct(measured);
      // The first velocity of a map is a guess, with any predictor.
      if (history.age > 1) {
        this.scansToLevel--;
        noise.learnMiss(miss, prediction.interval);
        this.trust.compare({
          excess: shiftAt(fit.arm, miss) - shiftAt(fit.arm, between(carried.steady, fit.pose)),
          surprise: surprise * noise.poseInflation,
          overruled: this.verdict.state === 'used' && prediction.velocityDeviation === undefined,
        });
      }
      this.conclude(carried.filter, surprise);
    }
    // Readings that are missing may only be stamped too early, which the examination finds.
    if (fit.open.length || this.fault?.state === 'saturated') this.alignment.clear();
    else this.examine(fit.pose);
    if (!this.anchored) {
      const { linear } = velocity ?? (prediction.deskew ? fit.path.velocity : history.twist);
      this.anchor(measured, rotate(fit.pose.rotation, linear), VELOCITY_DEVIATION.measured);
    }
    if (velocity && this.firstSweep?.provesBent(this.imu.log, scan.time, this.timeOffset)) {
      this.mapIsBent = this.renewals++ < MOST_RENEWALS;
    }
    this.imu.log.forgetBefore(scan.time - ALIGNMENT_MEMORY);
    return velocity;
  }

  /** A map starts at the prediction. Returns the path through that sweep. */
  restart({ pose, fallback }: Prediction): Pose[] | undefined {
    const covariance = diagonal6(FIRST_POSE.map((deviation) => deviation ** 2));
    const measured = { pose, covariance, duration: this.scan.duration, unmeasured: [] };
    const velocity =
      fallback && this.carried
        ? this.carried.filter.state.velocity
        : rotate(pose.rotation, this.history.twist.linear);
    this.carried = undefined;
    this.alignment.clear();
    // What the bent map taught is wrong too, but for the offset.
    if (this.mapIsBent) this.startOver(this.timeOffset);
    this.mapIsBent = false;
    this.anchor(measured, velocity, VELOCITY_DEVIATION.unknown);
    const isSound = this.anchored && this.verdict.state === 'used';
    const path = isSound ? this.pathOf(this.filter!) : undefined;
    this.firstSweep = new FirstSweep(this.scan, this.timeOffset, path !== undefined);
    return path;
  }

  /** Which way is up at the first scan, by the accelerometer alone, in the sensor's frame. */
  firstUp(): Vector3 | undefined {
    const { log } = this.imu;
    const { time, duration } = this.scan;
    // A recording's first reading often comes a little after its first sweep began.
    const near = Math.max(log.oldest, Math.min(log.newest, time));
    if (!(Math.abs(near - time) <= duration / 2 + log.period)) return undefined;
    const weight = weigh(this.imu, near, duration / 2);
    return 'up' in weight ? weight.up : undefined;
  }

  /** Unknown while the IMU is set aside. */
  vertical(): Vertical | undefined {
    const { filter } = this;
    if (!filter || !this.anchored || this.status().state !== 'used') return undefined;
    if (this.noise.inflation > SOUND_INFLATION || this.scansToLevel > 0) return undefined;
    return {
      up: normalize(scale(filter.calibration.gravity, -1)),
      deviation: filter.tiltDeviation,
      confirmed: this.alignment.confirmsVertical,
    };
  }

  /** The state at the scan at hand, unless the IMU is set aside. */
  reckoning(): DeadReckoning['imu'] {
    // After a lost scan, only the carried filter has come this far.
    const { filter, carried } = this;
    const latest = carried?.filter ?? filter;
    if (!latest || !this.anchored || this.status().state !== 'used') return undefined;
    return { state: latest.state, calibration: latest.calibration };
  }

  /** Whether it is mounted wrongly or reads in a wrong unit, and so has from the start. */
  get isFlawed(): boolean {
    return this.alignment.flaw !== undefined;
  }

  /** What the scans say of readings that look sound. */
  private get verdict(): SensorStatus {
    return this.alignment.flaw?.status ?? this.trust.status;
  }

  status(): ImuStatus {
    const { gyroBias, accelerometerBias, forceUnit } =
      this.filter?.calibration ?? nominalCalibration(this.imu.mounting);
    return {
      ...(this.fault ?? this.verdict),
      gyroBias: [...gyroBias],
      accelerometerBias: [...accelerometerBias],
      timeOffset: this.timeOffset,
      accelerationUnit: forceUnit === 1 ? 'm/s²' : 'g',
    };
  }

  /** What is wrong with the readings from `from` to the end of the sweep. */
  private faultSince(from: number): SensorStatus | undefined {
    const { log } = this.imu;
    const to = this.scan.time + this.timeOffset + this.scan.duration / 2;
    return (
      log.fault(from, to) ??
      saturation(log.around(from, to), this.filter?.calibration.forceUnit ?? 1)
    );
  }

  /** Takes up the motion at this scan, if the readings cover its sweep. */
  private anchor(measured: PoseMeasurement, velocity: Vector3, deviation: number): void {
    const now = this.scan.time + this.timeOffset;
    this.anchored = false;
    if (this.faultSince(now - this.scan.duration / 2)) return;
    this.filter ??= this.newFilter(measured.pose);
    this.filter?.anchor(measured, now, velocity, deviation);
    this.anchored = this.filter !== undefined;
  }

  private newFilter(mapFromSensor: Pose): InertialFilter | undefined {
    const { imu, timeOffset } = this;
    const weight = this.weight();
    if ('fault' in weight) return void (this.fault = weight.fault);
    const gravity = scale(rotate(mapFromSensor.rotation, normalize(weight.up)), -STANDARD_GRAVITY);
    const known = { forceUnit: weight.forceUnit, gravity, timeOffset };
    return InertialFilter.start(imu.log, { ...nominalCalibration(imu.mounting), ...known });
  }

  /** Keeps the corrected filter, unless the scan was too much of a surprise to learn from. */
  private conclude(filter: InertialFilter, surprise: number): void {
    const raised = this.noise.learnSurprise(surprise);
    if (this.trust.isFailing) {
      // Wrong readings teach wrong values, which would go on to fail sound readings.
      this.filter = this.sound.filter?.copy();
      this.timeOffset = this.sound.timeOffset;
      this.noise.inflation = CALM_INFLATION;
    } else if (surprise >= OUTLIER) {
      if (++this.outliers % OUTLIERS_TO_RESTART === 0) this.filter = undefined;
    } else {
      [this.filter, this.anchored, this.outliers] = [filter, true, 0];
      if (raised > 1) filter.widenCalibration(raised);
      const used = this.verdict.state === 'used';
      if (used) this.timeOffset = filter.calibration.timeOffset;
      else filter.calibration = { ...filter.calibration, timeOffset: this.timeOffset };
      if (used && Math.max(surprise, this.noise.inflation) < CALM_INFLATION) {
        this.sound = { filter: filter.copy(), timeOffset: this.timeOffset };
      }
    }
  }

  private examine(pose: Pose): void {
    const { alignment, filter, isFlawed, timeOffset, imu } = this;
    alignment.add(this.scan.time, pose);
    const suspect =
      !isFlawed && !this.fault && (this.noise.inflation > CALM_INFLATION || !this.anchored);
    if (++this.scansUnexamined < EXAMINATION_INTERVAL[suspect ? 'suspect' : 'usual']) return;
    this.scansUnexamined = 0;
    const calibration = filter?.calibration ?? nominalCalibration(imu.mounting);
    const offset = alignment.examine({ ...calibration, sensorFromImu: imu.mounting, timeOffset });
    if (this.isFlawed) this.timeOffset = this.sound.timeOffset = 0;
    else if (offset !== undefined || isFlawed || this.hasOtherUnit()) {
      this.startOver(offset ?? timeOffset);
    }
  }

  /** The unit is first guessed from a single sweep, which a jolt can mislead. */
  private hasOtherUnit(): boolean {
    const { filter } = this;
    if (!filter || this.fault || this.noise.inflation <= CALM_INFLATION) return false;
    const weight = this.weight();
    return 'fault' in weight || weight.forceUnit !== filter.calibration.forceUnit;
  }

  private weight(): Weight {
    const { time, duration } = this.scan;
    const weight = weigh(this.imu, time + this.timeOffset, duration / 2);
    if ('fault' in weight) this.scansToLevel = SCANS_AFTER_NO_GRAVITY;
    return weight;
  }

  private pathOf({ state, calibration }: InertialFilter): Pose[] | undefined {
    const { duration } = this.scan;
    const { log } = this.imu;
    if (duration < LEAST_READINGS_IN_SWEEP * log.period) return undefined;
    return posesThrough(state, duration, MAX_KNOTS, log, calibration);
  }

  private twistOf({ state, calibration }: InertialFilter): Twist {
    return sensorTwist(state, this.imu.log.at(state.time), calibration);
  }

  private startOver(timeOffset: number): void {
    this.timeOffset = timeOffset;
    this.sound = { timeOffset };
    this.filter = undefined;
    this.anchored = false;
    this.noise.inflation = 1;
    this.trust = new ImuTrust();
  }
}
