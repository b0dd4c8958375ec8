import { setImmediate } from 'node:timers/promises';
import { decodeCloud } from '../formats/clouds/decodeCloud.js';
import type { PointCloud } from '../formats/clouds/pointCloud.js';
import { nsFromStamp } from '../formats/clouds/stamp.js';
import { readEntries, robotTopics, type Recording } from '../formats/recording.js';
import { identityPose, zeroTwist, type StampedPose } from '../geometry/pose.js';
import type { Odometry } from '../odometry/odometry.js';
import type { OdometryResult } from '../odometry/result.js';
import { directLink, Estimator } from '../robot/estimator.js';
import { PATIENCE_NS } from '../robot/readings/readingStream.js';
import type { SensorWatch } from '../robot/readings/sensorWatch.js';
import { Robot, type CloudReport } from '../robot/robot.js';
import { resolveRobotParameters, type RobotParameters } from '../robot/robotParameters.js';
import { PreparedClouds } from './ahead/preparedClouds.js';
import { thinAhead, type PreparedEntry } from './ahead/thinAhead.js';
import { PredictionTicker } from './run/predictionTicker.js';

/** The LiDAR's result for one scan of a recording. */
export interface ReplayedScan extends Omit<OdometryResult, 'poseCovariance' | 'twistCovariance'> {
  /** Its place in the recording, from 0. */
  index: number;
  frameId?: string;
  /** Absent if the cloud never reached the odometry. */
  poseCovariance?: number[];
  /** Decoding and registering, on whichever thread, without reading. */
  milliseconds: number;
  /** odomFromBase as the node would publish it, where `base_frame` is set. */
  base?: StampedPose;
  /** What `prediction_rate` gave since the scan before. */
  predicted?: StampedPose[];
  /** The IMU and the wheels, if any is named. It goes on changing with the replay. */
  sensors?: SensorWatch;
}

type Scan = Omit<ReplayedScan, 'index'>;

/**
 * Feeds a recording to a robot around `odometry`, whose own parameters stand. A cloud that cannot
 * be read counts as a rejected scan. With `twoThreads`, a second one decodes and thins.
 */
export async function* replayScans(
  recording: Recording,
  odometry: Odometry,
  parameters = resolveRobotParameters(odometry.parameters),
  { twoThreads = false } = {},
): AsyncGenerator<ReplayedScan> {
  const scans: Scan[] = [];
  const warnings = new Set<string>();
  const prepared = new PreparedClouds();
  const listener = {
    warn: (_: string, message: string) => void warnings.add(message),
    onReport(report: CloudReport) {
      const scan = scanOf(report, [...warnings], robot.frames.namedBase !== '');
      scan.milliseconds += prepared.get(report.job.cloud)?.milliseconds ?? 0;
      prepared.release(report.job.cloud);
      const sensors = robot.feed.isEmpty ? undefined : robot.sensors;
      scans.push({ ...scan, sensors, predicted: ticker.take() });
      warnings.clear();
    },
  };
  const decode: typeof decodeCloud = (cloud, options) =>
    prepared.get(cloud)?.scan ?? decodeCloud(cloud, options);
  const link = directLink(new Estimator(parameters, odometry, decode));
  const options = { registerCloudsInOdom: true, keep: (cloud: PointCloud) => prepared.keep(cloud) };
  const robot: Robot = new Robot(parameters, link, listener, options);
  const ticker = new PredictionTicker(robot, parameters.prediction_rate);

  let index = 0;
  /** One at a time, so that `odometry` still holds each scan while the caller looks at it. */
  async function* results(nowNs: bigint) {
    do {
      for (const scan of scans.splice(0)) yield { ...scan, index: index++ };
      // Signals arrive only through the event loop, which a synchronous reader never enters.
      await setImmediate();
    } while (robot.releaseCloud(nowNs));
  }
  let nowNs = 0n;
  const read = readEntries(recording, wantedTopics(recording, parameters));
  const entries: AsyncIterable<PreparedEntry> = twoThreads
    ? thinAhead(read, odometry.parameters)
    : read;
  for await (const entry of entries) {
    if (!('kind' in entry) && entry.cloud) prepared.set(entry.cloud, entry.prepared);
    nowNs = entry.recordedNs;
    ticker.advanceTo(nowNs);
    if ('kind' in entry) robot.addMessage(entry, nowNs);
    else if (entry.cloud) robot.addCloud(entry.cloud, nowNs);
    else scans.push(rejected(entry.fault, nowNs));
    if (scans.length > 0 || robot.releaseCloud(nowNs)) yield* results(nowNs);
  }
  yield* results(nowNs + PATIENCE_NS);
}

/** The topics besides the clouds that these parameters call for. No other is decoded. */
function wantedTopics(recording: Recording, parameters: RobotParameters): string[] {
  const readings = [parameters.imu_topic, parameters.wheel_odom_topic].filter(Boolean);
  const tf = robotTopics(recording).filter(({ kind }) => kind === 'tf' || kind === 'tf_static');
  const needsTf = parameters.base_frame !== '' || readings.length > 0;
  return [...readings, ...(needsTf ? tf.map(({ name }) => name) : [])];
}

/** That the base waits takes nothing from the LiDAR's pose, so here it is only a notice. */
function scanOf(report: CloudReport, warnings: string[], withBase: boolean): Scan {
  const { job, state, message, result, milliseconds = 0, base } = report;
  const { stamp, frame_id: frameId } = job.cloud.header;
  const scan = result ?? rejected(message, nsFromStamp(stamp) || job.arrivalNs);
  const notices = [...warnings, ...scan.notices, ...(state === 'waiting' ? [message] : [])];
  return { ...scan, notices, frameId, milliseconds, base: withBase ? base : undefined };
}

function rejected(message: string, stampNs: bigint): Scan {
  const unmeasured = { pose: identityPose(), twist: zeroTwist(), points: 0, matches: 0 };
  const still = { ...unmeasured, residual: 0, milliseconds: 0 };
  return { state: 'rejected', message, notices: [], stampNs, ...still };
}
