import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { formatTumLine, readTrajectory } from '../../src/formats/text/trajectory.js';
import type { StampedPose } from '../../src/geometry/pose.js';
import { Odometry } from '../../src/odometry/odometry.js';
import { PRESETS } from '../../src/odometry/parameters.js';
import { hasNewPose, type OdometryResult } from '../../src/odometry/result.js';
import { runPeer } from '../peers/runPeer.js';
import { settingsOf, type PeerName } from '../peers/settings.js';
import type { Input } from './inputs.js';

/** What one system made of one input. */
export interface Track {
  poses: StampedPose[];
  /** States, twists and covariances, which only we report. */
  results?: OdometryResult[];
}

export interface PeerOptions {
  version: string;
  core: number;
  /** A folder that keeps the trajectories from one run of the benchmark to the next. */
  keep?: string;
}

export async function ourTrack(input: Input): Promise<Track> {
  const odometry = new Odometry(input.place === 'kitti' ? PRESETS.kitti : {});
  const results: OdometryResult[] = [];
  for await (const scan of input.scans()) {
    const result = odometry.register(scan);
    // Skipping a scan would spare us its error.
    if (!hasNewPose(result)) throw new Error(`${input.name}: no pose: ${result.message}`);
    results.push(result);
  }
  return { poses: results, results };
}

export async function peerTrack(
  peer: PeerName,
  input: Input,
  options: PeerOptions,
): Promise<Track> {
  const settings = settingsOf(peer, input.place);
  const run = () => runPeer(peer, settings, input.scans(), [options.core]);
  if (!options.keep) return run();

  const key = await fingerprint(input, [options.version, settings]);
  const file = path.join(options.keep, `${input.name}.${peer}.${key}.tum`);
  if (!fs.existsSync(file)) {
    const { poses } = await run();
    fs.mkdirSync(options.keep, { recursive: true });
    fs.writeFileSync(`${file}.partial`, poses.map(formatTumLine).join(''));
    fs.renameSync(`${file}.partial`, file);
  }
  const { poses, stampsNs } = readTrajectory(file);
  return { poses: poses.map((pose, k) => ({ stampNs: stampsNs![k], pose })) };
}

/** Changes with the settings, the first scan, the length or the reference, so none goes stale. */
async function fingerprint(input: Input, setup: unknown): Promise<string> {
  const hash = createHash('sha256').update(JSON.stringify([setup, input.scanCount]));
  for (const pose of input.reference) hash.update(formatTumLine(pose));
  for await (const { points, stride = 3 } of input.scans()) {
    hash.update(points.filter((_, k) => k % stride < 3));
    break;
  }
  return hash.digest('hex').slice(0, 8);
}
