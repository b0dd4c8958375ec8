import type { PointCloud } from '../../formats/clouds/pointCloud.js';
import type { RobotMessage } from '../../formats/robotMessages.js';
import { PATIENCE_NS } from '../../robot/readings/readingStream.js';
import { Robot, type CloudReport, type RobotListener } from '../../robot/robot.js';
import { KeptMap } from '../maps/keptMap.js';
import { LocalizationPort } from '../maps/localizationPort.js';
import { odometryMessage } from '../rcl/messages.js';
import type { ThrottledLog } from '../rcl/throttledLog.js';
import type { Topics } from '../rcl/topics.js';
import type { RegistrationQueue, WorkerListener } from '../worker/registrationQueue.js';
import type { View } from '../worker/workerProtocol.js';
import type { NodeParameters } from './nodeParameters.js';
import { DisplayOutputs, movePoints } from './outputs/displayOutputs.js';
import { Health } from './outputs/health.js';
import { StatusOutput } from './outputs/statusOutput.js';
import { TfPort } from './tfPort.js';

/** The shell around the robot: it publishes each report as odometry, TF, status and views. */
export class PosePipeline implements RobotListener, WorkerListener {
  readonly health = new Health();
  readonly robot: Robot;
  readonly tf: TfPort;
  readonly keptMap?: KeptMap;
  private readonly localization?: LocalizationPort;
  private readonly display: DisplayOutputs;
  private readonly odometry;
  private readonly statuses: StatusOutput;

  constructor(
    private readonly topics: Topics,
    private readonly queue: RegistrationQueue,
    private readonly parameters: () => NodeParameters,
    private readonly log: ThrottledLog,
  ) {
    this.robot = new Robot(parameters(), queue, this);
    this.odometry = topics.advertise('nav_msgs/msg/Odometry', '~/odom', { depth: 100 });
    this.statuses = new StatusOutput(topics, this.health, log);
    this.tf = new TfPort(topics, this.robot, parameters, log);
    this.display = new DisplayOutputs(topics);
    if (parameters().map_folder) this.keptMap = new KeptMap(this.robot, parameters(), log);
    if (parameters().map_file) {
      this.localization = new LocalizationPort(topics, this.robot, this.tf, parameters, log);
    }
    queue.listener = this;
  }

  onCloud(cloud: PointCloud, arrivalNs: bigint): void {
    this.health.noteArrival(performance.now());
    this.robot.addCloud(cloud, arrivalNs);
    if (this.robot.feed.isEmpty) return;
    this.releaseClouds(arrivalNs);
    const giveUp = () => this.releaseClouds(arrivalNs + PATIENCE_NS);
    setTimeout(() => this.topics.guard('points', giveUp), Number(PATIENCE_NS) / 1e6);
  }

  onReading(message: RobotMessage, arrivalNs: bigint): void {
    this.robot.addMessage(message, arrivalNs);
    this.releaseClouds(arrivalNs);
  }

  onReport(report: CloudReport): void {
    const { base, job, state } = report;
    const { frames } = this.robot;
    if (base || state === 'waiting') this.tf.sensor = frames.sensorOf(job.cloud.header.frame_id);
    if (base) {
      const message = odometryMessage(frames.odom, base.frame, base);
      this.odometry.publish(message);
      this.tf.noteScan();
      // A scan's pose lies before the predictions that /tf has already had.
      if (!this.parameters().prediction_rate) this.tf.broadcast(base);
      this.display.extendPath(message.header, message.pose.pose, this.parameters().path_length);
      for (const view of this.display.wantedViews(base.stampNs)) this.queue.requestView(view);
    }
    this.statuses.report(report);
    this.keptMap?.onReport(report);
    this.localization?.onReport(report);
  }

  onJump(): void {
    this.display.clear();
    this.keptMap?.onJump();
    this.localization?.onJump();
  }

  warn(kind: string, message: string): void {
    this.log.warn(kind, message);
  }

  onView(view: View, points: Float32Array): void {
    const { map, frames } = this.robot;
    if (!map) return;
    const { odomFromMap, sensor, stampNs } = map;
    if (view === 'lastScan') this.display.publishView(view, points, stampNs, sensor);
    else this.display.publishView(view, movePoints(odomFromMap, points), stampNs, frames.odom);
  }

  onWorkerDeath(cause: string): void {
    this.log.logger.error(`the worker died (${cause}); restarting it from the last pose`);
    this.health.counts.workerRestarts++;
    this.robot.forgetMap();
  }

  /** What is amiss around the odometry, for /diagnostics. */
  faults(): string[] {
    const { clock, sensors } = this.robot;
    const faults = [this.tf.conflict, clock.fault(), ...sensors.faults(), this.localization?.fault];
    return faults.flatMap((fault) => fault ?? []);
  }

  close(): void {
    this.robot.reset();
    this.keptMap?.close();
    this.localization?.close();
    this.queue.listener = this.queue.onOutcome = undefined;
    for (const entity of [this.odometry, this.statuses, this.tf, this.display]) entity.close();
  }

  private releaseClouds(nowNs: bigint): void {
    while (this.robot.releaseCloud(nowNs));
  }
}
