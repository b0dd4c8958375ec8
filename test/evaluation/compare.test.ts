import { describe, expect, it } from 'vitest';
import { compareTrajectories } from '../../src/evaluation/compare.js';
import { compose, poseExp } from '../../src/geometry/pose.js';

const poseAt = (seconds) => poseExp({ linear: [10, 0, 1], angular: [0, 0.1, 0.5] }, seconds);
const times = (count, interval, start = 0) =>
  Array.from({ length: count }, (_, k) => start + k * interval);
const unstamped = (seconds) => ({ name: 'poses', poses: seconds.map(poseAt) });
const stamped = (seconds, clock = 1_700_000_000) => ({
  ...unstamped(seconds),
  stampsNs: seconds.map((time) => BigInt(clock) * 10n ** 9n + BigInt(Math.round(time * 1e9))),
});

function expectExact(comparison, pairedBy, pairs) {
  expect([comparison.pairedBy, comparison.pairs.indices.length]).toEqual([pairedBy, pairs]);
  expect(comparison.errors.ate + comparison.errors.frame.degrees).toBeLessThan(1e-7);
}

describe('pairing by time', () => {
  const estimate = stamped(times(50, 0.1));

  it('interpolates a reference that is half a scan out of step', () => {
    expectExact(compareTrajectories(estimate, stamped(times(50, 0.1, 0.05))), 'time', 49);
  });

  it('interpolates the estimate where the reference is the sparser', () => {
    const comparison = compareTrajectories(estimate, stamped(times(9, 1, 0.02)));
    expectExact(comparison, 'time', 5);
    expect(comparison.pairs.indices).toEqual([0, 10, 20, 30, 40]);
  });

  it('leaves out a gap in the reference, and bears its disorder and repeats', () => {
    const seconds = [...times(200, 0.01, 3), ...times(101, 0.01), 0.5];
    expectExact(compareTrajectories(estimate, stamped(seconds)), 'time', 31);
  });

  it('falls back on the order, and says so, for equal counts on unrelated clocks', () => {
    const comparison = compareTrajectories(estimate, stamped(times(50, 0.1), 0));
    expectExact(comparison, 'order', 50);
    expect(comparison.warnings).toEqual([expect.stringContaining('paired in order')]);
  });

  it('gives both spans when it cannot pair', () => {
    expect(() => compareTrajectories(estimate, stamped(times(60, 0.1), 0))).toThrow(
      'covers 0.00 to 5.90 s and the estimate 1700000000.00 to 1700000004.90 s',
    );
  });
});

describe('pairing by order', () => {
  const reference = unstamped(times(6, 1));
  const withoutScan2 = (total) => ({ ...stamped([0, 1, 3]), scans: { indices: [0, 1, 3], total } });

  it('skips the reference of a scan without a pose', () => {
    expectExact(compareTrajectories(withoutScan2(6), reference), 'order', 3);
    expectExact(compareTrajectories(withoutScan2(undefined), reference), 'order', 3);
  });

  it('refuses unequal counts, and a single pose', () => {
    expect(() => compareTrajectories(unstamped([0, 1]), reference)).toThrow('6 poses against 2');
    expect(() => compareTrajectories(withoutScan2(7), reference)).toThrow('6 poses against 7');
    expect(() => compareTrajectories(unstamped([0]), unstamped([0]))).toThrow('two poses or more');
  });
});

it('warns of a reference for other axes, and of no other', () => {
  const estimate = unstamped(times(20, 0.1));
  const lidarFromCamera = { rotation: [0, 0, 1, -1, 0, 0, 0, -1, 0], translation: [0.3, 0, 0] };
  const warningsWith = (move) =>
    compareTrajectories(estimate, { name: 'r', poses: estimate.poses.map(move) }).warnings;
  expect(warningsWith((pose) => compose(pose, lidarFromCamera))[0]).toContain('other axes');
  expect(warningsWith((pose) => compose(lidarFromCamera, pose))).toEqual([]);
});
