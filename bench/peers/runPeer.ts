import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { createInterface } from 'node:readline';
import type { Pose, StampedPose } from '../../src/geometry/pose.js';
import type { Scan } from '../../src/odometry/scan/scan.js';
import type { SimulatedImuReading } from '../../src/simulation/sensors/imu.js';
import { pythonWith } from '../../test/support/python.js';
import { onCores, peakMegabytesOf } from '../machine.js';
import { PACKAGE_OF, PEERS, type PeerName, type PeerSettings } from './settings.js';

/** A scan, with the IMU's readings up to the first one past the end of its sweep. */
export type FedScan = Scan & { imu?: SimulatedImuReading[] };
export type Scans = Iterable<FedScan> | AsyncIterable<FedScan>;
export type Instant = 'start' | 'middle' | 'end';

/** RKO-LIO takes a stamp of zero for none, so every clock is moved on by this. */
const CLOCK_SHIFT_NS = 100_000_000_000n;

/** A peer that gave up part of the way, as against one that never ran. */
export class PeerStopped extends Error {}

export interface PeerRun {
  poses: StampedPose[];
  /** Inside the peer's own call for each scan, added up. */
  seconds: number;
  peakMegabytes: number;
}

/** The version of each peer's package. Installs them if need be. */
export async function peerVersions(
  peers: readonly PeerName[] = PEERS,
): Promise<Record<PeerName, string>> {
  const script = 'import importlib.metadata as m, sys; print(m.version(sys.argv[1]))';
  const versions = {} as Record<PeerName, string>;
  for (const peer of peers) {
    const python = await pythonFor(peer);
    versions[peer] = (await python.run('python', ['-c', script, PACKAGE_OF[peer]])).trim();
  }
  return versions;
}

/** The speed benchmark needs only the first set, and evalio is large. */
function pythonFor(peer: PeerName) {
  return pythonWith(PEERS.some((name) => name === peer) ? 'peers' : 'morePeers');
}

/**
 * Feeds a peer one scan at a time, so that nothing competes with it while it is timed.
 * Each run has a new process, since GenZ-ICP keeps its voxel size in a static variable.
 */
export async function runPeer(
  peer: PeerName,
  settings: PeerSettings,
  scans: Scans,
  cores: number[],
): Promise<PeerRun> {
  const python = await pythonFor(peer);
  const script = path.join(import.meta.dirname, 'peer.py');
  const options = JSON.stringify({ ...settings, threads: cores.length });
  const child = spawn(...onCores(cores, python.bin('python'), ['-B', script, peer, options]), {
    env: { ...python.env, OMP_NUM_THREADS: String(cores.length) },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  await once(child, 'spawn');
  child.stdin.on('error', () => {}); // A peer that has died is reported by its missing answer.
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  const poses: StampedPose[] = [];
  let seconds = 0;
  async function ask(scan: FedScan): Promise<Pose> {
    child.stdin.write(`${JSON.stringify(headerOf(scan))}\n`);
    child.stdin.write(encode(scan));
    const { value: line, done } = await answers.next();
    const Failure = poses.length > 0 ? PeerStopped : Error;
    if (done) throw new Failure(`${peer} stopped at scan ${poses.length}`);
    const { pose, milliseconds }: { pose: Pose; milliseconds: number } = JSON.parse(line);
    seconds += milliseconds / 1000;
    return pose;
  }
  try {
    let last: FedScan | undefined;
    for await (const scan of scans) {
      const stampNs = instantOf(scan, describedInstant(peer, settings));
      poses.push({ stampNs, pose: await ask(scan) });
      if (peer === 'ct-icp' && !scan.times) last = { ...scan, points: scan.points.slice() };
    }
    // Without point times, the pose that evalio reports for CT-ICP is that of the scan before.
    if (last) {
      const next = [...poses.slice(1).map(({ pose }) => pose), await ask(last)];
      poses.forEach((entry, k) => (entry.pose = next[k]));
    }
    return { poses, seconds, peakMegabytes: peakMegabytesOf(child.pid!) };
  } finally {
    child.stdin.end();
  }
}

/**
 * Where in a sweep a peer's pose holds. A scan that is not deskewed fits best at its middle, and
 * DLIO's observer is drawn towards the middle too.
 */
function describedInstant(peer: PeerName, { deskew }: PeerSettings): Instant {
  if (peer === 'ct-icp') return 'start';
  return peer === 'rko-lio' || (peer === 'kiss-icp' && deskew) ? 'end' : 'middle';
}

export function instantOf({ stampNs, times }: Scan, instant: Instant): bigint {
  if (!times) return stampNs;
  const start = times.reduce((a, b) => Math.min(a, b));
  const end = times.reduce((a, b) => Math.max(a, b));
  return stampNs + BigInt(Math.round(1e9 * { start, middle: (start + end) / 2, end }[instant]));
}

function headerOf({ stampNs, points, stride = 3, times, imu = [] }: FedScan) {
  return {
    stamp_ns: String(stampNs + CLOCK_SHIFT_NS),
    points: points.length / stride,
    times: times?.length ?? 0,
    imu: imu.map((reading) => ({
      stamp_ns: String(reading.stampNs + CLOCK_SHIFT_NS),
      rate: reading.angularVelocity,
      force: reading.linearAcceleration,
    })),
  };
}

function encode({ points, stride = 3, times = new Float32Array() }: Scan): Uint8Array {
  const count = points.length / stride;
  const words = new Float32Array(3 * count + times.length);
  for (let point = 0; point < count; point++) {
    for (let axis = 0; axis < 3; axis++) words[3 * point + axis] = points[stride * point + axis];
  }
  words.set(times, 3 * count);
  return new Uint8Array(words.buffer);
}
