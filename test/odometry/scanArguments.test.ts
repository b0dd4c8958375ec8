import { describe, expect, it } from 'vitest';
import { Odometry } from '../../src/odometry/odometry.js';
import { handheldSwings } from '../../src/simulation/scenarios.js';

const EPOCH_NS = 1_700_000_000_000_000_000n;
const walk = handheldSwings({ seconds: 0.4, lidar: { beams: 16, columns: 300 } });
const scans = [...walk.scans()].map((scan, k) => ({
  ...scan,
  stampNs: EPOCH_NS + BigInt(k) * 100_000_000n,
}));

function lastResult(change, parameters = {}) {
  const odometry = new Odometry(parameters);
  return scans.map((scan) => odometry.register({ ...scan, ...change(scan) })).at(-1);
}

const expected = lastResult(() => ({}));
function expectTheSame({ stampNs, pose }) {
  expect(Math.abs(Number(stampNs - expected.stampNs))).toBeLessThan(1000);
  expect(pose.translation).toEqual(expected.pose.translation.map((v) => expect.closeTo(v, 3)));
}

const inUnit =
  (perSecond, Type, from = () => 0) =>
  (scan) => ({ times: Type.from(scan.times, (time) => (time + from(scan)) * perSecond) });
const stampOf = ({ stampNs }) => Number(stampNs) / 1e9;

describe('a scan’s times', () => {
  it('move the stamp to the middle of the sweep', () => {
    expect(Number(expected.stampNs - scans.at(-1).stampNs) / 1e9).toBeCloseTo(0.05, 2);
  });

  it.each([
    ['a plain array', inUnit(1, Array), {}],
    ['a Float64Array', inUnit(1, Float64Array), {}],
    ['ms', inUnit(1e3, Float32Array), { time_unit: 'ms' }],
    ['µs', inUnit(1e6, Array), { time_unit: 'us' }],
    ['ns', inUnit(1e9, Uint32Array), { time_unit: 'ns' }],
    ['seconds since the epoch', inUnit(1, Float64Array, stampOf), { time_origin: 'epoch' }],
    ['ns since the epoch', inUnit(1e9, Array, stampOf), { time_unit: 'ns', time_origin: 'epoch' }],
    ['decoded already', inUnit(1, Float32Array), { time_unit: 'ns', time_origin: 'epoch' }],
  ])('may be %s', (_, change, parameters) => expectTheSame(lastResult(change, parameters)));
});

it('takes a number as the arrival time', () => {
  const arriving = (as) => (scan) => ({ stampNs: 0n, arrivalNs: as(scan.stampNs - EPOCH_NS + 5n) });
  expect(lastResult(arriving(Number))).toEqual(lastResult(arriving(BigInt)));
});

it.each([
  [({ points }) => ({ points: Buffer.from(points.buffer) }), /^scan\.points .* not bytes/],
  [({ points }) => ({ points: new DataView(points.buffer) }), /^scan\.points .* not bytes/],
  [({ points }) => ({ points: [...points] }), /^scan\.points must be a Float32Array/],
  [({ times }) => ({ times: new BigUint64Array(times.length) }), /^scan\.times must be/],
  [({ times }) => ({ times: Array.from(times, String) }), /^scan\.times must be/],
  [() => ({ times: 0.1 }), /^scan\.times must be/],
  [() => ({ arrivalNs: '5' }), /^scan\.arrivalNs must be a bigint/],
  [() => ({ arrivalNs: NaN }), /^scan\.arrivalNs must be a bigint/],
])('refuses a wrong argument by its name (%#)', (change, message) => {
  expect(() => lastResult(change)).toThrow(message);
});
