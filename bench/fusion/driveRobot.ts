import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { nsFromStamp } from '../../src/formats/clouds/stamp.js';
import { isolatedRosEnv, spawnWithRos } from '../../test/support/ros.js';
import { progress } from '../command.js';
import { residentMegabytesOf } from '../machine.js';
import { LAP_SECONDS, type lapEntries } from './lap.js';

const PACKAGE_ROOT = path.join(import.meta.dirname, '..', '..');
const LAP_NS = BigInt(LAP_SECONDS * 1e9);

export interface RobotDrive {
  tracked: number;
  /** The node's resident memory at every tenth scan. */
  residentMB: number[];
  /** When each transform was heard, and its stamp, in seconds. */
  transforms: [heard: number, stamp: number][];
  end: number;
}

/** Writes one lap as robot.py reads it. */
export async function writeLap(file: string, { entries, startNs }: ReturnType<typeof lapEntries>) {
  const write = (line: object) => appendFileSync(file, `${JSON.stringify(line)}\n`);
  const times = (dueNs: bigint, { stamp }: { stamp: { sec: number; nanosec: number } }) => ({
    dueNs: Number(dueNs - startNs),
    stampNs: Number(nsFromStamp(stamp) - startNs),
  });
  for await (const entry of entries) {
    if (!('kind' in entry)) {
      const { data, ...message } = entry.cloud!;
      write({
        topic: '/points',
        message,
        bytes: data.length,
        ...times(entry.recordedNs, message.header),
      });
      appendFileSync(file, data);
    } else if (entry.kind === 'imu' || entry.kind === 'odometry') {
      const { topic, message, recordedNs } = entry;
      const isInLap = recordedNs >= startNs && recordedNs < startNs + LAP_NS;
      if (isInLap) write({ topic, message, ...times(recordedNs, message.header) });
    } else write({ topic: entry.topic, message: entry.message });
  }
}

/** Plays the lap from rclpy into a node with config/nav2.yaml, on this machine only. */
export async function driveRobot(
  lap: string,
  scans: number,
  pace: 'real' | 'lockstep',
  rules: string[] = [],
): Promise<RobotDrive> {
  const env: NodeJS.ProcessEnv = await isolatedRosEnv();
  env.FASTRTPS_DEFAULT_PROFILES_FILE = path.join(PACKAGE_ROOT, 'config/fastdds.xml');
  const settings = [
    ...['--params-file', path.join(PACKAGE_ROOT, 'config/nav2.yaml')],
    ...['imu_topic:=/imu', 'wheel_odom_topic:=/wheel_odom', ...rules].flatMap((rule) => [
      '-p',
      rule,
    ]),
  ];
  const cli = [process.execPath, path.join(PACKAGE_ROOT, 'dist/cli/main.js')];
  const command = [...cli, 'node', '--ros-args', '--log-level', 'warn', ...settings];
  const node = spawnWithRos(command, env, { stdio: 'inherit' });
  const nodeEnded = once(node, 'close');
  try {
    const script = path.join(import.meta.dirname, 'robot.py');
    const robot = spawnWithRos(['python3', script, lap, String(scans), pace], env, {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const robotEnded = once(robot, 'close');
    const drive: RobotDrive = { tracked: 0, residentMB: [], transforms: [], end: 0 };
    let answered = 0;
    for await (const line of createInterface({ input: robot.stdout! })) {
      if (!line.startsWith('{')) continue;
      const { state, ...ending } = JSON.parse(line);
      if (!state) Object.assign(drive, ending);
      if (state === 'tracking') drive.tracked++;
      if (++answered % 10 === 1) drive.residentMB.push(residentMegabytesOf(node.pid!));
      if (answered % 1000 === 0) progress(`${answered} of ${scans} clouds`);
    }
    if ((await robotEnded)[0] !== 0) throw new Error('robot.py failed; the cause is above');
    return drive;
  } finally {
    node.kill();
    await nodeEnded;
  }
}
