import { expect, it, describe } from 'vitest';
import { decodeCloud } from '../../../src/formats/clouds/decodeCloud.js';
import { between } from '../../../src/geometry/pose.js';
import { rotationLog } from '../../../src/geometry/rotation.js';
import { norm, subtract } from '../../../src/geometry/vector.js';
import { Odometry } from '../../../src/odometry/odometry.js';
import { PRESETS } from '../../../src/odometry/parameters.js';
import { scratchFolder } from '../../support/cli.js';
import { dataPath, describeWithData } from '../../support/realData.js';
import { floats, pointsOf, readAll, readAllEntries, refusalOf } from '../support/recordings.js';
import { SAVED_AS, writeTree } from '../support/recordings.js';

const scratch = scratchFolder();
let made = 0;
const tree = (files) =>
  writeTree(
    scratch(`kitti ${made++}`),
    Object.fromEntries(Object.entries(files).filter(([, v]) => v)),
  );
const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

// The camera looks along the LiDAR's x and sits 1 m ahead of it. It moves 2 m, then turns left.
const SEQUENCE = {
  'dataset/sequences/04/velodyne/000000.bin': floats([1, 2, 3, 0.5]),
  'dataset/sequences/04/velodyne/000001.bin': floats([4, 5, 6, 0.5]),
  'dataset/sequences/04/velodyne/000002.bin': floats([7, 8, 9, 0.5]),
  'dataset/sequences/04/times.txt': '0.000000e+00\n1.037595e-01\n2.075901e-01\n',
  'dataset/sequences/04/calib.txt': 'P0: 1 0 0 0 0 1 0 0 0 0 1 0\nTr: 0 -1 0 0 0 0 -1 0 1 0 0 -1\n',
  'dataset/poses/04.txt':
    '1 0 0 0 0 1 0 0 0 0 1 0\n1 0 0 0 0 1 0 0 0 0 1 2\n0 0 -1 0 0 1 0 0 1 0 0 2\n',
};
const STAMPS = [0n, 103_759_500n, 207_590_100n];

function expectSequence(recording) {
  expect(recording).toMatchObject({ format: 'KITTI odometry', preset: 'kitti', warnings: [] });
  expect(recording.recordedNs).toEqual(STAMPS);
  expect(recording.clouds.flatMap(pointsOf).flat()).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
  expect(recording.reference.map(({ stampNs }) => stampNs)).toEqual(STAMPS);
  expect(recording.reference[1].pose.translation).toEqual(near([2, 0, 0]));
  expect(recording.reference[2].pose.translation).toEqual(near([3, -1, 0]));
  expect(rotationLog(recording.reference[2].pose.rotation)).toEqual(near([0, 0, Math.PI / 2]));
}

describe('KITTI odometry', () => {
  it.each([
    '',
    'dataset',
    'dataset/sequences',
    'dataset/sequences/04',
    'dataset/sequences/04/velodyne/',
  ])('is found from "%s", with the poses in the LiDAR’s frame', async (start) =>
    expectSequence(await readAll(`${tree({ ...SEQUENCE, 'map.ply': 'x' })}/${start}`)),
  );

  it.each(Object.keys(SAVED_AS))(
    'reads times, calibration and poses saved with %s',
    async (way) => {
      const save = ([name, content]) => [
        name,
        name.endsWith('.txt') ? SAVED_AS[way](content) : content,
      ];
      expectSequence(await readAll(tree(Object.fromEntries(Object.entries(SEQUENCE).map(save)))));
    },
  );

  it('gives a part of a sequence the times and poses of its own frames', async () => {
    const part = await readAll(
      tree({ ...SEQUENCE, 'dataset/sequences/04/velodyne/000000.bin': null }),
    );
    expect(part.recordedNs).toEqual(STAMPS.slice(1));
    expect(part.reference[0].pose.translation).toEqual(near([2, 0, 0]));
  });

  it('runs on the scans alone, and says what is missing', async () => {
    const lacking = {
      'dataset/sequences/04/times.txt': null,
      'dataset/sequences/04/calib.txt': 'P0: 1',
    };
    const { warnings, reference, clouds } = await readAll(tree({ ...SEQUENCE, ...lacking }));
    expect([clouds.length, reference]).toEqual([3, undefined]);
    expect(warnings.join('\n')).toMatch(/10 Hz is assumed.*\n.*calib\.txt: no line "Tr:"/);
  });

  it('reports a scan that is cut off, and reads the next', async () => {
    const cut = { 'dataset/sequences/04/velodyne/000001.bin': floats([4, 5, 6]) };
    const { faults, clouds } = await readAll(tree({ ...SEQUENCE, ...cut }));
    expect(faults).toEqual([expect.stringMatching(/000001\.bin: .*cut off/)]);
    expect(clouds).toHaveLength(2);
  });

  it('lists the sequences of a root that holds several', async () => {
    const root = tree({ ...SEQUENCE, 'dataset/sequences/05/velodyne/000000.bin': floats([1]) });
    expect(await refusalOf(`${root}/dataset`)).toMatch(
      /2 recordings.*sequences\/04.*sequences\/05/,
    );
  });
});

describe('KITTI raw', () => {
  const drive = '2011_09_26/2011_09_26_drive_0001_sync';
  const times = (...ends) =>
    ends.map((end) => (end ? `2011-09-26 13:00:0${end}\n` : '\n')).join('');
  // Heading north at 1e-5° of latitude a packet, which is 1.1132 m.
  // Each later column holds its own number.
  const rest = Array.from({ length: 24 }, (_, k) => 6 + k);
  const packet = (k) => [49 + k * 1e-5, 8, 100, 0, 0, Math.PI / 2, ...rest].join(' ');
  const DRIVE = {
    '2011_09_26/calib_imu_to_velo.txt':
      'calib_time: 25-May-2012\nR: 0 1 0 -1 0 0 0 0 1\nT: 1 2 3\n',
    [`${drive}/velodyne_points/data/0000000000.bin`]: floats([1, 2, 3, 0]),
    // KITTI leaves a blank line where a scan is missing.
    [`${drive}/velodyne_points/data/0000000002.bin`]: floats([4, 5, 6, 0]),
    [`${drive}/velodyne_points/timestamps.txt`]: times('0.000000001', '', '0.150000001'),
    [`${drive}/oxts/timestamps.txt`]: times('0.000000001', '0.100000001', '0.200000001'),
    ...Object.fromEntries(
      [0, 1, 2].map((k) => [`${drive}/oxts/data/000000000${k}.txt`, packet(k)]),
    ),
  };

  it.each(['', '2011_09_26', drive, `${drive}/velodyne_points`, `${drive}/velodyne_points/data`])(
    'is found from "%s", with OXTS poses at the scans’ stamps',
    async (start) => {
      const recording = await readAll(`${tree(DRIVE)}/${start}`);
      expect(recording).toMatchObject({ format: 'KITTI raw', preset: 'kitti', warnings: [] });
      expect(recording.recordedNs).toEqual([1317042000_000000001n, 1317042000_150000001n]);
      expect(recording.reference[0].pose.translation).toEqual(near([0, 0, 0], 6));
      expect(recording.reference[1].pose.translation).toEqual(near([0, -1.5 * 1.1132, 0], 3));
    },
  );

  const TOPICS = ['/imu', '/tf_static', '/wheel_odom'];

  it('gives the OXTS as an IMU and as wheels, with their mounting', async () => {
    const { topics, entries } = await readAllEntries(tree(DRIVE), TOPICS);
    expect(topics.map(({ name }) => name)).toEqual(TOPICS);
    expect(entries.map(({ kind = 'cloud' }) => kind).join(' ')).toBe(
      'tf_static imu odometry cloud imu odometry cloud imu odometry',
    );
    const [mounting, imu, wheels] = [0, 4, 5].map((k) => entries[k].message);
    expect(mounting.transforms).toMatchObject([
      {
        header: { frame_id: 'velodyne' },
        child_frame_id: 'imu',
        transform: { translation: { x: 1, y: 2, z: 3 }, rotation: { z: expect.closeTo(-0.707) } },
      },
    ]);
    expect(imu).toMatchObject({
      header: { frame_id: 'imu', stamp: { sec: 1317042000, nanosec: 100_000_001 } },
      linear_acceleration: { x: 11, y: 12, z: 13 },
      angular_velocity: { x: 17, y: 18, z: 19 },
    });
    expect(wheels.child_frame_id).toBe('imu');
    expect(wheels.twist.twist).toMatchObject({ linear: { x: 8 }, angular: { z: 19 } });
    expect(wheels.pose.pose.position.x).toBeCloseTo((8 / 19) * Math.sin(1.9), 9);
  });

  it('keeps the readings of a drive that lacks its calibration', async () => {
    const lacking = tree({ ...DRIVE, '2011_09_26/calib_imu_to_velo.txt': null });
    const { topics, warnings } = await readAllEntries(lacking, TOPICS);
    expect(topics.map(({ name }) => name)).toEqual(['/imu', '/wheel_odom']);
    expect(warnings).toEqual([expect.stringContaining('calib_imu_to_velo.txt')]);
  });
});

describeWithData('the real KITTI', () => {
  it.each([
    ['kitti-odometry', 77, 0n],
    ['kitti-raw', 8, 1317042651_158069617n],
  ])('%s has a reference that agrees with odometry', async (name, count, firstNs) => {
    const { clouds, reference, recordedNs, warnings } = await readAll(dataPath(name));
    expect([clouds.length, reference.length, recordedNs[0]]).toEqual([count, count, firstNs]);
    expect(warnings).toEqual([]);
    const odometry = new Odometry(PRESETS.kitti);
    const poses = clouds.slice(0, 8).map((cloud) => odometry.register(decodeCloud(cloud)).pose);
    const truth = between(reference[0].pose, reference[7].pose);
    expect(norm(truth.translation)).toBeGreaterThan(6);
    expect(norm(subtract(poses[7].translation, truth.translation))).toBeLessThan(0.25);
  });
});
