import { poseFromMessage } from '../../robot/frames/robotFrames.js';
import { frameName } from '../../robot/frames/transformTree.js';
import { describeSensors } from '../../robot/readings/describeSensors.js';
import { serveSaveMap } from '../maps/serveSaveMap.js';
import { CloudInput } from './inputs/cloudInput.js';
import { subscribeToReadings } from './inputs/readingInput.js';
import { publishPredictions } from './outputs/predictionOutput.js';
import { headerMessage, type PoseWithCovarianceStamped } from '../rcl/messages.js';
import type { NodeParameters } from './nodeParameters.js';
import { serveParameters } from './parameterServices.js';
import { PosePipeline } from './posePipeline.js';
import type { RegistrationQueue } from '../worker/registrationQueue.js';
import { RosClock } from '../rcl/rosClock.js';
import { ThrottledLog } from '../rcl/throttledLog.js';
import type { Closable, Topics } from '../rcl/topics.js';

const DIAGNOSTICS_MILLISECONDS = 1000;
/** Discovery takes a moment, so silence is not worth a warning at once. */
const PATIENCE_MILLISECONDS = 5000;

/** The node's interface to ROS, and what each lifecycle state adds to it. */
export class OdometryNode {
  private readonly clock: RosClock;
  private readonly log: ThrottledLog;
  private readonly diagnostics;
  /** Present when configured. */
  private pipeline?: PosePipeline;
  /** Present when active. */
  private input?: CloudInput;
  private whileActive: Closable[] = [];
  private activatedAt = 0;

  constructor(
    private readonly topics: Topics,
    private readonly queue: RegistrationQueue,
    public parameters: NodeParameters,
  ) {
    this.clock = new RosClock(topics);
    this.log = new ThrottledLog(topics.node.getLogger());
    this.change(parameters);
    serveParameters(topics, this);
    topics.serve('std_srvs/srv/Trigger', '~/reset', () => this.reset());
    serveSaveMap(topics, () => this.pipeline);
    topics.subscribe(
      'geometry_msgs/msg/PoseWithCovarianceStamped',
      '~/set_pose',
      { depth: 10 },
      (message) => this.setPose(message),
    );
    this.diagnostics = topics.advertise('diagnostic_msgs/msg/DiagnosticArray', '/diagnostics', {
      depth: 1,
    });
    setInterval(() => topics.guard('diagnostics', () => this.diagnose()), DIAGNOSTICS_MILLISECONDS);
  }

  nowNs(): bigint {
    return this.clock.nowNs();
  }

  change(parameters: NodeParameters): void {
    this.parameters = parameters;
    this.queue.configure(parameters);
    this.clock.useSimulatedTime(parameters.use_sim_time);
  }

  configure(): void {
    this.pipeline = new PosePipeline(this.topics, this.queue, () => this.parameters, this.log);
  }

  activate(): void {
    this.activatedAt = performance.now();
    this.input = new CloudInput(this.topics, this.parameters.input_reliability, (cloud) =>
      this.pipeline?.onCloud(cloud, this.nowNs()),
    );
    const { topics, parameters, pipeline } = this;
    const nowNs = () => this.nowNs();
    this.whileActive = subscribeToReadings(topics, parameters, (message) =>
      pipeline?.onReading(message, nowNs()),
    );
    if (pipeline && parameters.prediction_rate > 0) {
      this.whileActive.push(
        publishPredictions(topics, pipeline, parameters.prediction_rate, nowNs),
      );
    }
    this.log.logger.info(`active, and listening for clouds on ${this.input.topic}`);
  }

  deactivate(): void {
    this.input?.close();
    this.input = undefined;
    for (const entity of this.whileActive.splice(0)) entity.close();
    this.pipeline?.robot.dropClouds('the node was deactivated');
  }

  cleanUp(): void {
    this.deactivate();
    this.pipeline?.close();
    this.pipeline = undefined;
  }

  private reset() {
    if (!this.pipeline) return { success: false, message: 'the node is not configured' };
    this.pipeline.robot.reset();
    const message = 'cleared the map; the next pose is the identity';
    this.log.logger.info(message);
    return { success: true, message };
  }

  private setPose({ header, pose: { pose } }: PoseWithCovarianceStamped): void {
    const refuse = (cause: string) => this.log.logger.warn(`ignoring set_pose: ${cause}`);
    if (!this.pipeline) return refuse('the node is not configured');
    const { odom } = this.pipeline.robot.frames;
    const frame = frameName(header.frame_id) || odom;
    if (frame !== odom) return refuse(`its frame is ${frame}, not ${odom}`);
    const odomFromBase = poseFromMessage(pose.position, pose.orientation);
    if (!odomFromBase) return refuse('it has a zero quaternion or a number that is not finite');
    this.pipeline.robot.setPose(odomFromBase);
    this.log.logger.info(`continuing from the pose at ${odomFromBase.translation.join(', ')}`);
  }

  private diagnose(): void {
    if (!this.pipeline) return;
    const { input } = this;
    const { health } = this.pipeline;
    const now = performance.now();
    const [faults, isPaused] = [this.pipeline.faults(), this.clock.isPaused()];
    const figures = describeSensors(this.pipeline.robot.sensors);
    const name = this.topics.node.getFullyQualifiedName().slice(1);
    const status = health.report(name, { input, faults, isPaused, figures }, now);
    this.diagnostics.publish({ header: headerMessage(this.nowNs(), ''), status: [status] });
    if (!input) return;
    const clockFault = this.pipeline.robot.clock.fault();
    if (clockFault) this.log.warnOnce('clock', clockFault);
    if (isPaused && health.counts.received > 0) return;
    const silence = now - this.activatedAt > PATIENCE_MILLISECONDS && health.silence(input, now);
    if (silence) this.log.warn('silence', silence);
  }
}
