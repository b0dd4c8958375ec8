import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { decodeCloud } from '../../src/formats/clouds/decodeCloud.js';
import { encodeCloud } from '../../src/formats/clouds/encodeCloud.js';
import { dataPath, describeWithData } from '../support/realData.js';
import { pointsOf, readAll, refusalOf } from './support/recordings.js';

const formats = (...parts) => dataPath('formats', ...parts);

function summaryOf(cloud) {
  const points = pointsOf(cloud);
  const valid = points.filter((point) => point.every(Number.isFinite) && point.some(Boolean));
  const mean = [0, 1, 2].map((k) => valid.reduce((sum, point) => sum + point[k], 0) / valid.length);
  return [points.length, valid.length, ...mean];
}

function sweepOf(cloud) {
  const times = decodeCloud(cloud).times.toSorted();
  return [times[0], times.at(-1)];
}

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

describeWithData('files written by other tools', () => {
  // Points, valid points and their mean in the first scan, as rosbags, pypcd4, plyfile or NumPy read.
  it.each([
    ['bags/ouster-mcap', 2, 131072, 45716, 0.1327, 0.8375, 0.3621],
    ['bags/velodyne-ros1-lz4', 1, 124914, 124914, 429.0539, -1225.7405, -4.29],
    ['clouds/cloudini/dds_message.bin', 1, 64000, 59422, -0.8126, 0.419, -0.0138],
    ['clouds/kitti-trailing-bytes.pcd', 1, 123398, 123397, 0.508, 0.6634, -1.2283],
    ['clouds/nebula/vlp16.pcd', 1, 14831, 14831, -1.0772, 0.3707, 0.384],
    ['clouds/pcl/bun0.pcd', 1, 397, 397, -0.0291, 0.1027, 0.0273],
    ['clouds/pcl/bunny.pcd', 1, 397, 397, -0.0291, 0.1027, 0.0273],
    ['clouds/pcl/car6.pcd', 1, 10031, 10031, -37.3937, -64.5617, -6.296],
    ['clouds/pcl/colored_cloud.pcd', 1, 1000, 1000, -0.2185, -0.5138, 1.2101],
    ['clouds/pcl/milk_color.pcd', 1, 13704, 13704, -0.0562, -0.1368, 0.7742],
    ['clouds/pcl/office1.pcd', 1, 307200, 254456, -0.1821, -0.1202, 4.0102],
    ['clouds/pcl/cube.ply', 1, 24, 24, 0.0, 0.0, 0.0],
    ['clouds/small-gicp/source.ply', 1, 69792, 64685, 0.2949, -1.1717, -0.6693],
    ['clouds/small-gicp/target.ply', 1, 69088, 64056, 0.3485, -1.0548, -0.6781],
    ['clouds/newer-college/deskewed_00.bin', 1, 25109, 25109, -8.8212, -9.0641, 1.9101],
    ['clouds/newer-college/deskewed_01.bin', 1, 20061, 20061, -12.6871, -7.111, 0.9401],
    ['clouds/newer-college/deskewed_02.bin', 1, 24649, 24649, -10.6946, -10.083, 0.8923],
    ['clouds/newer-college/raw_00.bin', 1, 25109, 25109, 9.3391, 8.7922, 1.9155],
    ['clouds/newer-college/raw_01.bin', 1, 20061, 20061, 12.1839, 7.5915, 1.0885],
    ['clouds/newer-college/raw_02.bin', 1, 24649, 24649, 12.2616, 9.0002, 0.6836],
  ])('%s', async (file, scans, ...expected) => {
    const { clouds, faults, warnings } = await readAll(formats(file));
    expect([clouds.length, faults, warnings]).toEqual([scans, [], []]);
    expect(summaryOf(clouds[0])).toEqual(near(expected, 3));
  });

  it.each([
    ['bags/ouster-mcap', 0.003564, 0.098341],
    ['clouds/cloudini/dds_message.bin', 0.0, 0.049806],
    ['clouds/nebula/vlp16.pcd', 0.000002, 0.001306],
  ])('%s has its sweep from %f to %f s', async (file, ...sweep) => {
    expect(sweepOf((await readAll(formats(file))).clouds[0])).toEqual(near(sweep, 5));
  });

  it('keeps the point times of Newer College as they are', () => {
    const read = (name) =>
      new Float32Array(new Uint8Array(readFileSync(formats('clouds/newer-college', name))).buffer);
    for (const number of ['00', '01', '02']) {
      const [points, times] = [read(`raw_${number}.bin`), read(`times_${number}.bin`)];
      expect(decodeCloud(encodeCloud({ stampNs: 5n, points, times }, '')).times).toEqual(times);
    }
  });

  it('does not mix the raw scans, deskewed scans and times of Newer College', async () => {
    expect(await refusalOf(formats('clouds/newer-college'))).toContain('deskewed_*.bin, raw_*.bin');
  });

  it('lists the topics of every bag without clouds, from its folder and from each file', async () => {
    const files = ['ros1-no-clouds', 'rosbag2-no-clouds']
      .flatMap((name) =>
        readdirSync(formats('bags', name), { recursive: true }).map((file) =>
          formats('bags', name, file),
        ),
      )
      .filter((file) => /\.(bag|mcap|db3|zstd)$/.test(file));
    expect(files).toHaveLength(28);
    for (const input of new Set([...files, ...files.map((file) => path.dirname(file))])) {
      const topic = /wbag/.test(input)
        ? 'AAA (std_msgs/msg/String)'
        : /convert_a/.test(input)
          ? 'a_empty (test_msgs/msg/Empty)'
          : /ros1-no/.test(input)
            ? '/turtle1/pose (turtlesim/Pose)'
            : '/rosout (rcl_interfaces/msg/Log';
      const message = await refusalOf(input);
      expect(message).toContain(`${input}: holds no sensor_msgs/PointCloud2 messages`);
      expect(message).toContain(topic);
    }
  });

  it('reads handheld-2hz with its times and reference', async () => {
    const { recordedNs, reference, warnings } = await readAll(dataPath('handheld-2hz'));
    expect([recordedNs.length, recordedNs[0], warnings]).toEqual([177, 1630577758_569490000n, []]);
    expect(reference.map(({ stampNs }) => stampNs)).toEqual(recordedNs);
  });
});
