import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { createInterface } from 'node:readline';
import type { Pose, StampedPose } from '../../src/geometry/pose.js';
import type { Scan } from '../../src/odometry/scan/scan.js';
import { pythonWith } from '../../test/support/python.js';
import { onCores, peakMegabytesOf } from '../machine.js';
import { PEERS, type PeerName, type PeerSettings } from './settings.js';

export type Scans = Iterable<Scan> | AsyncIterable<Scan>;

export interface PeerRun {
  poses: StampedPose[];
  /** Inside the peer's own call for each scan, added up. */
  seconds: number;
  peakMegabytes: number;
}

/** Installs the peers if need be. */
export async function peerVersions(): Promise<Record<PeerName, string>> {
  const script = `import importlib.metadata as m, json, sys
print(json.dumps({name: m.version(name) for name in sys.argv[1:]}))`;
  return JSON.parse(await (await pythonWith('peers')).run('python', ['-c', script, ...PEERS]));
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
  const python = await pythonWith('peers');
  const script = path.join(import.meta.dirname, 'peer.py');
  const options = JSON.stringify({ ...settings, threads: cores.length });
  const child = spawn(...onCores(cores, python.bin('python'), [script, peer, options]), {
    env: python.env,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  await once(child, 'spawn');
  child.stdin.on('error', () => {}); // A peer that has died is reported by its missing answer.
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  const poses: StampedPose[] = [];
  let seconds = 0;
  try {
    for await (const scan of scans) {
      child.stdin.write(encode(scan));
      const { value: line, done } = await answers.next();
      if (done) throw new Error(`${peer} stopped at scan ${poses.length}`);
      const { pose, milliseconds }: { pose: Pose; milliseconds: number } = JSON.parse(line);
      poses.push({ stampNs: instantOf(scan, peer === 'kiss-icp' && !!settings.deskew), pose });
      seconds += milliseconds / 1000;
    }
    return { poses, seconds, peakMegabytes: peakMegabytesOf(child.pid!) };
  } finally {
    child.stdin.end();
  }
}

/** KISS-ICP deskews to the end of a sweep and GenZ-ICP to its middle, where a skewed scan fits too. */
export function instantOf({ stampNs, times }: Scan, atEnd: boolean): bigint {
  if (!times) return stampNs;
  const first = times.reduce((a, b) => Math.min(a, b));
  const last = times.reduce((a, b) => Math.max(a, b));
  return stampNs + BigInt(Math.round(1e9 * (atEnd ? last : (first + last) / 2)));
}

function encode({ points, stride = 3, times = new Float32Array() }: Scan): Uint8Array {
  const count = points.length / stride;
  const words = new Float32Array(2 + 3 * count + times.length);
  new Uint32Array(words.buffer).set([count, times.length]);
  for (let point = 0; point < count; point++) {
    for (let axis = 0; axis < 3; axis++)
      words[2 + 3 * point + axis] = points[stride * point + axis];
  }
  words.set(times, 2 + 3 * count);
  return new Uint8Array(words.buffer);
}
