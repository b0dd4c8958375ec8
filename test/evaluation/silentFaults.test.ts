import { expect, it } from 'vitest';
import { silentFaults, silentFaultsAmong } from '../../src/evaluation/silentFaults.js';
import { compose, poseExp } from '../../src/geometry/pose.js';

const at = (x, degrees = 0) =>
  poseExp({ linear: [x, 0, 0], angular: [(degrees * Math.PI) / 180, 0, 0] });
const run = (estimateAt, truthAt, isTrackingAt = () => true) =>
  Array.from({ length: 10 }, (_, k) => ({
    estimate: estimateAt(k),
    truth: compose(at(100, 40), truthAt(k)),
    isTracking: isTrackingAt(k),
  }));
const still = () => at(0);

it.each([
  [0.29, 4.9, []],
  [0.31, 0, [3, 5, 6, 7]],
  [0, 5.1, [3, 5, 6, 7]],
])('judges a jump of %f m and %f° against one and five poses back', (metres, degrees, faults) => {
  expect(silentFaults(run((k) => (k < 3 ? at(0) : at(metres, degrees)), still))).toEqual(faults);
});

it('sees a frozen pose whose single steps are all small', () => {
  expect(silentFaults(run(still, (k) => at(0.1 * k)))).toEqual([5, 6, 7, 8, 9]);
  expect(
    silentFaults(
      run(still, (k) => at(0.1 * k)),
      2,
    ),
  ).toEqual([]);
});

it('allows ordinary drift at speed', () => {
  expect(
    silentFaults(
      run(
        (k) => at(5.1 * k),
        (k) => at(5 * k),
      ),
    ),
  ).toEqual([]);
});

it('forgives a jump across a pose that was flagged', () => {
  expect(
    silentFaults(
      run(
        (k) => at(k < 4 ? 0 : 9),
        still,
        (k) => k !== 3,
      ),
    ),
  ).toEqual([]);
});

it('counts a pose that is not a number', () => {
  expect(silentFaults(run((k) => at(k < 9 ? 0 : NaN), still))).toEqual([9]);
});

it('does not let a rejected scan hide a jump', () => {
  const results = [
    { state: 'tracking', stampNs: 0n, pose: at(0) },
    { state: 'rejected', stampNs: 0n, pose: at(0) },
    { state: 'tracking', stampNs: 2n, pose: at(1) },
  ];
  expect(silentFaultsAmong(results, { truthAt: still })).toEqual([results[2]]);
});
