import type { Pose } from '../../../geometry/pose.js';
import { rotate } from '../../../geometry/rotation.js';
import { normalize, scale, type Vector3 } from '../../../geometry/vector.js';
import type { SensorStatus } from '../readings.js';
import type { Sensor } from '../sensors.js';
import { AdaptiveNoise } from './adaptiveNoise.js';
import { Alignment } from './checks/alignment.js';
import { weigh, type Weight } from './checks/imuChecks.js';
import { ImuTrust } from './checks/imuTrust.js';
import { InertialFilter, type PoseMeasurement } from './inertialFilter.js';
import type { Vertical } from './levelling.js';
import { nominalCalibration, STANDARD_GRAVITY, type Calibration } from './strapdown.js';

/** A scan's middle on the log's clock, before the time offset, and its length; in seconds. */
export interface ScanSpan {
  time: number;
  duration: number;
}

/** A squared innovation over this many variances is a fault, and teaches the filter nothing. */
const OUTLIER = 25;
/** After this many such scans in a row, the calibration is found anew. */
const OUTLIERS_TO_RESTART = 4;
/** Up to this inflation of the noise all is well, and beyond the next gravity is not believed. */
const CALM_INFLATION = 2;
const SOUND_INFLATION = 20;
/** While all is well, the mounting and the clock are examined once in this many scans. */
const EXAMINATION_INTERVAL = { usual: 10, suspect: 3 };
/** An accelerometer with gravity taken out passes for one in g now and then, but not for so long. */
const SCANS_AFTER_NO_GRAVITY = 50;
/** A filter with the wrong unit does not agree with so many scans. */
const SCANS_TO_PROVE_UNIT = 10;

/** Decides what the filter may learn from, when it goes back to what it knew, and when it starts over. */
export class FilterSupervisor {
  /** As of the last accepted scan if `anchored`; else only its calibration holds. */
  filter?: InertialFilter;
  anchored = false;
  timeOffset = 0;
  trust = new ImuTrust();
  alignment: Alignment;
  readonly noise = new AdaptiveNoise();
  /** What was known when the readings last agreed well with the scans, and how often they have. */
  private sound: { filter?: InertialFilter; timeOffset: number } = { timeOffset: 0 };
  private soundScans = 0;
  private mounting?: Pose;
  private scansUnexamined = 0;
  private outliers = 0;
  private scansToLevel = 0;

  constructor(private readonly imu: Sensor) {
    this.alignment = new Alignment(imu.log);
  }

  get calibration(): Calibration {
    return this.filter?.calibration ?? nominalCalibration(this.imu.mounting);
  }

  /** What the scans say of readings that look sound. */
  get verdict(): SensorStatus {
    return this.alignment.flaw?.status ?? this.trust.status;
  }

  /** Unknown while gravity is in doubt. */
  get vertical(): Vertical | undefined {
    const { filter } = this;
    if (!filter || this.noise.inflation > SOUND_INFLATION || this.scansToLevel > 0) return;
    return {
      up: normalize(scale(filter.calibration.gravity, -1)),
      deviation: filter.tiltDeviation,
      confirmed: this.alignment.confirmsVertical,
    };
  }

  /** Forgets all but the time offset if the IMU has been mounted anew. */
  followMounting(): void {
    if (this.imu.mounting === this.mounting) return;
    this.mounting = this.imu.mounting;
    this.alignment = new Alignment(this.imu.log);
    this.startOver();
  }

  startOver(timeOffset = this.timeOffset): void {
    this.timeOffset = timeOffset;
    this.sound = { timeOffset };
    this.soundScans = 0;
    this.filter = undefined;
    this.anchored = false;
    this.noise.inflation = 1;
    this.trust = new ImuTrust();
  }

  /** Takes up the motion at a scan. Returns the fault, if the readings can start no filter. */
  anchor(
    scan: ScanSpan,
    measured: PoseMeasurement,
    velocity: Vector3,
    deviation: number,
  ): SensorStatus | undefined {
    const { imu, timeOffset } = this;
    if (!this.filter) {
      const weight = this.weigh(scan);
      if ('fault' in weight) return weight.fault;
      const gravity = scale(
        rotate(measured.pose.rotation, normalize(weight.up)),
        -STANDARD_GRAVITY,
      );
      const known = { forceUnit: weight.forceUnit, gravity, timeOffset };
      this.filter = InertialFilter.start(imu.log, { ...this.calibration, ...known });
    }
    this.filter.anchor(measured, scan.time + timeOffset, velocity, deviation);
    this.anchored = true;
    return undefined;
  }

  /** Keeps a corrected filter, unless its scan was too much of a surprise to learn from. */
  conclude(filter: InertialFilter, surprise: number): void {
    this.scansToLevel--;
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
        this.soundScans++;
      }
    }
  }

  /** Now and then, checks the mounting, the clock and the units against the registered poses. */
  examine(scan: ScanSpan, pose: Pose, hasReadings: boolean): void {
    const { alignment, timeOffset } = this;
    const wasFlawed = alignment.flaw !== undefined;
    alignment.add(scan.time, pose);
    const isRestless = this.noise.inflation > CALM_INFLATION;
    const suspect = !wasFlawed && hasReadings && (isRestless || !this.anchored);
    if (++this.scansUnexamined < EXAMINATION_INTERVAL[suspect ? 'suspect' : 'usual']) return;
    this.scansUnexamined = 0;
    const sensorFromImu = this.imu.mounting;
    const offset = alignment.examine({ ...this.calibration, sensorFromImu, timeOffset });
    if (alignment.flaw) this.timeOffset = this.sound.timeOffset = 0;
    else if (offset !== undefined || wasFlawed) this.startOver(offset);
    else if (hasReadings && isRestless && this.hasOtherUnit(scan)) this.startOver();
  }

  /** The unit is first guessed from a single sweep, which a jolt can mislead. */
  private hasOtherUnit(scan: ScanSpan): boolean {
    if (!this.filter || this.soundScans >= SCANS_TO_PROVE_UNIT) return false;
    const weight = this.weigh(scan);
    return 'fault' in weight || weight.forceUnit !== this.filter.calibration.forceUnit;
  }

  private weigh({ time, duration }: ScanSpan): Weight {
    const weight = weigh(this.imu, time + this.timeOffset, duration / 2);
    if ('fault' in weight) this.scansToLevel = SCANS_AFTER_NO_GRAVITY;
    return weight;
  }
}
