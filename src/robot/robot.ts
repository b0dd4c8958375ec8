import type { PointCloud } from '../formats/clouds/pointCloud.js';
import { nsFromStamp } from '../formats/clouds/stamp.js';
import type { RobotMessage } from '../formats/robotMessages.js';
import { identityPose, type Pose } from '../geometry/pose.js';
import { hasNewPose, type OdometryResult, type TrackingState } from '../odometry/result.js';
import { Admission, describeCloudInOdom } from './admission.js';
import { BaseTracker } from './baseTracker.js';
import { ClockWatch } from './clocks/clockWatch.js';
import type { CloudJob, EstimatorLink, Outcome } from './estimatorLink.js';
import { planarMotion } from './frames/planar.js';
import { RobotFrames } from './frames/robotFrames.js';
import { PresentPose, type PlacedBase } from './readings/presentPose.js';
import { ReadingFeed } from './readings/readingFeed.js';
import { SensorWatch } from './readings/sensorWatch.js';
import type { RobotParameters } from './robotParameters.js';

/** What became of one cloud. */
export interface CloudReport {
  job: CloudJob;
  /** `waiting`: the scan was registered, but the base cannot be placed from it. */
  state: TrackingState | 'waiting';
  message: string;
  /** The LiDAR's own result, if the cloud reached the odometry. */
  result?: OdometryResult;
  /** The scan, thinned and deskewed, if the estimator hands it on. */
  points?: Float32Array;
  /** Spent decoding and registering. */
  milliseconds?: number;
  /** The base's motion in the odom frame, if the cloud gave one. */
  base?: PlacedBase;
  /** The stamp lies before that of the last pose, which the result's notices explain. */
  clockWentBack?: boolean;
}

export interface RobotListener {
  /** Called exactly once for every cloud. */
  onReport(report: CloudReport): void;
  /** The base has jumped, so what was drawn in the odom frame no longer lies in it. */
  onJump?(): void;
  /** Warnings of one `kind` may come with every message. */
  warn(kind: string, message: string): void;
}

/**
 * Timed messages in, base poses out. The node and `run` are shells around it, so every rule about
 * frames and stamps holds in both. The heavy work happens in the `Estimator` behind the link.
 */
export class Robot {
  readonly frames: RobotFrames;
  readonly clock = new ClockWatch();
  readonly feed: ReadingFeed;
  readonly sensors: SensorWatch;
  private readonly present: PresentPose;
  private readonly admission = new Admission();
  private readonly base: BaseTracker;
  /** The last scan placed in the present map. */
  private last?: { sensor: string; stampNs: bigint; mapFromSensor: Pose };

  /**
   * `registerCloudsInOdom` is for a replay, where the LiDAR's poses are a result by themselves and
   * the frame's name may be a slip. The base is never placed from such a cloud.
   * `keep` copies a cloud that must wait, if its bytes last only until the next message.
   */
  constructor(
    private readonly parameters: RobotParameters,
    private readonly estimator: EstimatorLink,
    private readonly listener: RobotListener,
    private readonly options: {
      registerCloudsInOdom?: boolean;
      keep?: (cloud: PointCloud) => PointCloud;
    } = {},
  ) {
    this.frames = new RobotFrames(parameters);
    this.base = new BaseTracker(parameters.imu_topic !== '');
    this.feed = new ReadingFeed(parameters, this.frames);
    this.sensors = new SensorWatch(this.feed, (kind, message) => listener.warn(kind, message));
    this.present = new PresentPose(this.feed);
    estimator.onOutcome = (job, outcome) => listener.onReport(this.conclude(job, outcome));
  }

  /** The present map's place in the odom frame, and its last scan. Undefined before a pose. */
  get map(): { odomFromMap: Pose; sensor: string; stampNs: bigint } | undefined {
    const { odomFromMap } = this.base;
    return odomFromMap && this.last && { odomFromMap, ...this.last };
  }

  addCloud(cloud: PointCloud, arrivalNs: bigint): void {
    const job = { cloud, arrivalNs, receivedAt: performance.now() };
    const cause = this.admit(this.frames.sensorOf(cloud.header.frame_id));
    if (cause) return this.listener.onReport({ job, state: 'rejected', message: cause });
    if (!this.parameters.restamp) this.clock.compare(nsFromStamp(cloud.header.stamp), arrivalNs);
    if (this.feed.isEmpty) return this.estimator.push(job);
    this.feed.hold(job);
    this.releaseCloud(arrivalNs);
    if (this.options.keep && this.feed.holds(job)) job.cloud = this.options.keep(cloud);
  }

  /**
   * Passes on the oldest cloud that waits for its readings, if they are here or its time is up.
   * Returns whether it did; call it until it does not.
   */
  releaseCloud(nowNs: bigint): boolean {
    const ready = this.feed.release(nowNs);
    if (!ready) return false;
    this.estimator.send({ kind: 'readings', delivery: ready.delivery });
    this.estimator.push(ready.job);
    return true;
  }

  /** Drops every cloud in hand, so that no pose follows until the next one. */
  dropClouds(cause: string): void {
    this.estimator.dropAll(cause);
    for (const job of this.feed.takeAll()) {
      this.listener.onReport({ job, state: 'dropped', message: cause });
    }
  }

  /** The base's motion at the present, if a recent scan placed it. Its stamps only go forward. */
  predict(nowNs: bigint): PlacedBase | undefined {
    const base = this.present.at(nowNs);
    return base && this.parameters.planar ? planarMotion(base) : base;
  }

  /** Takes whatever the robot publishes besides its clouds. */
  addMessage(entry: RobotMessage, arrivalNs = 0n): void {
    const { kind, message } = entry;
    this.feed.addMessage(entry, arrivalNs);
    if (kind === 'tf' || kind === 'tf_static') {
      for (const transform of message.transforms) {
        const warning = this.frames.add(transform, kind === 'tf_static');
        if (warning) this.listener.warn('invalid TF', warning);
      }
    }
  }

  /** Clears the map. The next pose is the identity. */
  reset(): void {
    this.dropClouds('the odometry was reset');
    this.estimator.send({ kind: 'reset' });
    this.restartAtIdentity();
  }

  /** Declares where the base was at the last pose, or will be at the first. */
  setPose(odomFromBase: Pose): void {
    this.base.setPose(odomFromBase);
    this.present.jump();
    this.listener.onJump?.();
  }

  /** For when the estimator has lost its map. The next one begins at `firstPose`, or the last. */
  forgetMap(firstPose?: Pose): void {
    this.last = undefined;
    this.admission.forget();
    this.base.restart(firstPose);
    this.present.jump();
  }

  /** The reason to refuse a cloud in this frame, if there is one. */
  private admit(sensor: string): string | undefined {
    if (sensor === this.frames.odom && !this.options.registerCloudsInOdom) {
      return describeCloudInOdom(sensor);
    }
    const verdict = this.admission.judge(sensor);
    if (verdict.kind === 'refuse') return verdict.cause;
    if (verdict.kind === 'switch') {
      this.listener.warn(
        'new sensor',
        `the clouds are now in ${sensor}; starting a new map at the last pose`,
      );
      this.dropClouds('the clouds changed their frame');
      this.estimator.send({ kind: 'reset', firstPose: this.last?.mapFromSensor });
      this.forgetMap();
    }
    this.admission.sensor = sensor;
    return undefined;
  }

  private conclude(job: CloudJob, outcome: Outcome): CloudReport {
    // A frame that no usable cloud came in has no claim to the map.
    if (!this.last) this.admission.sensor = undefined;
    if (outcome.kind === 'refused') return { job, state: outcome.state, message: outcome.message };
    const { result, milliseconds, points } = outcome;
    const report = {
      job,
      state: result.state,
      message: result.message,
      result,
      milliseconds,
      points,
    };
    this.feed.learn(result, outcome.timing);
    if (!hasNewPose(result)) return report;
    this.sensors.note(result);

    // A sweep stamped zero at its end has its middle before zero, a time that rclcpp throws on.
    const stampNs = result.stampNs < 0n ? 0n : result.stampNs;
    const clockWentBack = this.last && stampNs < this.last.stampNs;
    // A new map at an earlier time: a bag has looped, and the odometry has reset itself.
    if (clockWentBack) this.present.rewind();
    if (clockWentBack && result.state === 'initializing') this.restartAtIdentity();
    const sensor = this.frames.sensorOf(job.cloud.header.frame_id);
    this.admission.sensor = sensor;
    this.last = { sensor, stampNs, mapFromSensor: result.pose };
    return {
      ...report,
      clockWentBack,
      ...this.placeBase(job, sensor, { ...outcome, result: { ...result, stampNs } }),
    };
  }

  /** While the mounting is unknown the map grows all the same, so no time is lost. */
  private placeBase(
    job: CloudJob,
    sensor: string,
    { result, timing, reckoning }: Outcome & { kind: 'registered' },
  ): Partial<CloudReport> {
    if (sensor === this.frames.odom) {
      return { state: 'waiting', message: describeCloudInOdom(sensor) };
    }
    const { baseFromSensor, fault } = this.frames.mounting(sensor, result.stampNs);
    if (!baseFromSensor) return { state: 'waiting', message: fault };
    if (this.feed.leftUnlevel.has(job)) {
      return { state: 'waiting', message: 'the mounting came only after this cloud' };
    }
    const base = { ...this.base.update(result, baseFromSensor), frame: this.frames.baseOf(sensor) };
    if (reckoning) this.present.rebase({ base, baseFromSensor, reckoning }, job, timing);
    return { base: this.parameters.planar ? planarMotion(base) : base };
  }

  private restartAtIdentity(): void {
    this.forgetMap(identityPose());
    this.listener.onJump?.();
  }
}
