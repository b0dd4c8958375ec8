import { setImmediate } from 'node:timers/promises';
import { nsFromStamp } from '../formats/clouds/stamp.js';
import { readEntries, robotTopics, type Recording } from '../formats/recording.js';
import { identityPose, zeroTwist, type StampedPose } from '../geometry/pose.js';
import type { Odometry } from '../odometry/odometry.js';
import type { OdometryResult } from '../odometry/result.js';
import { directLink, Estimator } from '../robot/estimator.js';
import { Robot, type CloudReport } from '../robot/robot.js';
import { resolveRobotParameters, type RobotParameters } from '../robot/robotParameters.js';

/** The LiDAR's result for one scan of a recording. */
export interface ReplayedScan extends Omit<OdometryResult, 'poseCovariance' | 'twistCovariance'> {
  /** Its place in the recording, from 0. */
  index: number;
  frameId?: string;
  /** Decoding and registering, without reading. */
  milliseconds: number;
  /** odomFromBase as the node would publish it, where `base_frame` is set. */
  base?: StampedPose;
}

type Scan = Omit<ReplayedScan, 'index'>;

/**
 * Feeds a recording to a robot around `odometry`, whose own parameters stand. A cloud that cannot
 * be read counts as a rejected scan.
 */
export async function* replayScans(
  recording: Recording,
  odometry: Odometry,
  parameters = resolveRobotParameters(odometry.parameters),
): AsyncGenerator<ReplayedScan> {
  const scans: Scan[] = [];
  const warnings = new Set<string>();
  const listener = {
    warn: (_: string, message: string) => void warnings.add(message),
    onReport(report: CloudReport) {
      scans.push(scanOf(report, [...warnings], robot.frames.namedBase !== ''));
      warnings.clear();
    },
  };
  const link = directLink(new Estimator(parameters, odometry));
  const robot: Robot = new Robot(parameters, link, listener, { registerCloudsInOdom: true });

  let index = 0;
  for await (const entry of readEntries(recording, wantedTopics(recording, parameters))) {
    if ('kind' in entry) robot.addMessage(entry);
    else if (entry.cloud) robot.addCloud(entry.cloud, entry.recordedNs);
    else scans.push(rejected(entry.fault, entry.recordedNs));
    if (scans.length === 0) continue;
    for (const scan of scans.splice(0)) yield { ...scan, index: index++ };
    // Signals arrive only through the event loop, which a synchronous reader never enters.
    await setImmediate();
  }
}

/** The topics besides the clouds that these parameters call for. No other is decoded. */
function wantedTopics(recording: Recording, { base_frame }: RobotParameters): string[] {
  const tf = robotTopics(recording).filter(({ kind }) => kind === 'tf' || kind === 'tf_static');
  return base_frame ? tf.map(({ name }) => name) : [];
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
