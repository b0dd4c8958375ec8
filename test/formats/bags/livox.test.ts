import { fileURLToPath } from 'node:url';
import rosmsg from '@foxglove/rosmsg';
import { MessageWriter as Ros1Writer } from '@foxglove/rosmsg-serialization';
import { MessageWriter as Ros2Writer } from '@foxglove/rosmsg2-serialization';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { CloudReader } from '../../../src/formats/clouds/cloudReader.js';
import { decodeCloud } from '../../../src/formats/clouds/decodeCloud.js';
import { parseLivoxMessage } from '../../../src/formats/clouds/livoxMessage.js';
import { InputError } from '../../../src/formats/inputError.js';
import { runCliOk, scratchFolder } from '../../support/cli.js';
import { pythonWith } from '../../support/python.js';
import { readAll } from '../support/recordings.js';

/** A cloud in the terms of the message that it came from. */
function contentOf(cloud) {
  const reader = new CloudReader(cloud);
  const nameOf = ({ name }) => (name === 'intensity' ? 'reflectivity' : name);
  const points = Array.from({ length: reader.count }, (_, k) =>
    Object.fromEntries(cloud.fields.map((field) => [nameOf(field), reader.value(field, k)])),
  );
  return { header: cloud.header, points };
}

describe('bags of Livox’s CustomMsg', () => {
  const scratch = scratchFolder();
  const SCANS = [20, 0, 7].map((length, scan) => ({
    header: { stamp: { sec: 1_700_000_000, nanosec: scan * 1e8 }, frame_id: 'livox_frame' },
    points: Array.from({ length }, (_, k) => ({
      ...{ offset_time: k * 5e6, x: k + 1.5, y: -k - 1, z: scan / 4 },
      ...{ reflectivity: 255 - k, tag: 16, line: k % 4 },
    })),
  }));

  beforeAll(async () => {
    const script = fileURLToPath(new URL('../support/write_livox_bags.py', import.meta.url));
    const python = await pythonWith('tests');
    await python.run('python', ['-B', script, scratch(), JSON.stringify(SCANS)]);
  });

  it.each(['driver.bag', 'driver2.bag', 'driver2', 'compressed', 'big-endian'])(
    'are read from %s, with their point times',
    async (name) => {
      const { clouds, topic, warnings } = await readAll(scratch(name));
      expect([topic, warnings]).toEqual(['/livox/lidar', []]);
      expect(clouds.map(contentOf)).toEqual(SCANS);
      expect(decodeCloud(clouds[0]).times[19]).toBeCloseTo(0.095, 6);
    },
  );

  it('become PointCloud2 in `convert`', async () => {
    await runCliOk(['convert', scratch('driver.bag'), scratch('converted')]);
    const { topics, clouds } = await readAll(scratch('converted'));
    expect(topics).toEqual([
      { name: '/livox/lidar', type: 'sensor_msgs/msg/PointCloud2', count: 3 },
    ]);
    expect(clouds.map(contentOf)).toEqual(SCANS);
  });

  it('give way to the only PointCloud2 beside them, and a warning names the flag', async () => {
    const { topic, warnings } = await readAll(scratch('with a PointCloud2'));
    expect(topic).toBe('/filtered');
    expect(warnings).toEqual([expect.stringContaining('--topic /livox/lidar')]);
    const chosen = await readAll(scratch('with a PointCloud2'), { topic: 'livox/lidar' });
    expect([chosen.clouds.map(contentOf), chosen.warnings]).toEqual([SCANS, []]);
  });
});

describe.each(['cdr', 'ros1'] as const)('a CustomMsg in %s', (encoding) => {
  const part = (name, fields) => `${'='.repeat(80)};MSG: livox/${name};${fields};`;
  const definition = (
    'livox/Head header;uint64 timebase;uint32 point_num;uint8 lidar_id;uint8[3] rsvd;' +
    'livox/CustomPoint[] points;' +
    part('Head', `${encoding === 'ros1' ? 'uint32 seq;' : ''}livox/Stamp stamp;string frame_id`) +
    part('Stamp', 'int32 sec;uint32 nanosec') +
    part('CustomPoint', 'uint32 offset_time;float32 x;float32 y;float32 z') +
    'uint8 reflectivity;uint8 tag;uint8 line;'
  ).replaceAll(';', '\n');
  const writer =
    encoding === 'cdr'
      ? new Ros2Writer(rosmsg.parse(definition, { ros2: true }))
      : new Ros1Writer(rosmsg.parse(definition));
  const serialize = ({ header, points }) =>
    writer.writeMessage({
      ...{ header: { ...header, seq: 1 }, timebase: 2n ** 64n - 1n, point_num: 3 },
      ...{ lidar_id: 1, rsvd: [1, 2, 3], points },
    });

  const [byte, float] = [fc.nat(255), fc.float()];
  const record = (fields) => fc.record(fields, { noNullPrototype: true });
  const messages = record({
    header: record({
      stamp: record({ sec: fc.nat(), nanosec: fc.nat(999_999_999) }),
      frame_id: fc.string({ maxLength: 20 }),
    }),
    points: fc.array(
      record({
        ...{ offset_time: fc.integer({ min: 0, max: 2 ** 32 - 1 }), x: float, y: float, z: float },
        ...{ reflectivity: byte, tag: byte, line: byte },
      }),
    ),
  });
  const SEEDED = { seed: 14, numRuns: 200 };

  it('gives back what another library wrote, wherever it lies in a buffer', () => {
    const roundTrip = fc.property(messages, fc.nat(7), (message, shift) => {
      const bytes = Buffer.concat([Buffer.alloc(shift), serialize(message)]).subarray(shift);
      expect(contentOf(parseLivoxMessage(bytes, encoding))).toEqual(message);
    });
    fc.assert(roundTrip, SEEDED);
  });

  it('is refused when cut anywhere', () => {
    const cut = fc.property(messages, fc.nat(), (message, at) => {
      const bytes = serialize(message);
      const parse = () => parseLivoxMessage(bytes.subarray(0, at % bytes.length), encoding);
      expect(parse).toThrow('is no whole Livox CustomMsg');
    });
    fc.assert(cut, SEEDED);
  });

  it('is read in proportion, or refused, when altered', () => {
    const edits = fc.array(fc.tuple(fc.nat(63), byte), { minLength: 1, maxLength: 4 });
    const outcomes = fc.sample(fc.tuple(messages, edits), SEEDED).map(([message, changes]) => {
      const bytes = serialize(message);
      for (const [at, value] of changes) bytes[at] = value;
      try {
        return parseLivoxMessage(bytes, encoding).data.length < 2 * bytes.length ? 'read' : 'large';
      } catch (error) {
        return error instanceof InputError ? 'refused' : error;
      }
    });
    expect(new Set(outcomes)).toEqual(new Set(['read', 'refused']));
  });
});
