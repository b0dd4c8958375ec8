import { nsFromStamp } from '../../formats/clouds/stamp.js';
import type { RobotMessage } from '../../formats/robotMessages.js';
import { invert, type Pose } from '../../geometry/pose.js';
import type { OdometryResult } from '../../odometry/result.js';
import type { CloudJob } from '../estimatorLink.js';
import type { RobotFrames } from '../frames/robotFrames.js';
import { frameName } from '../frames/transformTree.js';
import { imuMountingOf, type FusionParameters } from './fusionParameters.js';
import type { Delivery, SweepTiming } from './readingIntake.js';
import { imuReadingOf, WheelMessages } from './readingMessages.js';
import { PATIENCE_NS, ReadingStream } from './readingStream.js';

export const SENSOR_KINDS = ['imu', 'wheels'] as const;
export type SensorKind = (typeof SENSOR_KINDS)[number];

/** Until a cloud has shown better, a sweep is taken to end this long after its stamp. */
const USUAL_SWEEP_NS = 100_000_000n;
/** Sweeps differ in length by about this much. */
const MARGIN_NS = 2_000_000n;
/** However the clocks run, no more clouds than this wait. */
const MAX_WAITING = 30;

/** Brings each cloud together with the readings that cover its sweep, and with their mountings. */
export class ReadingFeed {
  readonly streams: Partial<Record<SensorKind, ReadingStream>> = {};
  /** Why a sensor that has spoken could not be placed, as of the last cloud. */
  readonly unmounted: Partial<Record<SensorKind, string>> = {};
  /** Clouds that left before the base's mounting was known, so that their poses may lean with it. */
  readonly leftUnlevel = new WeakSet<CloudJob>();
  /** Whether static transforms alone left some mounting unknown, as of the last cloud. */
  needsMovingTf = false;
  private readonly givenMounting?: Pose;
  private readonly wheelMessages = new WheelMessages();
  private readonly waiting: CloudJob[] = [];
  private readonly restamps: boolean;
  /** Then even a LiDAR that is its own base is known to stand upright. */
  private readonly isPlanar: boolean;
  private timing?: SweepTiming;
  private imuLateNs = 0n;

  constructor(
    parameters: FusionParameters & { restamp: boolean },
    private readonly frames: RobotFrames,
  ) {
    const { imu_topic, wheel_odom_topic } = parameters;
    if (imu_topic) this.streams.imu = new ReadingStream(`the IMU on ${imu_topic}`);
    if (wheel_odom_topic) {
      this.streams.wheels = new ReadingStream(`the wheel odometry on ${wheel_odom_topic}`);
    }
    this.givenMounting = imuMountingOf(parameters);
    this.restamps = parameters.restamp;
    this.isPlanar = parameters.planar;
  }

  get isEmpty(): boolean {
    return !this.streams.imu && !this.streams.wheels;
  }

  addMessage({ kind, message }: RobotMessage, arrivalNs: bigint): void {
    const shiftNs = this.restamps ? this.timing?.shiftNs : 0n;
    if (kind === 'imu') {
      const frame = frameName(message.header.frame_id);
      this.streams.imu?.add(imuReadingOf(message), frame, arrivalNs, shiftNs);
    } else if (kind === 'odometry') {
      const frame = frameName(message.child_frame_id) || this.frames.namedBase;
      this.streams.wheels?.add(this.wheelMessages.readingOf(message), frame, arrivalNs, shiftNs);
    }
  }

  hold(job: CloudJob): void {
    this.waiting.push(job);
  }

  holds(job: CloudJob): boolean {
    return this.waiting.includes(job);
  }

  /** The oldest cloud, if its readings are here or it has waited enough, and what goes before it. */
  release(nowNs: bigint): { job: CloudJob; delivery: Delivery } | undefined {
    const [job] = this.waiting;
    if (!job) return undefined;
    const waitedNs = nowNs - job.arrivalNs;
    const isPatient =
      waitedNs < PATIENCE_NS && waitedNs > -PATIENCE_NS && this.waiting.length <= MAX_WAITING;
    const awaits = (kind: SensorKind) => this.streams[kind]?.isDue(this.neededNs(job, kind));
    if (isPatient && SENSOR_KINDS.some(awaits)) return undefined;
    this.waiting.shift();
    return { job, delivery: this.deliveryFor(job) };
  }

  /** Gives up the clouds that wait. */
  takeAll(): CloudJob[] {
    return this.waiting.splice(0);
  }

  learn({ imu }: OdometryResult, timing?: SweepTiming): void {
    this.timing = timing ?? this.timing;
    if (imu) this.imuLateNs = BigInt(Math.round(imu.timeOffset * 1e9));
  }

  /** The stamp of the last reading that a cloud needs, on the clock of those readings. */
  private neededNs({ cloud, arrivalNs }: CloudJob, kind: SensorKind): bigint {
    const stampNs = nsFromStamp(cloud.header.stamp);
    const onOtherClock = stampNs === 0n || (this.restamps && !this.streams[kind]?.hasOwnClock);
    // A sweep is over by the time that its cloud arrives.
    const endNs = onOtherClock ? arrivalNs : stampNs + (this.timing?.endNs ?? USUAL_SWEEP_NS);
    return endNs + MARGIN_NS + (kind === 'imu' ? this.imuLateNs : 0n);
  }

  private deliveryFor(job: CloudJob): Delivery {
    const { frames } = this;
    const sensor = frames.sensorOf(job.cloud.header.frame_id);
    const stampNs = nsFromStamp(job.cloud.header.stamp);
    const delivery: Delivery = {};
    this.needsMovingTf = false;
    for (const kind of SENSOR_KINDS) {
      const stream = this.streams[kind];
      if (!stream) continue;
      const readings = stream.take(this.neededNs(job, kind), job.arrivalNs);
      const given = kind === 'imu' ? this.givenMounting : undefined;
      const { pose: mounting, fault } = given
        ? { pose: given, fault: undefined }
        : frames.tree.lookup(sensor, stream.frame || sensor, stampNs);
      this.unmounted[kind] = fault;
      this.needsMovingTf ||= !given && !frames.tree.isRigid(sensor, stream.frame || sensor);
      if (mounting && stream.received) delivery[kind] = { readings, mounting };
    }
    if (this.streams.imu && (frames.namedBase || this.isPlanar)) {
      const { baseFromSensor } = frames.mounting(sensor, stampNs);
      if (baseFromSensor) delivery.sensorFromBase = invert(baseFromSensor);
      else this.leftUnlevel.add(job);
    }
    return delivery;
  }
}
