import { Worker } from 'node:worker_threads';

import { encodeCloud } from '../../formats/clouds/encodeCloud.js';
import { compose, identityPose, invert, type Pose } from '../../geometry/pose.js';
import { subtract } from '../../geometry/vector.js';
import type { Localization, PlaceHint } from '../../localization/localization.js';
import { hasNewPose, type OdometryResult } from '../../odometry/result.js';
import { moveCovariance } from '../../robot/baseTracker.js';
import { mapLink } from '../../robot/frames/mapLink.js';
import { poseFromMessage } from '../../robot/frames/robotFrames.js';
import { frameName } from '../../robot/frames/transformTree.js';
import type { CloudReport, Robot } from '../../robot/robot.js';
import type { NodeParameters } from '../node/nodeParameters.js';
import type { TfPort } from '../node/tfPort.js';
import { headerMessage, poseMessage, wireText } from '../rcl/messages.js';
import type { LocalizationStatus, PoseWithCovarianceStamped } from '../rcl/messages.js';
import type { ThrottledLog } from '../rcl/throttledLog.js';
import type { Topics } from '../rcl/topics.js';
import type { LocalizationReply, LocalizationRequest } from './mapProtocol.js';

const POSE = 'geometry_msgs/msg/PoseWithCovarianceStamped';
const LATCHED = { depth: 1, transientLocal: true };
/** While this many scans wait behind a search, only one in SPARSE follows; at twice as many, none. */
const LONG_QUEUE = 200;
const SPARSE = 10;

/** A scan that awaits the worker's answer. */
interface Asked {
  base: NonNullable<CloudReport['base']>;
  sensorFromBase: Pose;
  /** The LiDAR's pose in the odometry's own frame. */
  sensorPose: Pose;
  /** It has been published already, or what the answer says no longer holds. */
  use: 'publish' | 'note' | 'ignore';
}

/** Hands scans to the thread that holds the saved map, and publishes where it places the base. */
export class LocalizationPort {
  private readonly frame: string;
  private readonly worker: Worker;
  private readonly poses;
  private readonly statuses;
  private readonly cloud;
  private readonly hints;
  private readonly asked: Asked[] = [];
  private status: Omit<LocalizationStatus, 'header'> = { state: 'loading', message: '' };
  private latest?: Localization;
  /** A hint waits for the next scan, which tells where the LiDAR sits on the base. */
  private given?: PlaceHint;
  private scans = 0;
  private skippedRestart = false;
  private stampNs = 0n;

  constructor(
    topics: Topics,
    private readonly robot: Robot,
    private readonly tf: TfPort,
    private readonly parameters: () => NodeParameters,
    private readonly log: ThrottledLog,
  ) {
    const { map_file, map_frame } = parameters();
    this.frame = frameName(map_frame);
    this.poses = topics.advertise(POSE, '~/map_pose', { depth: 100 });
    this.statuses = topics.advertise(
      'sylvester_odometry/msg/Localization',
      '~/localization',
      LATCHED,
    );
    this.cloud = topics.advertise('sensor_msgs/msg/PointCloud2', '~/map', LATCHED);
    this.hints = topics.subscribe(POSE, 'initialpose', { depth: 1 }, (hint) => this.hint(hint));
    this.worker = new Worker(new URL('./localizationWorker.js', import.meta.url), {
      workerData: map_file,
    })
      .on('message', (reply: LocalizationReply) => topics.guard('map', () => this.receive(reply)))
      .on('error', (error) => topics.guard('map', () => this.fail(String(error))));
    this.announce('loading', `reading ${map_file}`);
  }

  /** Why the base is not placed, for /diagnostics. */
  get fault(): string | undefined {
    const { state, message } = this.status;
    return state === 'placed' ? undefined : `localization ${state}: ${message}`;
  }

  onReport({ base, result, points }: CloudReport): void {
    if (!result || !points || !hasNewPose(result)) return;
    if (this.status.state === 'loading' || this.status.state === 'failed') return;
    if (result.state === 'initializing') this.withdraw('the odometry has started anew');
    if (result.state === 'lost') this.latest = undefined;
    if (!base) return void (this.skippedRestart ||= result.state === 'initializing');
    const { frames, map } = this.robot;
    const sensorFromBase = invert(frames.mounting(map!.sensor, base.stampNs).baseFromSensor!);
    if (this.given)
      this.send({ kind: 'hint', hint: { ...this.given, sensorFromBody: sensorFromBase } });
    this.given = undefined;
    const scan: Asked = { base, sensorFromBase, sensorPose: result.pose, use: 'publish' };
    // Off the map the worker searches now and then, and the pose must not wait for that.
    if (this.latest?.state === 'off_map') {
      this.publish(scan, this.latest);
      scan.use = 'note';
    }
    this.ask(scan, result, points);
  }

  /** Poses in hand were made for the odom frame as it was. */
  onJump(): void {
    if (!this.robot.map) return this.withdraw('the odometry was reset');
    for (const scan of this.asked) if (scan.use === 'publish') scan.use = 'note';
  }

  close(): void {
    void this.worker.removeAllListeners('message').terminate();
    for (const entity of [this.poses, this.statuses, this.cloud, this.hints]) entity.close();
  }

  private ask(scan: Asked, result: OdometryResult, points: Float32Array): void {
    const { length } = this.asked;
    const { stampNs, pose, poseCovariance } = result;
    const state = this.skippedRestart ? 'initializing' : result.state;
    const isLeftOut =
      length >= 2 * LONG_QUEUE || (length >= LONG_QUEUE && this.scans++ % SPARSE > 0);
    this.skippedRestart = isLeftOut && state === 'initializing';
    if (isLeftOut) return;
    this.asked.push(scan);
    this.send({ kind: 'scan', result: { state, stampNs, pose, poseCovariance }, points });
  }

  private receive(reply: LocalizationReply): void {
    if (reply.kind === 'located') {
      const scan = this.asked.shift()!;
      if (scan.use === 'ignore') return;
      this.latest = reply.localization;
      this.stampNs = scan.base.stampNs;
      if (scan.use === 'publish') this.publish(scan, this.latest);
      this.announce(this.latest.state, this.latest.message);
    } else if (reply.kind === 'loaded') {
      this.cloud.publish(encodeCloud({ stampNs: 0n, points: reply.shown }, wireText(this.frame)));
      this.announce('searching', 'the map is loaded; waiting for scans');
    } else if (reply.kind === 'warning') {
      this.log.logger.warn(reply.message);
    } else {
      this.fail(reply.message);
    }
  }

  private publish({ base, sensorPose, sensorFromBase }: Asked, localization: Localization): void {
    if (localization.state === 'searching') return;
    const mapFromSensor = compose(localization.mapFromOdom, sensorPose);
    const mapFromBase = compose(mapFromSensor, sensorFromBase);
    const lever = subtract(mapFromSensor.translation, mapFromBase.translation);
    const covariance = moveCovariance(
      { ...identityPose(), translation: lever },
      localization.covariance,
    );
    const header = headerMessage(base.stampNs, this.frame);
    this.poses.publish({ header, pose: { pose: poseMessage(mapFromBase), covariance } });

    const { publish_map_tf, publish_tf, invert_tf, transform_tolerance } = this.parameters();
    if (!publish_map_tf) return;
    const { frames } = this.robot;
    // Where a filter or the wheels publish odom → base, the correction is for their odom frame.
    const isOurs = publish_tf && !this.tf.conflict;
    const { pose, fault } = isOurs
      ? { pose: base.pose, fault: '' }
      : frames.tree.lookup(frames.odom, base.frame, base.stampNs);
    if (!pose) return this.log.warn('map TF', `the map is not on /tf, since ${fault}`);
    const stampNs = base.stampNs + BigInt(Math.round(transform_tolerance * 1e9));
    const link = mapLink(
      frames,
      this.frame,
      { stampNs, pose: compose(mapFromBase, invert(pose)) },
      invert_tf,
    );
    if (link.transform) this.tf.send(link.transform);
    else this.log.warn('map TF', link.conflict);
  }

  private hint(message: PoseWithCovarianceStamped): void {
    const refuse = (cause: string) => this.log.logger.warn(`ignoring initialpose: ${cause}`);
    const frame = frameName(message.header.frame_id) || this.frame;
    const pose = poseFromMessage(message.pose.pose.position, message.pose.pose.orientation);
    if (this.status.state === 'failed') return refuse('there is no map');
    if (frame !== this.frame) return refuse(`its frame is ${frame}, not ${this.frame}`);
    if (!pose) return refuse('it has a zero quaternion or a number that is not finite');
    const [x, y] = pose.translation;
    this.given = { x, y, yaw: Math.atan2(pose.rotation[3], pose.rotation[0]) };
    this.withdraw(`searching near ${x.toFixed(1)}, ${y.toFixed(1)}`);
  }

  /** Takes back the place at once, whatever the worker is still about to answer. */
  private withdraw(cause: string): void {
    this.latest = undefined;
    for (const scan of this.asked) scan.use = 'ignore';
    if (this.status.state !== 'loading' && this.status.state !== 'failed')
      this.announce('searching', cause);
  }

  private fail(cause: string): void {
    this.latest = undefined;
    this.announce('failed', `${cause}; the odometry runs on without a map`);
  }

  private announce(state: LocalizationStatus['state'], message: string): void {
    if (state === this.status.state && message === this.status.message) return;
    const isNew = state !== this.status.state;
    this.status = { state, message };
    this.statuses.publish({
      header: headerMessage(this.stampNs, this.frame),
      state,
      message: wireText(message),
    });
    const line = `localization ${state}${message && `: ${message}`}`;
    if (state === 'failed') this.log.logger.error(line);
    else if (isNew || state === 'loading') this.log.logger.info(line);
  }

  private send(request: LocalizationRequest): void {
    this.worker.postMessage(request);
  }
}
