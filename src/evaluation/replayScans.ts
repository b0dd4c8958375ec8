import { setImmediate } from 'node:timers/promises';
import { decodeCloud } from '../formats/clouds/decodeCloud.js';
import { InputError } from '../formats/inputError.js';
import type { RecordedCloud, Recording } from '../formats/recording.js';
import { nsFromStamp } from '../formats/clouds/stamp.js';
import { identityPose, zeroTwist } from '../geometry/pose.js';
import type { Odometry } from '../odometry/odometry.js';
import type { OdometryResult } from '../odometry/result.js';

type Outcome = Omit<OdometryResult, 'poseCovariance' | 'twistCovariance'>;

export interface ReplayedScan extends Outcome {
  /** Its place in the recording, from 0. */
  index: number;
  frameId?: string;
  /** Decoding and registering, without reading. */
  milliseconds: number;
}

/** Feeds a recording to the odometry. A cloud that cannot be read counts as a rejected scan. */
export async function* replayScans(
  recording: Recording,
  odometry: Odometry,
): AsyncGenerator<ReplayedScan> {
  let index = 0;
  for await (const entry of recording.clouds()) {
    const start = performance.now();
    const outcome = register(entry, odometry);
    const milliseconds = performance.now() - start;
    yield { ...outcome, index: index++, frameId: entry.cloud?.header.frame_id, milliseconds };
    // Signals arrive only through the event loop, which a synchronous reader never enters.
    await setImmediate();
  }
}

function register({ cloud, fault, recordedNs }: RecordedCloud, odometry: Odometry): Outcome {
  if (!cloud) return rejected(fault, recordedNs);
  try {
    return odometry.register({ ...decodeCloud(cloud, odometry.parameters), arrivalNs: recordedNs });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return rejected(error.message, nsFromStamp(cloud.header.stamp) || recordedNs);
  }
}

function rejected(message: string, stampNs: bigint): Outcome {
  const unmeasured = {
    pose: identityPose(),
    twist: zeroTwist(),
    points: 0,
    matches: 0,
    residual: 0,
  };
  return { state: 'rejected', message, notices: [], stampNs, ...unmeasured };
}
