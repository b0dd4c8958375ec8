import { truncateSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MAX_TEXT_BYTES } from '../../src/formats/text/textFile.js';
import { formatKittiLine, formatTumLine } from '../../src/formats/text/trajectory.js';
import { parseTrajectory, readTrajectory } from '../../src/formats/text/trajectory.js';
import { angleBetween, rotationExp } from '../../src/geometry/rotation.js';
import { scratchFolder } from '../support/cli.js';
import { damaged, resultOrRefusal } from '../support/damagedText.js';
import { ENCODINGS, LAYOUTS } from '../support/savedAs.js';

const scratch = scratchFolder();

const stamped = [0, 1, 2, 3].map((k) => ({
  stampNs: 1700000000123456789n + BigInt(k) * 100000001n,
  pose: { rotation: rotationExp([0.1 * k, -0.2, k]), translation: [k / 3, -1e-9 * k - 1, 4e6 + k] },
}));
const CLEAN = {
  TUM: stamped.map(formatTumLine).join(''),
  KITTI: stamped.map(({ pose }) => formatKittiLine(pose)).join(''),
};

function readSaved(content) {
  writeFileSync(scratch('poses.txt'), content);
  return readTrajectory(scratch('poses.txt'));
}

it('reads the quaternion as x y z w and the matrix by rows', () => {
  const quarterTurn = [0, -1, 0, 1, 0, 0, 0, 0, 1].map((entry) => expect.closeTo(entry, 12));
  const poses = [{ rotation: quarterTurn, translation: [1, 2, 3] }];
  expect(readSaved('0.5 1 2 3 0 0 0.7071 0.7071')).toEqual({ poses, stampsNs: [500000000n] });
  expect(readSaved('0 -1 0 1 1 0 0 2 0 0 1 3')).toEqual({ poses });
});

describe.each(Object.entries(CLEAN))('a %s file', (format, clean) => {
  it('keeps poses and stamps at full precision', () => {
    const { poses, stampsNs } = readSaved(clean);
    stamped.forEach(({ pose }, k) => {
      expect(poses[k].translation).toEqual(pose.translation);
      expect(angleBetween(poses[k].rotation, pose.rotation)).toBeLessThan(1e-15);
    });
    expect(stampsNs).toEqual(format === 'TUM' ? stamped.map((p) => p.stampNs) : undefined);
  });

  it.each(Object.entries({ ...ENCODINGS, ...LAYOUTS }))('reads the same with %s', (_, save) => {
    expect(readSaved(save(clean))).toEqual(readSaved(clean));
  });

  it('names the line of a decimal comma or of a cut', () => {
    expect(() => readSaved(clean.replaceAll('.', ','))).toThrow(/line 1: .*decimal points/);
    expect(() => readSaved(clean.slice(0, -60))).toThrow('poses.txt, line 4: ');
  });

  it('gives finite poses or a clear refusal, however it is damaged', () => {
    const holds = fc.property(damaged(clean), (text) => {
      const { poses = [] } = resultOrRefusal('f', () => parseTrajectory(text, 'f')) ?? {};
      return poses.every((pose) => [...pose.rotation, ...pose.translation].every(Number.isFinite));
    });
    fc.assert(holds, { seed: 5, numRuns: 2000 });
  });
});

it.each(['# timestamp tx ty tz qx qy qz qw', 'time,x,y,z,qx,qy,qz,qw', '%t x y z q_x q_y q_z q_w'])(
  'accepts the heading %s',
  (heading) => expect(readSaved(`${heading}\n${CLEAN.TUM}`)).toEqual(readSaved(CLEAN.TUM)),
);

it.each([
  ['', 'no lines of numbers'],
  ['1 2 3\n', 'line 1: 3 numbers on a line; TUM has 8'],
  ['0 1 2 3 0 0 0 0\n', 'line 1: the quaternion is not of length 1'],
  ['1 0 0 0 1 0 0 0 1 5 6 7\n', 'line 1: the numbers hold no rotation'],
  ['1 0 0 0 0 1 0 0 0 0 -1 0\n', 'line 1: the numbers hold no rotation'],
  ['# time x y z qw qx qy qz\n0 1 2 3 1 0 0 0\n', 'line 1: columns out of order'],
  ['#t [s],p_x [m],p_y [m],p_z [m],q_w [],q_x [],q_y [],q_z []\n0,1,2,3,1,0,0,0', 'out of order'],
  [Buffer.from([0x89, 0x4d, 0x43, 0, 0, 1]), 'holds binary data'],
])('refuses %j', (content, message) => {
  expect(() => readSaved(content)).toThrow(message);
});

it('refuses a huge file by its size', () => {
  writeFileSync(scratch('huge.txt'), '');
  truncateSync(scratch('huge.txt'), MAX_TEXT_BYTES + 1);
  expect(() => readTrajectory(scratch('huge.txt'))).toThrow('larger than 400 MB');
});
