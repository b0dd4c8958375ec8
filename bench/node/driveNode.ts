import { once } from 'node:events';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';

import type { PointCloud } from '../../src/formats/clouds/pointCloud.js';
import { isolatedRosEnv, spawnWithRos } from '../../test/support/ros.js';
import { progress } from '../command.js';
import { peakMegabytesOf, residentMegabytesOf } from '../machine.js';

const PACKAGE_ROOT = path.join(import.meta.dirname, '..', '..');

export interface DriveOptions {
  /** Default: each cloud once. More go round them again. */
  count?: number;
  /** In Hz; 0 sends each cloud as soon as the last is answered. Default 10. */
  rate?: number;
  /** Default: reliable. */
  bestEffort?: boolean;
  /** Whether both ends use config/fastdds.xml. Default: neither. */
  profile?: boolean;
  parameters?: Record<string, unknown>;
}

export interface Answer {
  index: number;
  state: string;
  /** Decoding and registering, as the node reports it. */
  workMs: number;
  /** From just before the cloud was published until its odometry was received. */
  latencyMs?: number;
}

export interface Drive {
  sent: number;
  meanPoints: number;
  answers: Answer[];
  /** The node's resident memory at every tenth answer, and at its peak. */
  residentMB: number[];
  peakMB: number;
  lastPosition: number[];
  /** The last message on ~/localization, where there is a map. */
  localization?: string;
}

export const mean = (values: number[]) => values.reduce((a, b) => a + b, 0) / values.length;

/** Plays clouds from rclpy into a node process, on this machine only. */
export async function driveNode(
  clouds: Iterable<PointCloud> | AsyncIterable<PointCloud>,
  { count, rate = 10, bestEffort = false, profile = false, parameters = {} }: DriveOptions = {},
): Promise<Drive> {
  const env: NodeJS.ProcessEnv = await isolatedRosEnv();
  if (profile) env.FASTRTPS_DEFAULT_PROFILES_FILE = path.join(PACKAGE_ROOT, 'config/fastdds.xml');
  const settings = Object.entries(parameters).flatMap((entry) => ['-p', entry.join(':=')]);
  const cli = [process.execPath, path.join(PACKAGE_ROOT, 'dist/cli/main.js')];
  const node = spawnWithRos(
    [...cli, 'node', '--ros-args', '--log-level', 'error', ...settings],
    env,
    {
      stdio: 'inherit',
    },
  );
  const nodeEnded = once(node, 'close');
  const folder = mkdtempSync(path.join(tmpdir(), 'sylvester-bench-'));
  try {
    const file = path.join(folder, 'clouds');
    const points: number[] = [];
    for await (const { data, ...layout } of clouds) {
      const line = JSON.stringify({ ...layout, header: undefined, bytes: data.length });
      appendFileSync(file, `${line}\n`);
      appendFileSync(file, data);
      points.push(layout.width * layout.height);
    }
    const sent = count ?? points.length;
    const script = path.join(import.meta.dirname, 'sensor.py');
    const args = [file, String(sent), String(rate), bestEffort ? 'best_effort' : 'reliable'];
    const sensor = spawnWithRos(['python3', script, ...args], env, {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const sensorEnded = once(sensor, 'close');
    const drive = { answers: [] as Answer[], residentMB: [] as number[], lastPosition: [] };
    for await (const line of createInterface({ input: sensor.stdout! })) {
      if (!line.startsWith('{')) continue;
      const report = JSON.parse(line);
      if (report.position) {
        Object.assign(drive, { lastPosition: report.position, localization: report.localization });
        continue;
      }
      const answered = drive.answers.push(report);
      if (answered % 10 === 1) drive.residentMB.push(residentMegabytesOf(node.pid!));
      if (answered % 1000 === 0) progress(`${answered} of ${sent} clouds`);
    }
    if ((await sensorEnded)[0] !== 0) throw new Error('sensor.py failed; the cause is above');
    return { ...drive, sent, meanPoints: mean(points), peakMB: peakMegabytesOf(node.pid!) };
  } finally {
    node.kill();
    await nodeEnded;
    rmSync(folder, { recursive: true });
  }
}
