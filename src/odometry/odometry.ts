import {
  compose,
  identityPose,
  invert,
  orthonormalize,
  scaleTwist,
  zeroTwist,
  type Pose,
} from '../geometry/pose.js';
import { rotate } from '../geometry/rotation.js';
import { checkPose, checkScan } from './scan/argumentChecks.js';
import { blindCovariances, fitCovariances } from './registration/covariance.js';
import { AT_REST, steadily } from './kernel/deskewing.js';
import { Kernel } from './kernel/kernel.js';
import type { DeadReckoning } from './motion/deadReckoning.js';
import { LEVELLED } from './motion/inertial/levelling.js';
import type { ImuReading, WheelReading } from './motion/readings.js';
import { Sensor, type Sensors } from './motion/sensors.js';
import { resolveParameters, type OdometryParameters } from './parameters.js';
import { ParameterError } from './parameterTable.js';
import { PartTracker, type Placement } from './parts/partTracker.js';
import type { OdometryResult } from './result.js';
import { PointTimesJudge } from './scan/pointTimesJudge.js';
import type { Scan } from './scan/scan.js';
import { contentFault, sizeFault } from './scan/scanFaults.js';
import { ScanSource } from './scan/scanSource.js';
import { thinScan } from './scan/sweep.js';
import { Timeline, type Tick } from './scan/timeline.js';
import { Tracker } from './tracker.js';

const NO_SHARED_VIEW =
  'the cloud shares no view with the first, and no velocity is known yet; it enters the map with the next';

/**
 * LiDAR odometry, one scan at a time. The odom frame is the sensor's frame at the first scan; with
 * an IMU, its z axis is turned to point up.
 */
export class Odometry {
  /** Shared with the parts below, which read it anew for every scan. */
  private readonly settings: OdometryParameters;
  private readonly kernel = new Kernel();
  private readonly sensors: Sensors = { imu: new Sensor(), wheels: new Sensor() };
  private readonly said = new Set<string>();
  private notices: string[] = [];
  private timeline = new Timeline();
  private pointTimes = new PointTimesJudge();
  private tracker: Tracker;
  private parts: PartTracker;
  private odomFromMap = identityPose();
  private last = restingResult();
  private lastMapFromSensor = identityPose();
  /** Unset once another scan has replaced its points in the kernel. */
  private lastPlacement?: Placement;
  /** Whether the user has said where the odom frame is. */
  private isPoseSet = false;

  /** Throws a ParameterError for an unknown name or a value out of range. */
  constructor(parameters: Partial<OdometryParameters> = {}) {
    this.settings = resolveParameters(parameters);
    this.tracker = new Tracker(this.kernel, this.settings, this.sensors);
    this.parts = new PartTracker(this.kernel, this.settings, this.tracker);
  }

  get parameters(): OdometryParameters {
    return { ...this.settings };
  }

  /** Finds the pose of a scan. It keeps no reference to the scan's arrays. */
  register(scan: Scan): OdometryResult {
    const result = this.locate(scan);
    this.updateMap();
    return result;
  }

  /** @internal The first half of `register`. The node publishes the pose before the second. */
  locate(scan: Scan): OdometryResult {
    scan = checkScan(scan, this.settings);
    this.notices = [];
    const tick = this.timeline.judge(scan);
    if (tick.rebasedByNs !== undefined) {
      this.parts.shiftClock(tick.rebasedByNs);
      const substitute = scan.arrivalNs === undefined ? 'assuming 10 Hz' : 'using arrival times';
      this.sayOnce(`the clouds' stamps are all zero; ${substitute}`);
    }
    if (tick.order === 'late') {
      const cause = tick.behind ? `is ${tick.behind.toFixed(3)} s before` : 'repeats';
      return this.refuse('dropped', `the stamp ${cause} that of the last scan`);
    }
    const badSize = sizeFault(scan);
    if (badSize) return this.refuse('rejected', badSize);
    this.lastPlacement = undefined;
    const thinned = thinScan(this.kernel, scan, this.settings);
    const badContent = contentFault(scan, thinned, this.kernel, this.settings, this.parts.areParts);
    if (badContent) return this.refuse('rejected', badContent);

    if (thinned.missRange) {
      this.sayOnce(
        `many points lie at one range, about ${Math.round(thinned.missRange)} m; they are taken for rays that ` +
          'hit nothing, and dropped. Set max_range below that to save time',
      );
    }

    if (tick.order === 'rewound') this.restartAfterJump(tick);
    this.parts.shiftClock(tick.steppedByNs ?? 0n);
    this.timeline.advance(tick, scan.arrivalNs);
    const times = this.pointTimes.judge(thinned, this.timeline.usualInterval);
    if (times.fault && this.settings.deskew) this.sayOnce(times.fault);
    this.parts.shiftClock(times.lastMovedByNs);
    const stampNs = tick.stampNs + times.offsetNs;
    const source = new ScanSource(
      thinned,
      (path) => thinScan(this.kernel, scan, this.settings, path),
      this.kernel,
      scan,
    );
    const placement = this.parts.place(source, stampNs, times.usable);
    if (!placement) return this.refuse('rejected', NO_SHARED_VIEW);
    const { outcome } = placement;
    if (tick.steppedByNs !== undefined) {
      if (!('fit' in outcome)) return this.registerAfresh(scan, tick);
      const seconds = (Number(-tick.steppedByNs) / 1e9).toFixed(3);
      this.notices.push(
        `the clock stepped back by ${seconds} s; the scan fits the map, so odometry carries on`,
      );
    }
    const mapFromFirst = this.parts.takeOrigin();
    if (mapFromFirst && !this.isPoseSet) {
      this.odomFromMap = compose(this.odomFromMap, invert(mapFromFirst));
    }
    const interval = Number(stampNs - this.last.stampNs) / 1e9;
    this.odomFromMap = this.tracker.predictor.level(this.odomFromMap, placement.pose, interval);
    this.lastMapFromSensor = placement.pose;
    this.lastPlacement = placement;
    this.last = this.describe(placement, stampNs, thinned.validCount);
    if (this.tracker.predictor.levelling.jumped) Object.assign(this.last, LEVELLED);
    return this.last;
  }

  /** @internal The second half of `register`. It must come before anything that uses the map. */
  updateMap(): void {
    this.tracker.map.update();
  }

  /** Where the IMU is; by default, at the LiDAR. A change discards what was learnt about it. */
  mountImu(sensorFromImu: Pose): void {
    this.sensors.imu.mount(sensorFromImu);
  }

  /** Where the frame of the wheels' readings is; by default, at the LiDAR. */
  mountWheels(sensorFromBase: Pose): void {
    this.sensors.wheels.mount(sensorFromBase);
  }

  /**
   * Names a frame that stands about upright. The odom frame is levelled by it until an IMU knows
   * better, and an IMU that says it lies on its side is doubted.
   */
  mountBase(sensorFromBase: Pose): void {
    checkPose(sensorFromBase);
    this.sensors.upright = rotate(sensorFromBase.rotation, [0, 0, 1]);
  }

  /** Readings come in stamp order. A scan uses those that came before it, up to its sweep's end. */
  addImu({ stampNs, angularVelocity, linearAcceleration }: ImuReading): void {
    this.sensors.imu.add(stampNs, angularVelocity, linearAcceleration);
  }

  addWheels({ stampNs, twist }: WheelReading): void {
    this.sensors.wheels.add(stampNs, twist?.angular, twist?.linear);
  }

  /** @internal What the node needs to carry the last pose on to the present. */
  deadReckoning(): DeadReckoning {
    const { stampNs, twist } = this.last;
    return { stampNs, twist, ...this.tracker.predictor.reckoning(this.lastPlacement?.ahead ?? 0) };
  }

  /** Changes parameters from the next scan on. Throws a ParameterError, and then changes none. */
  configure(changes: Partial<OdometryParameters>): void {
    const next = resolveParameters(changes, this.settings);
    if (next.mode !== this.settings.mode) throw new ParameterError('mode is fixed at start');
    if (next.voxel_size !== this.settings.voxel_size) this.tracker.discardMap();
    Object.assign(this.settings, next);
  }

  /** Clears the map. The next scan is the identity, whatever its stamp. */
  reset(): void {
    this.restart();
    this.timeline = new Timeline();
  }

  /** Declares the last pose to be `odomFromSensor`. The map and all later poses move with it. */
  setPose(odomFromSensor: Pose): void {
    checkPose(odomFromSensor);
    this.isPoseSet = true;
    this.odomFromMap = compose(orthonormalize(odomFromSensor), invert(this.lastMapFromSensor));
    this.last = { ...this.last, pose: compose(this.odomFromMap, this.lastMapFromSensor) };
  }

  /** The map as x, y, z in the odom frame, one point for each occupied `voxel_size` cube. */
  localMap(): Float32Array {
    return this.tracker.map.voxels.centroids(this.odomFromMap);
  }

  /** The last scan, thinned and deskewed, as x, y, z in the sensor's frame. Empty if rejected. */
  lastScan(): Float32Array {
    return this.shareOfLastScan(Infinity);
  }

  /** @internal An even share of `lastScan`, of at most `limit` points. */
  shareOfLastScan(limit: number): Float32Array {
    if (!this.lastPlacement) return new Float32Array(0);
    const { outcome, part, twist } = this.lastPlacement;
    if (part)
      return this.kernel.positions(outcome.sweep.deskewSaved(part.floats, steadily(twist), limit));
    return outcome.sweep.positions('fit' in outcome ? outcome.fit.path : AT_REST, limit);
  }

  private restart(): void {
    this.tracker = new Tracker(this.kernel, this.settings, this.sensors);
    this.parts = new PartTracker(this.kernel, this.settings, this.tracker);
    this.pointTimes = new PointTimesJudge();
    this.odomFromMap = this.lastMapFromSensor = identityPose();
    this.last = restingResult();
    this.lastPlacement = undefined;
    this.isPoseSet = false;
  }

  private restartAfterJump({ behind }: Tick): void {
    this.restart();
    this.notices.push(`the clock jumped back by ${behind.toFixed(3)} s; odometry was reset`);
  }

  /** For a scan that fits the map no longer, after what had passed for a correction of the clock. */
  private registerAfresh(scan: Scan, tick: Tick): OdometryResult {
    this.restartAfterJump(tick);
    this.timeline = new Timeline();
    const { notices } = this;
    const result = this.register({ ...scan, stampNs: tick.stampNs });
    result.notices.unshift(...notices);
    return result;
  }

  private describe(placement: Placement, stampNs: bigint, points: number): OdometryResult {
    const { outcome, twist, ahead } = placement;
    const pose = compose(this.odomFromMap, placement.pose);
    const { history } = this.tracker;
    const common = {
      state: outcome.state,
      notices: this.notices,
      stampNs,
      pose,
      twist: scaleTwist(twist, 1),
      points,
      ...this.tracker.predictor.status(),
    };
    if (!('fit' in outcome)) {
      const { message, interval } = outcome;
      return { ...common, ...blindCovariances(interval + ahead), message, matches: 0, residual: 0 };
    }
    const { fit, verdict, message } = outcome;
    const covariances = fitCovariances(fit, verdict, history, pose.rotation, ahead);
    return { ...common, ...covariances, message, matches: fit.matches, residual: fit.residual };
  }

  private refuse(state: 'rejected' | 'dropped', message: string): OdometryResult {
    return {
      ...this.last,
      state,
      message,
      notices: this.notices,
      points: 0,
      matches: 0,
      residual: 0,
    };
  }

  private sayOnce(notice: string): void {
    if (!this.said.has(notice)) this.notices.push(notice);
    this.said.add(notice);
  }
}

function restingResult(): OdometryResult {
  return {
    state: 'initializing',
    message: '',
    notices: [],
    stampNs: 0n,
    pose: identityPose(),
    twist: zeroTwist(),
    ...blindCovariances(0),
    points: 0,
    matches: 0,
    residual: 0,
  };
}
