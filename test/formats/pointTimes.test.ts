import { describe, expect, it } from 'vitest';
import { decodeCloud } from '../../src/formats/clouds/decodeCloud.js';
import { DETECT_TIMES } from '../../src/formats/clouds/timeConvention.js';
import { cloudOf, STAMP_NS, xyzColumns } from './support/clouds.js';

const SWEEP = Array.from({ length: 1000 }, (_, i) => i / 10_000);
const POINTS = SWEEP.map((_, i) => [1 + i, 2, 3]);
const STAMP = Number(STAMP_NS) / 1e9;

function timesOf(name, type, valueAt, { points = POINTS, stampNs = STAMP_NS, ...options } = {}) {
  const columns = [
    ...xyzColumns(points),
    ['ring', 'uint16', SWEEP],
    [name, type, SWEEP.map(valueAt)],
  ];
  return decodeCloud(cloudOf(columns, { stampNs }), { ...DETECT_TIMES, ...options }).times;
}

function expectSweep(times, start, isJunk = (i) => i < 0) {
  const errors = SWEEP.map((t, i) => (isJunk(i) ? 0 : Math.abs(times[i] - (start + t))));
  expect(Math.max(...errors)).toBeLessThan(1e-6);
  expect(Math.min(...times)).toBeGreaterThan(start - 1e-6);
  expect(Math.max(...times)).toBeLessThan(start + 0.1);
}

const ns = (seconds) => Math.round(seconds * 1e9);

describe('conventions', () => {
  it.each([
    ['Velodyne, stamped at the end', 'time', 'float32', (t) => t - 0.1, -0.1],
    ['Velodyne, stamped at the start', 'time', 'float32', (t) => t, 0],
    ['Ouster', 't', 'uint32', ns, 0],
    ['Hesai', 'timestamp', 'float64', (t) => STAMP + t, 0],
    ['RoboSense, stamped at the end', 'timestamp', 'float64', (t) => STAMP - 0.1 + t, -0.1],
    ['stamped on arrival', 'timestamp', 'float64', (t) => STAMP - 0.4 + t, -0.4],
    ['Livox', 'timestamp', 'float64', (t) => (STAMP + t) * 1e9, 0],
    ['Livox offsets', 'offset_time', 'uint32', ns, 0],
    ['Nebula', 'time_stamp', 'uint32', ns, 0],
    ['stamps', 'stamps', 'float64', (t) => t, 0],
    ['relative timestamp', 'timestamp', 'float64', (t) => t, 0],
    ['milliseconds', 'Time', 'float32', (t) => 1000 * t, 0],
    ['microseconds before the stamp', 't', 'int32', (t) => Math.round(1e6 * t) - 1e5, -0.1],
    ['absolute microseconds', 'timestamp', 'float64', (t) => (STAMP + t) * 1e6, 0],
    ['absolute integers', 'timestamp', 'uint64', (t) => STAMP_NS + BigInt(ns(t)), 0],
  ])('%s', (_, name, type, valueAt, start) => expectSweep(timesOf(name, type, valueAt), start));

  it.each([0.05, 0.1, 0.2, 0.9, 3, 50, 5e4])('on a clock that started %f s ago', (stamp) => {
    const options = { stampNs: BigInt(ns(stamp)) };
    const cases = [
      ['timestamp', 'float64', (t) => stamp + t, 0],
      ['timestamp', 'float64', (t) => stamp + t - 0.05, -0.05],
      ['time', 'float32', (t) => t, 0],
      ['time', 'float32', (t) => t - 0.1, -0.1],
      ['t', 'uint32', ns, 0],
    ];
    for (const [name, type, at, start] of cases)
      expectSweep(timesOf(name, type, at, options), start);
  });

  it.each([
    ['a zero stamp', 0n, (t) => STAMP + t],
    ['a zero stamp and a young clock', 0n, (t) => 0.5 + t],
    ['the time since boot', STAMP_NS, (t) => 4321 + t],
    ['nanoseconds since boot', STAMP_NS, (t) => ns(4321 + t)],
    ['TAI', STAMP_NS, (t) => STAMP + 37 + t],
  ])('starts the sweep at the stamp for absolute times with %s', (_, stampNs, valueAt) => {
    expectSweep(timesOf('timestamp', 'float64', valueAt, { stampNs }), 0);
  });

  it('keeps a sweep of a millisecond short, and one of a second long', () => {
    expect(timesOf('t', 'uint32', (t) => ns(t / 80)).at(-1)).toBeCloseTo(0.00125, 5);
    expect(timesOf('t', 'uint32', (t) => ns(10 * t)).at(-1)).toBeCloseTo(0.999, 5);
  });
});

describe('junk', () => {
  it.each([NaN, 0, 1e300, STAMP - 0.15])('of %f on invalid points, most of the cloud', (junk) => {
    const isJunk = (i) => i % 10 !== 0;
    const points = POINTS.map((point, i) => (isJunk(i) ? [i % 2 ? NaN : 0, 0, 0] : point));
    const valueAt = (t, i) => (isJunk(i) ? junk : STAMP + t);
    expectSweep(timesOf('timestamp', 'float64', valueAt, { points }), 0, isJunk);
  });

  it.each([NaN, 0, Infinity, 2 * STAMP])('of %f on a few valid points', (junk) => {
    const isJunk = (i) => i % 25 === 3;
    const valueAt = (t, i) => (isJunk(i) ? junk : STAMP + t);
    expectSweep(timesOf('timestamp', 'float64', valueAt), 0, isJunk);
  });
});

describe('no times', () => {
  it.each([
    ['no time field', 'range', 'float32', (t) => t],
    ['equal times', 'time', 'float32', () => 0],
    ['equal absolute times', 'timestamp', 'float64', () => STAMP],
    ['only NaN', 'time', 'float32', () => NaN],
    ['absolute times rounded to float32', 'time', 'float32', (t) => 1_700_000_063.95 + t],
    ['a span that fits no unit', 'time', 'float64', (t) => 1e13 * t],
  ])('for %s', (_, name, type, valueAt) => expect(timesOf(name, type, valueAt)).toBeUndefined());

  it('in one field, so the next is tried', () => {
    const times = [
      ['time', 'float32', SWEEP.map(() => 0)],
      ['t', 'uint32', SWEEP.map(ns)],
    ];
    expectSweep(decodeCloud(cloudOf([...xyzColumns(POINTS), ...times])).times, 0);
  });
});

describe('overrides', () => {
  it('time_field names any field, and one that is missing is refused', () => {
    const options = { time_field: 'curvature' };
    expectSweep(
      timesOf('curvature', 'float32', (t) => 1000 * t, options),
      0,
    );
    expect(() => timesOf('t', 'uint32', ns, options)).toThrow(/no field "curvature".*"ring", "t"/);
  });

  it('time_unit reads a sweep too slow to detect', () => {
    const times = timesOf('time', 'float32', (t) => 50 * t, { time_unit: 's' });
    expect(times.at(-1)).toBeCloseTo(4.995, 5);
  });

  it('time_origin decides where both readings are possible', () => {
    const read = (time_origin, start, stampNs) =>
      timesOf('time', 'float64', (t) => start + t, { time_origin, stampNs });
    expectSweep(read('stamp', 0.5, STAMP_NS), 0.5);
    expectSweep(read('epoch', 0, 100_000_000n), -0.1);
  });
});
