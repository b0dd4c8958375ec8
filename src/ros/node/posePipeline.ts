import type { PointCloud } from '../../formats/clouds/pointCloud.js';
import { identityPose, type Pose } from '../../geometry/pose.js';
import { hasNewPose, type OdometryResult } from '../../odometry/result.js';
import { BaseTracker } from '../../robot/baseTracker.js';
import { DisplayOutputs, movePoints } from './outputs/displayOutputs.js';
import { Health } from './outputs/health.js';
import { odometryMessage } from '../rcl/messages.js';
import { frameName, type NodeParameters } from './nodeParameters.js';
import type { Job, QueueListener, RegistrationQueue } from '../worker/registrationQueue.js';
import { RobotFrames } from './tfPort.js';
import { StatusOutput } from './outputs/statusOutput.js';
import type { ThrottledLog } from '../rcl/throttledLog.js';
import type { Topics } from '../rcl/topics.js';
import type { Outcome, View } from '../worker/workerProtocol.js';

/** The name for a sensor whose clouds have none, when there is no base frame to stand in. */
const UNNAMED_SENSOR = 'lidar';
/** After this many clouds in a row from another frame, the first sensor counts as gone. */
const STRANGERS_BEFORE_SWITCH = 5;

/** A cloud's way through the node: into the queue, and out as odometry, TF and status. */
export class PosePipeline implements QueueListener {
  readonly health = new Health();
  readonly frames: RobotFrames;
  private readonly base = new BaseTracker();
  private readonly display: DisplayOutputs;
  private readonly odometry;
  private readonly statuses: StatusOutput;
  /** The frame of the clouds in the map or on their way there. */
  private sensor?: string;
  /** The stamp of the last pose in the map. */
  private stampNs?: bigint;
  private strangers = 0;

  constructor(
    topics: Topics,
    private readonly queue: RegistrationQueue,
    private readonly parameters: () => NodeParameters,
    private readonly log: ThrottledLog,
  ) {
    this.odometry = topics.advertise('nav_msgs/msg/Odometry', '~/odom', { depth: 100 });
    this.statuses = new StatusOutput(topics, this.health, log);
    this.frames = new RobotFrames(topics, parameters, log);
    this.display = new DisplayOutputs(topics);
    queue.listener = this;
  }

  onCloud(cloud: PointCloud, arrivalNs: bigint): void {
    const job = { cloud, arrivalNs, receivedAt: performance.now() };
    this.health.noteArrival(job.receivedAt);
    const fault = this.admit(this.sensorOf(cloud));
    if (fault) this.statuses.report(job, { state: 'rejected', message: fault });
    else this.queue.push(job, this.parameters().queue_size);
  }

  onOutcome(job: Job, outcome: Outcome): void {
    // A frame that no usable cloud came in has no claim to the map.
    if (this.stampNs === undefined) this.sensor = undefined;
    if (outcome.kind === 'refused') return this.statuses.report(job, outcome);
    const { result, milliseconds } = outcome;
    // A sweep stamped zero at its end has its middle before zero, a time that rclcpp throws on.
    if (result.stampNs < 0n) result.stampNs = 0n;
    const figures = { ...result, milliseconds };
    const sensor = this.sensorOf(job.cloud);
    if (!hasNewPose(result)) {
      this.statuses.report(job, figures);
    } else if (this.publishPose(sensor, result)) {
      this.statuses.report(job, figures, result.stampNs);
    } else {
      const base = this.frames.baseOf(sensor);
      const message = `no transform from ${base} to ${sensor} on /tf_static or /tf yet`;
      this.statuses.report(job, { ...figures, state: 'waiting', message });
    }
  }

  onView(view: View, points: Float32Array): void {
    const { odomFromMap } = this.base;
    const { sensor, stampNs } = this;
    if (!odomFromMap || sensor === undefined || stampNs === undefined) return;
    if (view === 'lastScan') this.display.publishView(view, points, stampNs, sensor);
    else this.display.publishView(view, movePoints(odomFromMap, points), stampNs, this.frames.odom);
  }

  onWorkerDeath(cause: string): void {
    this.log.logger.error(`the worker died (${cause}); restarting it from the last pose`);
    this.health.counts.workerRestarts++;
    this.forgetMap();
  }

  reset(): void {
    this.queue.reset('the odometry was reset');
    this.restartAtIdentity();
  }

  setPose(odomFromBase: Pose): void {
    this.base.setPose(odomFromBase);
    this.display.clear();
  }

  close(): void {
    this.reset();
    this.queue.listener = undefined;
    for (const entity of [this.odometry, this.statuses, this.frames, this.display]) entity.close();
  }

  private sensorOf({ header }: PointCloud): string {
    const named = frameName(header.frame_id);
    return named || this.frames.baseOf(UNNAMED_SENSOR);
  }

  /** The reason to refuse a cloud in this frame, if there is one. */
  private admit(sensor: string): string | undefined {
    if (sensor === this.frames.odom) {
      return `the cloud is in the odom frame, ${sensor}; it must be in a frame that moves with the sensor`;
    }
    this.strangers = sensor === (this.sensor ?? sensor) ? 0 : this.strangers + 1;
    if (this.strangers >= STRANGERS_BEFORE_SWITCH) {
      this.log.logger.warn(`the clouds are now in ${sensor}; starting a new map at the last pose`);
      this.queue.reset('the clouds changed their frame');
      this.forgetMap();
    } else if (this.strangers > 0) {
      return `the cloud is in ${sensor}, but the map is made of clouds in ${this.sensor}`;
    }
    this.sensor = sensor;
    return undefined;
  }

  private forgetMap(firstPose?: Pose): void {
    this.sensor = this.stampNs = undefined;
    this.strangers = 0;
    this.base.restart(firstPose);
  }

  private restartAtIdentity(): void {
    this.forgetMap(identityPose());
    this.display.clear();
  }

  /** False while the mounting is unknown. The map grows meanwhile, so no time is lost. */
  private publishPose(sensor: string, result: OdometryResult): boolean {
    const { stampNs } = result;
    // A new map at an earlier time: the clock jumped back, and Odometry has reset itself.
    const isEarlier = stampNs < (this.stampNs ?? stampNs);
    if (isEarlier && result.state === 'initializing') this.restartAtIdentity();
    this.sensor = sensor;
    this.stampNs = stampNs;
    const baseFromSensor = this.frames.mounting(sensor, stampNs);
    if (!baseFromSensor) return false;
    const base = this.frames.baseOf(sensor);
    const motion = this.base.update(result, baseFromSensor);
    const message = odometryMessage(this.frames.odom, base, motion);
    this.odometry.publish(message);
    this.frames.broadcast(base, motion);
    this.display.extendPath(message.header, message.pose.pose, this.parameters().path_length);
    for (const view of this.display.wantedViews(stampNs)) this.queue.requestView(view);
    return true;
  }
}
