import { readFileSync, truncateSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeCloud } from '../../../src/formats/clouds/decodeCloud.js';
import { decompressLzf } from '../../../src/formats/files/lzf.js';
import { parsePcd } from '../../../src/formats/files/parsePcd.js';
import { parsePly } from '../../../src/formats/files/parsePly.js';
import { InputError } from '../../../src/formats/inputError.js';
import { checkCloudFileName, writeCloudFile } from '../../../src/formats/files/writeCloudFile.js';
import { Random } from '../../../src/geometry/random.js';
import { runCli, scratchFolder } from '../../support/cli.js';
import {
  CLOUD_FILES,
  PADDED_BY_PCL,
  pcdHeader,
  plyHeader,
  POINTS,
  TIMES,
} from '../support/cloudFiles.js';
import { floats, pointsOf, readAll, SAVED_AS, writeTree } from '../support/recordings.js';

const scratch = scratchFolder();
const parse = (name, content) =>
  (name.endsWith('.pcd') ? parsePcd : parsePly)(Buffer.from(content), name);
const read = (name, content) => readAll(`${writeTree(scratch(), { [name]: content })}/${name}`);

describe('PCD and PLY', () => {
  it.each(Object.keys(CLOUD_FILES))('reads %s', async (name) => {
    expect((await read(name, CLOUD_FILES[name])).clouds.map(pointsOf)).toEqual([POINTS]);
  });

  it.each(Object.keys(SAVED_AS))('reads text saved with %s', (way) => {
    for (const name of ['ascii.pcd', 'ascii.ply', 'faces-first-ascii.ply']) {
      expect(pointsOf(parse(name, SAVED_AS[way](CLOUD_FILES[name].toString())))).toEqual(POINTS);
    }
  });

  it('reads a header with CRLF before binary points that start with a line feed', () => {
    const points = Buffer.from([10, 0, 128, 63, 0, 0, 0, 64, 0, 0, 0, 64]);
    const header = SAVED_AS.CRLF(plyHeader('binary_little_endian', { count: 1 }));
    const cloud = parse('a.ply', Buffer.concat([Buffer.from(header), points]));
    expect(pointsOf(cloud)).toEqual([[1 + 10 * 2 ** -23, 2, 2]]);
  });

  it('reads nan, a header row, fields of several values, and times from text', () => {
    const header = 'FIELDS h x y z t\nSIZE 1 4 4 8 8\nTYPE U F F F U\nCOUNT 2 1 1 1 1\nWIDTH 3\n';
    const rows = 'h0 h1 x y z t\n0 0 1 2 3 0\n0 0 nan nan nan 7\n0 0 4 5 6 62500000\n';
    const cloud = parse('a.pcd', `${header}DATA ascii\n${rows}`);
    expect(pointsOf(cloud).flat()).toEqual([1, 2, 3, NaN, NaN, NaN, 4, 5, 6]);
    expect(decodeCloud(cloud).times[2]).toBe(0.0625);
  });

  it('reads the times after a list', () => {
    const timesOf = (name) => decodeCloud(parse(name, CLOUD_FILES[name])).times;
    expect([...timesOf('pcl-ascii.ply')]).toEqual(TIMES);
    expect([...timesOf('lists.ply')]).toEqual(TIMES);
  });

  it('saves the coordinates of a padded cloud that PCL wrote as binary, and warns', async () => {
    const { clouds, warnings } = await read('pcl.ply', PADDED_BY_PCL.subarray(0, -4));
    expect(pointsOf(clouds[0])).toEqual(POINTS.slice(0, 2));
    expect(decodeCloud(clouds[0]).times).toBeUndefined();
    expect(warnings).toEqual([expect.stringMatching(/pcl\.ply: PCL .* time and the last points/)]);
    const cut = Buffer.from(PADDED_BY_PCL.toString('latin1').replace('x 3', 'x 900'), 'latin1');
    expect(() => parse('a.ply', cut)).toThrow('ends after 3 of the 900 points');
  });

  it('refuses vertices whose lists differ in length', () => {
    const uneven = Buffer.from(CLOUD_FILES['lists.ply']);
    uneven[uneven.length - 10] = 1;
    expect(() => parse('a.ply', uneven)).toThrow('lists of uneven length');
  });

  it('expands LZF references, short, long and overlapping', () => {
    const packed = Uint8Array.from([1, 97, 98, 0x20, 1, 0xe0, 2, 0]);
    expect(Buffer.from(decompressLzf(packed, 16)).toString()).toBe(`ababa${'a'.repeat(11)}`);
    expect(() => decompressLzf(Uint8Array.from([0, 97, 0x20, 5]), 4)).toThrow('damaged');
  });

  it.each([
    ['a.pcd', `${pcdHeader('ascii')}1 2 3\n4 five 6\n`, /a\.pcd, line 13: "five"/],
    ['a.pcd', `${pcdHeader('ascii')}1 2 3\n4,5 5,5 6,5\n`, /a\.pcd, line 13: .*decimal points/],
    ['a.pcd', `${pcdHeader('ascii')}1 2 3\n4.0 5.0\n`, /a\.pcd, line 13: 2 numbers where 3/],
    ['a.pcd', `${pcdHeader('ascii')}1 2 3\n4 5 6\n`, /a\.pcd: the file ends before the 3 points/],
    ['a.pcd', pcdHeader('zip'), /a\.pcd, line 11: expected DATA ascii/],
    ['a.pcd', pcdHeader('binary').replace('4 4 4', '4 4'), /line 4: expected 3 entries/],
    ['a.pcd', pcdHeader('binary', -1), /line 10: expected a whole number/],
    ['a.pcd', CLOUD_FILES['binary.pcd'].subarray(0, -1), /ends after 2 of the 3 points/],
    ['a.pcd', pcdHeader('binary_compressed', 8_000_001), /over the limit of 8000000 a scan/],
    ['a.pcd', pcdHeader('binary_compressed').replace('1 1 1', '1 1 1e9'), /limit of 512 MiB/],
    ['a.pcd', '# a comment\n'.repeat(1e5), /no DATA line within the limit/],
    ['a.pcd', '', /a\.pcd: the header has no DATA line/],
    ['a.ply', plyHeader('ascii', { type: 'real' }), /a\.ply, line 5: expected a known type/],
    ['a.ply', plyHeader('ascii', { count: 1e12 }), /over the limit/],
    ['a.ply', plyHeader('ebcdic'), /needs a format line/],
  ])('names the file and the cause (%#)', async (name, content, cause) => {
    expect((await read(name, content)).faults).toEqual([expect.stringMatching(cause)]);
  });

  it('refuses a file over the limit without reading it', async () => {
    truncateSync(`${writeTree(scratch(), { 'huge.bin': '' })}/huge.bin`, 2 ** 33);
    expect((await readAll(scratch('huge.bin'))).faults[0]).toMatch(/over the limit of 512 MiB/);
  });

  it.each([
    ['many.pcd', pcdHeader('binary', 40e6)],
    ['many.ply', plyHeader('binary_little_endian', { count: 40e6 })],
    ['many.bin', ''],
  ])('refuses %s for its points, in less memory than it would take', async (name, header) => {
    truncateSync(`${writeTree(scratch(), { [name]: header })}/${name}`, 480e6 + header.length);
    const report = 'process.on(`exit`,()=>console.log(process.resourceUsage().maxRSS))';
    const env = { NODE_OPTIONS: `--import=data:text/javascript,${report}` };
    const { stdout: kilobytes, stderr } = await runCli(['info', scratch(name)], { env });
    expect(stderr).toMatch(/declares \d+ points, over the limit of 8000000/);
    expect(Number(kilobytes)).toBeGreaterThan(0);
    expect(Number(kilobytes)).toBeLessThan(300_000);
  });
});

describe('damaged bytes', () => {
  /** Fails on any other error, and on a cloud out of proportion to the file. */
  function outcomeOf(name, bytes) {
    try {
      const cloud = parse(name, bytes);
      expect(cloud.data.length).toBeLessThanOrEqual(88 * bytes.length);
      return pointsOf(cloud);
    } catch (error) {
      if (!(error instanceof InputError) || error.message.includes('\n')) throw error;
      return 'refused';
    }
  }

  it.each(Object.keys(CLOUD_FILES))('%s, cut anywhere, is refused', (name) => {
    // A text file that loses only digits of its last number is still a whole file.
    const [lastNumber] = /\S*\n$|$/.exec(CLOUD_FILES[name].toString());
    const end = CLOUD_FILES[name].length - (name.includes('ascii') ? lastNumber.length : 1);
    for (let length = 0; length <= end; length++) {
      expect(outcomeOf(name, CLOUD_FILES[name].subarray(0, length))).toBe('refused');
    }
  });

  it.each(Object.keys(CLOUD_FILES))('%s, altered, is read or refused', (name) => {
    const original = CLOUD_FILES[name];
    const replacement = fc.oneof(
      fc.uint8Array({ maxLength: 4 }),
      fc.constantFrom('0', '4294967295', '7999999', '-1', '1e308', '\n', ' ').map(Buffer.from),
    );
    const edits = fc.array(fc.tuple(fc.nat(original.length), replacement), { maxLength: 3 });
    const outcomes = fc.sample(edits, { seed: 5, numRuns: 600 }).map((changes) => {
      const splice = (bytes, [at, put]) =>
        Buffer.concat([bytes.subarray(0, at), put, bytes.subarray(at + 1)]);
      return outcomeOf(name, changes.reduce(splice, original)) === 'refused';
    });
    expect(new Set(outcomes)).toEqual(new Set([true, false]));
  });
});

describe('.bin', () => {
  it.each([3, 4, 5, 6])(
    'finds %i numbers a point, where the size fits them all',
    async (columns) => {
      const random = new Random(columns);
      const rows = Array.from({ length: 600 }, (_, i) =>
        [
          random.gaussian(20),
          random.gaussian(20),
          random.gaussian() - 1,
          random.uniform(),
          i % 32,
          0,
        ]
          .slice(0, columns)
          .map(Math.fround),
      );
      const { clouds } = await read('scan.bin', floats(rows.flat()));
      expect(pointsOf(clouds[0])).toEqual(rows.map((row) => row.slice(0, 3)));
    },
  );
});

describe('writeCloudFile', () => {
  it.each(['map.ply', 'map.PCD'])('writes %s', async (name) => {
    await writeCloudFile(scratch(name), Float32Array.from([0, 0, 0, ...POINTS.flat()]).subarray(3));
    expect(readFileSync(scratch(name), 'latin1')).toMatch(/^(ply|VERSION 0.7)\n/);
    expect((await readAll(scratch(name))).clouds.map(pointsOf)).toEqual([POINTS]);
  });

  it('refuses another extension', () => {
    expect(() => checkCloudFileName('map.las')).toThrow('end the name in .ply or .pcd');
  });
});
