import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeCloud } from '../../src/formats/clouds/decodeCloud.js';
import { encodeCloud } from '../../src/formats/clouds/encodeCloud.js';
import { InputError } from '../../src/formats/inputError.js';
import { DATATYPE } from '../../src/formats/clouds/pointCloud.js';
import { street } from '../../src/simulation/scenarios.js';
import { cloudOf, STAMP_NS, xyzColumns } from './support/clouds.js';
import { pointsOf, posesOf } from './support/recordings.js';

const POINTS = Array.from({ length: 12 }, (_, i) => [i + 1, 100 - i, 3 * i]);
const plain = () => cloudOf(xyzColumns(POINTS));

const LAYOUTS = {
  'another order': ([x, y, z, ...rest]) => [[...rest, z, x, y]],
  float64: (columns) => [columns.map(([name, , values]) => [name, 'float64', values])],
  padding: (columns) => [columns, { pointStep: 32 }],
  'unaligned offsets': (columns) => [columns.map((column, k) => [...column, 1 + 5 * k])],
  'an unaligned buffer': (columns) => [columns, { shift: 3 }],
  'big-endian': (columns) => [columns, { bigEndian: true }],
  'padded rows': (columns) => [columns, { height: 4, rowPadding: 12 }],
};

describe('layouts', () => {
  const scans = [...street({ seconds: 0.4, lidar: { beams: 16, columns: 400 } }).scans()];
  const cloudsAs = (layOut, alter = (rows) => rows) =>
    scans.map(({ points, times, stampNs }) => {
      const kept = [...times.subarray(times.length % 4)];
      const rows = alter(kept.map((time, i) => [...points.subarray(3 * i, 3 * i + 3), time]));
      const time = ['time', 'float32', rows.map((row) => row[3])];
      const [columns, layout] = layOut([...xyzColumns(rows), time]);
      return cloudOf(columns, { ...layout, stampNs });
    });
  const expected = posesOf(cloudsAs((columns) => [columns]));

  it.each(Object.keys(LAYOUTS))('%s gives the poses of the plain cloud', (name) => {
    expect(expected.at(-1).state).toBe('tracking');
    expect(posesOf(cloudsAs(LAYOUTS[name]))).toEqual(expected);
  });

  it('drops NaN, infinite and zero points with their times, though is_dense is set', () => {
    const junk = [
      [NaN, 1, 1, 0.19],
      [1, Infinity, 1, NaN],
      [0, 0, 0, -0.05],
      [1, 1, -Infinity, 1e30],
    ];
    const withJunk = (rows) => [...rows, ...rows.map((_, i) => junk[i % 4])];
    expect(posesOf(cloudsAs((columns) => [columns], withJunk))).toEqual(expected);
  });

  it.each(Object.keys(DATATYPE))('reads coordinates of %s in both byte orders', (type) => {
    const points = POINTS.map(([x, y, z]) => [type[0] === 'u' ? x : -x, y, z]);
    for (const bigEndian of [false, true]) {
      expect(pointsOf(cloudOf(xyzColumns(points, type), { bigEndian }))).toEqual(points);
    }
  });

  it('reads a row_step of 0, and a field count of 0 or of the number of points', () => {
    expect(pointsOf({ ...plain(), row_step: 0 })).toEqual(POINTS);
    expect(pointsOf({ ...cloudOf(xyzColumns(POINTS), { height: 3 }), row_step: 0 })).toEqual(
      POINTS,
    );
    for (const count of [0, POINTS.length]) {
      const fields = plain().fields.map((field) => ({ ...field, count }));
      expect(pointsOf({ ...plain(), fields })).toEqual(POINTS);
    }
  });

  it('does not copy aligned float32 points', () => {
    const cloud = cloudOf(xyzColumns(POINTS), { pointStep: 16 });
    expect(decodeCloud(cloud).points.buffer).toBe(cloud.data.buffer);
    expect(decodeCloud(cloud)).toMatchObject({ stride: 4, stampNs: STAMP_NS });
  });

  it('gives an empty scan for an empty cloud, even one without fields', () => {
    const empty = { ...plain(), width: 0, fields: [], data: new Uint8Array(0) };
    expect(decodeCloud(empty).points).toHaveLength(0);
  });
});

describe('refusals', () => {
  const withField = (change) => plain().fields.map((f, k) => (k === 2 ? { ...f, ...change } : f));
  it.each([
    [{ data: plain().data.subarray(1) }, /shorter than declared: 143 bytes.* need 144/],
    [{ fields: withField({ name: 'range' }) }, /no field "z"; its fields are: "x", "y", "range"/],
    [{ fields: withField({ offset: 9 }) }, /"z" at offset 9 does not fit/],
    [{ fields: withField({ datatype: 42 }) }, /"z" has the unknown type 42/],
    [{ point_step: 0 }, /does not fit its point_step of 0/],
    [{ width: 2 ** 31, height: 2 ** 31 }, /over the limit of 8000000/],
  ])('names the cause (%#), and the next cloud works', (change, cause) => {
    expect(() => decodeCloud({ ...plain(), ...change })).toThrow(cause);
    expect(pointsOf(plain())).toEqual(POINTS);
  });

  it('gives any declaration a scan no larger than its data, or an InputError', () => {
    const size = fc.oneof({ arbitrary: fc.nat(16), weight: 8 }, fc.nat(2 ** 31 - 1));
    const field = (name) =>
      fc.record({ name: fc.constant(name), offset: size, datatype: fc.nat(11), count: size });
    const declaration = fc.record({
      ...{ width: size, height: fc.nat(3), point_step: size, row_step: size },
      fields: fc.tuple(...['x', 'y', 'z', 't'].map(field)),
      data: fc.uint8Array({ minLength: 100, maxLength: 400 }),
    });
    const outcomes = fc.sample(declaration, { seed: 1, numRuns: 2000 }).map((change) => {
      try {
        const { points, stride, times = [] } = decodeCloud({ ...plain(), ...change });
        return points.length / stride <= 400 && times.every(Number.isFinite) && 'read';
      } catch (error) {
        return error instanceof InputError && 'refused';
      }
    });
    expect(new Set(outcomes)).toEqual(new Set(['read', 'refused']));
  });
});

it('decodes what encodeCloud wrote, with or without times', () => {
  const points = Float32Array.from(POINTS.flatMap((point) => [...point, 9]));
  const times = Float32Array.from(POINTS, (_, i) => -i / 128);
  for (const scan of [{ points, times }, { points }]) {
    const cloud = encodeCloud({ ...scan, stride: 4, stampNs: STAMP_NS }, 'top');
    expect(cloud.header).toEqual({ stamp: { sec: 1.7e9, nanosec: 2.5e8 }, frame_id: 'top' });
    expect(pointsOf(cloud)).toEqual(POINTS);
    expect(decodeCloud(cloud).times).toEqual(scan.times);
  }
});
