import { expect, it } from 'vitest';
import { norm } from '../../src/geometry/vector.js';
import { hallTour } from '../../src/simulation/hardScenarios.js';
import * as streams from '../../src/simulation/scanStreams.js';
import { pointsOf } from './support.js';

const simulation = hallTour({ seconds: 2, lidar: { beams: 8, columns: 120 } });
const scans = [...simulation.scans()];
const tenthsOf = (some) =>
  [...some].map(({ stampNs }) => Math.round(10 * simulation.secondsAt(stampNs)));

it('cuts a sweep into sectors that keep every point and its instant', () => {
  const instants = (scan) =>
    [...scan.times].map((time) => simulation.secondsAt(scan.stampNs) + time);
  const sectors = [...streams.inSlices([scans[9]], 6)];
  expect(sectors.flatMap(pointsOf)).toEqual(pointsOf(scans[9]));
  expect(sectors.flatMap(instants)).toEqual(
    instants(scans[9]).map((time) => expect.closeTo(time, 6)),
  );
  const azimuths = pointsOf(sectors[1]).map(([x, y]) => (180 * Math.atan2(y, x)) / Math.PI);
  expect(Math.max(...azimuths)).toBeCloseTo(120, 3);
  expect(Math.min(...azimuths)).toBeCloseTo(63, 3);
  expect(() => [...streams.inSlices(streams.withoutTimes(scans), 2)]).toThrow(/point times/);
});

it('gives the left and the right half in turn', () => {
  const sides = [...streams.halvesInTurn(scans.slice(0, 3))].map((half) => [
    ...new Set(pointsOf(half).map(([, y]) => Math.sign(y))),
  ]);
  expect(sides).toEqual([[1], [-1], [1]]);
});

it('interleaves a front sensor with a rear one that lags', () => {
  const [front, rear, next] = streams.twoSensors(simulation, { azimuthDegrees: 170 });
  expect([rear.stampNs - front.stampNs, next.stampNs - front.stampNs]).toEqual([
    3_000_000n,
    100_000_000n,
  ]);
  expect(new Set(pointsOf(front).map(([x]) => Math.sign(x)))).toEqual(new Set([1]));
  expect(new Set(pointsOf(rear).map(([x]) => Math.sign(x)))).toEqual(new Set([-1]));
});

it('drops the scans of a span, or of a gap after every few', () => {
  expect(tenthsOf(streams.withDropouts(scans, [0.3, 1], [1.2, 1.9]))).toEqual([
    0, 1, 2, 10, 11, 19,
  ]);
  expect(tenthsOf(streams.withGaps(scans, 0.6, 3))).toEqual([0, 1, 2, 8, 9, 10, 16, 17, 18]);
});

it('shortens the stated share of the rays in dust, and only within its span', () => {
  const dusty = [...streams.withDust(scans, [0.5, 0.7], 0.5)];
  expect(tenthsOf(dusty.filter((scan, k) => scan !== scans[k]))).toEqual([5, 6]);
  const [before, after] = [scans[5], dusty[5]].map((scan) => pointsOf(scan).map(norm));
  expect(after.filter((range, k) => range > before[k])).toEqual([]);
  expect(after.filter((range, k) => range < before[k]).length / before.length).toBeCloseTo(0.47, 1);
});

it('selects from points that have a stride', () => {
  const scan = { stampNs: 0n, stride: 4, points: Float32Array.of(1, 2, 3, 9, 4, 5, 6, 9) };
  expect([...streams.selectPoints(scan, (x) => x > 2).points]).toEqual([4, 5, 6]);
});
