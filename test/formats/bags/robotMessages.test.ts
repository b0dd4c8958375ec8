import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { parse } from 'yaml';
import { runCliOk, scratchFolder } from '../../support/cli.js';
import { pythonWith } from '../../support/python.js';
import { readAll, readAllEntries } from '../support/recordings.js';

const scratch = scratchFolder();
const script = (name) => fileURLToPath(new URL(`../support/${name}.py`, import.meta.url));
const python = async (name, argument) =>
  (await pythonWith('tests')).run('python', ['-B', script(name), argument]);
beforeAll(() => python('write_robot_bags', scratch()));

const TOPICS = ['/imu', '/tf', '/tf_static', '/wheels'];
const header = (k, frame_id) => ({ stamp: { sec: 1_700_000_000, nanosec: k * 1e5 }, frame_id });
const vector = (k) => ({ x: k + 0.1, y: k + 0.2, z: k + 0.3 });
const turn = { x: 0, y: 0, z: 0.6, w: 0.8 };
const rising = (length, from) => Float64Array.from({ length }, (_, k) => from + k);
const link = (k, child_frame_id) => ({
  header: header(k, 'base'),
  child_frame_id,
  transform: { translation: vector(k), rotation: turn },
});

function expectTheRobot({ entries, warnings }) {
  expect(warnings).toEqual([]);
  const on = (wanted) => entries.filter(({ kind = 'cloud' }) => kind === wanted);
  const counts = ['cloud', 'imu', 'odometry', 'tf', 'tf_static'].map((kind) => on(kind).length);
  expect(counts).toEqual([5, 5000, 50, 50, 1]);
  const times = entries.map(({ recordedNs }) => recordedNs);
  expect(times.findIndex((time, k) => time <= times[k - 1])).toBe(-1);
  expect(on('tf_static')[0].message).toEqual({ transforms: [link(0, 'lidar'), link(1, 'imu')] });
  expect(on('tf')[1].message).toEqual({ transforms: [link(125, 'turret')] });
  expect(on('imu')[4321]).toEqual({
    kind: 'imu',
    topic: '/imu',
    recordedNs: 1_700_000_000_432_100_001n,
    message: {
      header: header(4321, 'imu'),
      orientation: turn,
      orientation_covariance: rising(9, 0),
      angular_velocity: vector(4321),
      angular_velocity_covariance: rising(9, 1),
      linear_acceleration: vector(4322),
      linear_acceleration_covariance: rising(9, 2),
    },
  });
  expect(on('odometry')[2].message).toEqual({
    header: header(250, 'odom'),
    child_frame_id: 'base',
    pose: { pose: { position: vector(250), orientation: turn }, covariance: rising(36, 0) },
    twist: { twist: { linear: vector(251), angular: vector(252) }, covariance: rising(36, 1) },
  });
}

it.each(['mcap', 'db3', 'db3, each message compressed', 'db3, written topic by topic', 'ros1.bag'])(
  'reads transforms, IMU and odometry among the clouds of %s',
  async (name) => expectTheRobot(await readAllEntries(scratch(name), TOPICS)),
);

it('decodes only the topics asked for', async () => {
  const { entries, warnings } = await readAllEntries(scratch('damaged'), ['wheels', '/absent']);
  expect(new Set(entries.map(({ topic }) => topic))).toEqual(new Set([undefined, '/wheels']));
  expect(warnings).toEqual([]);
});

it('leaves out damaged readings, and says so once', async () => {
  const { entries, warnings } = await readAllEntries(scratch('damaged'), ['/imu']);
  expect(entries).toHaveLength(5 + 4990);
  expect(warnings).toEqual([expect.stringMatching(/no whole Imu; damaged messages on \/imu/)]);
});

it('shows them in `info`', async () => {
  const { stdout } = await runCliOk(['info', scratch('ros1.bag')]);
  expect(stdout).toMatch(/^IMU +\/imu: frame imu, 10000\.0 Hz, median acceleration \d/m);
  expect(stdout).toMatch(/^Odometry +\/wheels: frame base, 100\.0 Hz$/m);
  expect(stdout).toMatch(/^Transforms +base → imu \(static\)\n.*\n +base → turret \(moving\)$/m);
});

it('keeps them through `convert`, as standard types, with /tf_static latched', async () => {
  const { stdout } = await runCliOk(['convert', scratch('ros1.bag'), scratch('converted')]);
  expect(stdout).not.toContain('left out');
  expectTheRobot(await readAllEntries(scratch('converted'), TOPICS));
  const seen = JSON.parse(await python('read_bag', scratch('converted')));
  expect(seen.findLast(({ topic }) => topic === '/imu').angular_velocity).toMatchObject(
    vector(4999),
  );

  const metadata = parse(readFileSync(scratch('converted', 'metadata.yaml'), 'utf8'));
  const latched = metadata.rosbag2_bagfile_information.topics_with_message_count
    .map(({ topic_metadata }) => topic_metadata)
    .filter(({ offered_qos_profiles }) => parse(offered_qos_profiles)?.[0].durability === 1);
  expect(latched.map(({ name }) => name)).toEqual(['/tf_static']);
});

it('leaves them out of `convert --clouds-only`', async () => {
  await runCliOk(['convert', scratch('db3'), scratch('bare'), '--clouds-only']);
  expect((await readAll(scratch('bare'))).topics).toMatchObject([{ name: '/points', count: 5 }]);
});
