import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import zstd from '@foxglove/wasm-zstd';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { unpackMessage } from '../../../src/formats/bags/deserialize.js';
import { encodeCloud } from '../../../src/formats/clouds/encodeCloud.js';
import { InputError } from '../../../src/formats/inputError.js';
import { Random } from '../../../src/geometry/random.js';
import { scratchFolder } from '../../support/cli.js';
import { readAll, refusalOf } from '../support/recordings.js';
import { writeBags } from '../support/rosbags.js';

const scratch = scratchFolder();
const COUNT = 12;

const BAGS = {
  mcap: { storage: 'mcap' },
  'mcap-no-chunks': { storage: 'mcap', mcap: { use_chunking: false } },
  'mcap-zstd': { storage: 'mcap', mcap: { compression: 'zstd', chunk_size: 1000 } },
  'mcap-lz4': { storage: 'mcap', mcap: { compression: 'lz4', chunk_size: 1000 } },
  'mcap-one-zstd-chunk': { storage: 'mcap', compression: 'storage' },
  'mcap-file': { storage: 'mcap', compression: 'file' },
  db3: { storage: 'db3' },
  'db3-file': { storage: 'db3', compression: 'file' },
  'db3-messages': { storage: 'db3', compression: 'message' },
  'plain.bag': { storage: 'ros1' },
  'lz4.bag': { storage: 'ros1', compression: 'lz4', chunkBytes: 1000 },
  'bz2.bag': { storage: 'ros1', compression: 'bz2', chunkBytes: 1000 },
};

/** Scan k is stamped 100 + k s. Its points are noise, so no codec shrinks or moves them much. */
function entriesOf(count, pointCount) {
  const random = new Random(1);
  return Array.from({ length: count }, (_, k) => {
    const bits = Uint32Array.from({ length: 3 * pointCount }, () => random.integer(2 ** 32));
    const recordedNs = BigInt(100 + k) * 1_000_000_000n;
    const cloud = encodeCloud(
      { stampNs: recordedNs, points: new Float32Array(3 * pointCount) },
      'a',
    );
    return { cloud: { ...cloud, data: new Uint8Array(bits.buffer) }, recordedNs };
  });
}

const entries = entriesOf(COUNT, 5000);

beforeAll(async () => {
  await writeBags(scratch('large'), entries, BAGS);
  await writeBags(scratch('small'), entriesOf(3, 10), BAGS);
  await zstd.isLoaded;
});

function bytesOf(name, size = 'large') {
  const files = name.endsWith('.bag') ? [''] : readdirSync(scratch(size, name));
  return readFileSync(
    scratch(
      size,
      name,
      files.find((file) => file !== 'metadata.yaml'),
    ),
  );
}

function saved(bytes) {
  writeFileSync(scratch('damaged'), bytes);
  return scratch('damaged');
}

/** Which scans came out, each checked to be exactly what went in. */
function scansOf({ clouds }) {
  return clouds.map(({ header, data }) => {
    expect(Buffer.compare(data, entries[header.stamp.sec - 100].cloud.data)).toBe(0);
    return header.stamp.sec - 100;
  });
}

const upTo = (count) => [...Array(count).keys()];
const middleOf = (bytes, k) => bytes.indexOf(entries[k].cloud.data.subarray(30_000, 30_016));

describe('a recording cut off by a power loss', () => {
  const EXACT = ['mcap', 'mcap-no-chunks', 'mcap-zstd', 'mcap-lz4', 'db3', 'plain.bag', 'lz4.bag'];

  it.each(EXACT)('%s gives every whole scan, and says where it ends', async (name) => {
    for (const whole of [5, 10]) {
      const recording = await readAll(
        saved(bytesOf(name).subarray(0, middleOf(bytesOf(name), whole))),
      );
      expect(scansOf(recording)).toEqual(upTo(whole));
      expect(recording.warnings).toEqual([
        expect.stringMatching(/damaged: is cut off.* at 1\d\d\.0+ s/),
      ]);
    }
  });

  // zstd gives whole blocks of 128 KiB, each a little over two scans.
  it.each(['mcap-one-zstd-chunk', 'mcap-file', 'db3-file', 'db3-messages', 'bz2.bag'])(
    '%s gives the scans that can be decompressed',
    async (name) => {
      const recording = await readAll(saved(bytesOf(name).subarray(0, 0.8 * bytesOf(name).length)));
      expect(recording.clouds.length).toBeGreaterThanOrEqual(7);
      expect(scansOf(recording)).toEqual(upTo(recording.clouds.length));
      expect(recording.warnings.join()).toContain('is cut off');
    },
  );

  it.each(['mcap', 'mcap-lz4', 'plain.bag', 'bz2.bag'])('%s needs no index', async (name) => {
    expect(scansOf(await readAll(saved(bytesOf(name).subarray(0, -20))))).toEqual(upTo(COUNT));
  });

  it.each(['mcap', 'mcap-no-chunks', 'mcap-zstd', 'plain.bag'])(
    '%s gives no scan that a tail of zeros has eaten into',
    async (name) => {
      const recording = await readAll(saved(bytesOf(name).fill(0, middleOf(bytesOf(name), 7))));
      expect(scansOf(recording)).toEqual(upTo(7));
      expect(recording.warnings.at(-1)).toContain('is cut off or damaged');
    },
  );

  it('reads the open chunk of a ROS 1 bag that was never closed', async () => {
    const bytes = bytesOf('plain.bag');
    const clear = (name, length) => {
      const at = bytes.indexOf(`${name}=`) + name.length + 1;
      bytes.fill(0, at, at + length);
    };
    ['index_pos', 'conn_count', 'chunk_count', 'size'].forEach((name, k) => clear(name, k ? 4 : 8));
    const chunk = bytes.indexOf('op=\x05') - 8;
    bytes.writeUInt32LE(0, chunk + 4 + bytes.readUInt32LE(chunk));
    expect(scansOf(await readAll(saved(bytes.subarray(0, middleOf(bytes, 6)))))).toEqual(upTo(6));
  });

  it.each(['mcap', 'plain.bag', 'db3', 'mcap-file'])(
    '%s with nothing whole is refused',
    async (name) => {
      expect(await refusalOf(saved(bytesOf(name).subarray(0, 60)))).toMatch(
        /damaged: .*; copy or record/,
      );
    },
  );
});

it.each(['mcap-zstd', 'mcap-lz4', 'lz4.bag', 'bz2.bag'])(
  '%s loses only a damaged chunk',
  async (name) => {
    const bytes = bytesOf(name);
    const magic = Buffer.from(
      { zstd: '28b52ffd', lz4: '04224d18', bz2: '425a6839' }[/zstd|lz4|bz2/.exec(name)],
      'hex',
    );
    const frame = bytes.indexOf(magic, 0.45 * bytes.length);
    const recording = await readAll(saved(bytes.fill(0x55, frame + 8, frame + 40)));
    expect(scansOf(recording)).toEqual(upTo(COUNT).filter((k) => k !== 6));
    expect(recording.warnings).toEqual([expect.stringMatching(/chunk at byte \d+ are left out/)]);
  },
);

describe('limits', () => {
  /** A zstd frame of blocks that each repeat one byte 128 KiB times, after `start`. */
  function bomb(blocks, start = Buffer.alloc(0), window = 0x58) {
    const raw = Buffer.from(new Uint32Array([start.length << 3]).buffer, 0, 3);
    const repeats = Buffer.alloc(4 * blocks, Buffer.from([2, 0, 16, 0]));
    const header = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, window]);
    return Buffer.concat([header, ...(start.length ? [raw, start] : []), repeats]);
  }

  it('refuses a chunk that declares more than 512 MiB', async () => {
    const bytes = bytesOf('lz4.bag');
    bytes.writeUInt32LE(2 ** 32 - 1, bytes.lastIndexOf('size=') + 5);
    expect((await readAll(saved(bytes))).warnings[0]).toContain('over the limit of 512 MiB');
  });

  it('refuses a compressed message that declares more, or needs too large a window', async () => {
    const declared = Buffer.from('28b52ffde00000000000010000', 'hex');
    await expect(unpackMessage(declared, 'cdr')).rejects.toThrow('over the limit of 512 MiB');
    await expect(unpackMessage(bomb(1, undefined, 0xa0), 'cdr')).rejects.toThrow('zstd window');
  });

  it('refuses a compressed file at its first block, unless that starts a bag', async () => {
    expect(await refusalOf(saved(bomb(1e6)))).toContain('is of no known format');
  });

  it('refuses a compressed file that grows a thousandfold', async () => {
    const start = bytesOf('mcap').subarray(0, 100);
    expect(await refusalOf(saved(bomb(1e4, start, 0x38)))).toMatch(
      /decompressed file .* over the limit/,
    );
  });

  it('refuses a compressed file within another', async () => {
    expect(await refusalOf(saved(zstd.compress(bytesOf('mcap-file'))))).toContain(
      'no known format',
    );
  });
});

it.each([
  ['', 'is empty'],
  ['#ROSBAG V1.2\n', 'rosbag fix'],
  ['version https://git-lfs.github.com/spec/v1\n', 'git lfs pull'],
  ['hello', 'is of no known format; name a bag'],
])('says what to do with a file that starts with %j', async (content, advice) => {
  expect(await refusalOf(saved(content))).toContain(advice);
});

it.each(Object.keys(BAGS))('%s, cut or altered, is read or refused in one line', async (name) => {
  const original = bytesOf(name, 'small');
  // Not the padding, where a change has no effect.
  const used = [...original.keys()].filter((at) => original[at] !== original[at - 9]);
  const place = fc.nat(used.length - 1).map((k) => used[k]);
  const edit = fc.tuple(place, fc.constantFrom(0, 1, 0x1f, 0x7f, 0xff), fc.constantFrom(1, 4));
  const damage = fc.tuple(fc.array(edit, { maxLength: 4 }), fc.option(place, { freq: 2 }));
  const outcomes = new Set();
  for (const [edits, end] of fc.sample(damage, { seed: 3, numRuns: 60 })) {
    const bytes = Buffer.from(original);
    for (const [at, value, length] of edits) bytes.subarray(at, at + length).fill(value);
    const result = await readAll(saved(bytes.subarray(0, end ?? undefined))).catch(
      (error) => error,
    );
    if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
    const messages =
      result instanceof Error ? [result.message] : [...result.warnings, ...result.faults];
    for (const message of messages) {
      expect(message.startsWith(scratch('damaged')), message).toBe(true);
      expect(message).not.toMatch(/undefined|out of range|outside|BigInt/);
    }
    outcomes.add(result instanceof Error);
  }
  expect(outcomes).toEqual(new Set([true, false]));
});
