import { expect, it } from 'vitest';
import { MapSample } from '../../src/evaluation/run/mapSample.js';
import { RunLog } from '../../src/evaluation/run/runLog.js';
import { WholeMap } from '../../src/evaluation/run/wholeMap.js';
import { identityPose, zeroTwist } from '../../src/geometry/pose.js';

const at = (x) => ({ ...identityPose(), translation: [x, 0, 0] });
/** A square metre of floor, with a point in the middle of each 10 cm cell. */
const floor = Float32Array.from(
  Array.from({ length: 100 }, (_, k) => [
    (k % 10) / 10 + 0.05,
    Math.floor(k / 10) / 10 + 0.05,
    -1,
  ]).flat(),
);
const xsOf = (points) => [...points].filter((_, k) => k % 3 === 0);

function scan(index, changes = {}) {
  const fixed = {
    state: 'tracking',
    message: '',
    notices: [],
    twist: zeroTwist(),
    milliseconds: 5,
  };
  const stampNs = BigInt(index) * 100_000_000n;
  return {
    ...fixed,
    index,
    stampNs,
    pose: at(index),
    points: 9,
    matches: 9,
    residual: 0,
    ...changes,
  };
}

it('keeps the one lost and the one slow scan in the plots of a long run', () => {
  const log = new RunLog();
  const odd = { 777: { state: 'lost', message: 'no fit' }, 54_321: { milliseconds: 90 } };
  for (let index = 0; index < 60_000; index++) log.add(scan(index, odd[index]));
  const { items, span } = log.samples;
  expect([items.length, span]).toEqual([7500, 8]);
  expect(items.filter(({ state }) => state === 'lost').map((s) => s.scan)).toEqual([777]);
  expect(items.filter(({ milliseconds }) => milliseconds > 5).map((s) => s.scan)).toEqual([54_321]);
  expect([log.distanceM, log.states.tracking, log.maxMs]).toEqual([59_999, 59_999, 90]);
});

it('tells each kind of warning once, and keeps a bounded number of kinds', () => {
  const log = new RunLog();
  const reject = (index, message) => log.add(scan(index, { state: 'rejected', message }));
  expect(reject(0, 'only 3 points')).toEqual(['scan 0 (rejected): only 3 points']);
  expect(reject(1, 'only 12 points')).toEqual([]);
  for (let index = 2; index < 500; index++) reject(index, 'x'.repeat(index));
  expect(log.warnings()[0]).toContain('only 3 points (and 1 more like it');
  expect(log.warnings()).toHaveLength(51);
});

it('counts no distance or time across a jump of the clock', () => {
  const log = new RunLog();
  for (const index of [0, 1, 2, 0, 1]) log.add(scan(index));
  expect([log.distanceM, log.durationS]).toEqual([3, expect.closeTo(0.3, 9)]);
});

it('samples the start and the end of a long run alike for the picture', () => {
  const sample = new MapSample(100);
  const points = new Float32Array(3 * 1000).fill(-99.5);
  for (let k = 0; k < 10_000; k++) sample.add(at(2 * k), () => points);
  const countOf = (views) => views.reduce((sum, view) => sum + view.points.length / 3, 0);
  const firstHalf = sample.views.filter((view) => view.odomFromSensor.translation[0] < 10_000);
  expect(sample.views).toHaveLength(1250);
  expect(countOf(sample.views)).toBeGreaterThan(140_000);
  expect(countOf(sample.views)).toBeLessThanOrEqual(400_000);
  expect(countOf(firstHalf) / countOf(sample.views)).toBeCloseTo(0.5, 1);
  expect(sample.views[0].points.at(-1) * sample.unit).toBeCloseTo(-99.5, 2);
});

it('asks for no scan while the sensor stands still', () => {
  const sample = new MapSample(100);
  let asked = 0;
  for (let k = 0; k < 50; k++) sample.add(at(0.01 * (k % 2)), () => (asked++, floor));
  expect(asked).toBe(1);
});

it('keeps one point a voxel in the exported map, and coarsens it when full', () => {
  const map = new WholeMap(0.1, 1024);
  for (const x of [0, 0, 0.5]) map.add(at(x), floor);
  expect(xsOf(map.points)).toHaveLength(150);
  for (let x = 0; x < 100; x++) map.add(at(x), floor);
  expect(map.voxelSize).toBeGreaterThan(0.2);
  expect(new Set(xsOf(map.points).map(Math.floor)).size).toBe(100);
});
