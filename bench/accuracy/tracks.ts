import fs from 'node:fs';
import path from 'node:path';
import { formatTumLine, readTrajectory } from '../../src/formats/text/trajectory.js';
import type { Pose, StampedPose } from '../../src/geometry/pose.js';
import { Odometry } from '../../src/odometry/odometry.js';
import { PRESETS } from '../../src/odometry/parameters.js';
import { hasNewPose, type OdometryResult } from '../../src/odometry/result.js';
import { PeerStopped, runPeer, type Scans } from '../peers/runPeer.js';
import { settingsOf, type PeerName } from '../peers/settings.js';
import { withReadings, type Input } from './inputs.js';
import { fingerprint } from './keeping.js';

/** What one system made of one input. */
export interface Track {
  poses: StampedPose[];
  /** States, twists and covariances, which only we report. */
  results?: OdometryResult[];
}

export const NOT_RUN = 'not run';
/** `failed`: the peer crashed, or gave a pose that is not a number. */
export type Outcome = Track | 'failed' | typeof NOT_RUN;

export interface PeerOptions {
  version: string;
  core: number;
  /** A folder that keeps the trajectories from one run of the benchmark to the next. */
  keep?: string;
  /** Use what is kept, and run nothing. */
  keptOnly?: boolean;
}

export async function ourTrack(input: Input, usesImu: boolean): Promise<Track> {
  const odometry = new Odometry(input.place === 'kitti' ? PRESETS.kitti : {});
  if (usesImu) odometry.mountImu(input.imu!.lidarFromImu);
  const results: OdometryResult[] = [];
  const scans: Scans = usesImu ? withReadings(input) : input.scans();
  for await (const { imu = [], ...scan } of scans) {
    for (const reading of imu) odometry.addImu(reading);
    const result = odometry.register(scan);
    // Skipping a scan would spare us its error, so the pose that it repeats is judged at its time.
    results.push(hasNewPose(result) ? result : { ...result, stampNs: scan.stampNs });
  }
  return { poses: results, results };
}

export async function peerTrack(
  peer: PeerName,
  input: Input,
  options: PeerOptions,
): Promise<Outcome> {
  const settings = settingsOf(peer, input.place);
  if (input.imu) settings.lidar_from_imu = matrixOf(input.imu.lidarFromImu);
  const run = () =>
    runPeer(peer, settings, withReadings(input), [options.core]).catch((error) => {
      if (error instanceof PeerStopped) return 'failed' as const;
      throw error;
    });
  if (!options.keep) return run();

  const key = await fingerprint(input, [options.version, settings]);
  const file = path.join(options.keep, `${input.name}.${peer}.${key}.tum`);
  if (!fs.existsSync(file)) {
    if (options.keptOnly) return NOT_RUN;
    const track = await run();
    const poses = track === 'failed' ? [] : track.poses;
    fs.mkdirSync(options.keep, { recursive: true });
    fs.writeFileSync(`${file}.partial`, poses.map(formatTumLine).join(''));
    fs.renameSync(`${file}.partial`, file);
  }
  if (fs.statSync(file).size === 0) return 'failed';
  const { poses, stampsNs } = readTrajectory(file);
  return { poses: poses.map((pose, k) => ({ stampNs: stampsNs![k], pose })) };
}

export function matrixOf({ rotation, translation }: Pose): number[][] {
  const rows = translation.map((shift, k) => [...rotation.slice(3 * k, 3 * k + 3), shift]);
  return [...rows, [0, 0, 0, 1]];
}
