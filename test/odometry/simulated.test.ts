import { expect, test } from 'vitest';
import { decodeCloud } from '../../src/formats/clouds/decodeCloud.js';
import { norm } from '../../src/geometry/vector.js';
import { Odometry } from '../../src/odometry/odometry.js';
import { WALKING_SPEED } from '../../src/simulation/paths/carried.js';
import { DRIVER_NAMES } from '../../src/simulation/sensors/drivers.js';
import * as scenarios from '../../src/simulation/scenarios.js';
import { simulatedCloud } from '../../src/simulation/simulatedRecording.js';
import { errorsIn, expectTracked, shareInsideBound, statesOf, track } from '../support/tracking.js';

function expectHonestCovariance(simulation, results) {
  const share = shareInsideBound(simulation, results);
  expect(share).toBeGreaterThanOrEqual(0.9);
  expect(share).toBeLessThanOrEqual(0.99);
}

test.each(DRIVER_NAMES)('handheld swings, timed as %s times them', (driver) => {
  const swings = scenarios.handheldSwings({ seconds: 6 });
  const indices = Array.from({ length: swings.scanCount }, (_, index) => index);
  const results = track(indices.map((index) => decodeCloud(simulatedCloud(swings, index, driver))));
  expectTracked(results);
  expect(errorsIn(swings, results).ate).toBeLessThanOrEqual(0.02);
});

test('handheld swings: deskewing does the work, and the covariance is honest', () => {
  const swings = scenarios.handheldSwings();
  const scans = [...swings.scans()];
  const results = track(scans);
  const skewed = track(scans, { deskew: false });
  expect(errorsIn(swings, results).ate).toBeLessThan(errorsIn(swings, skewed).ate / 10);
  expectHonestCovariance(swings, results);
});

test('a street with traffic', () => {
  const street = scenarios.street({ seconds: 30 });
  const results = track(street.scans());
  const { ate, drift } = errorsIn(street, results);
  expectTracked(results);
  expect(ate).toBeLessThanOrEqual(0.03);
  expect(drift.percent).toBeLessThanOrEqual(0.1);
  expectHonestCovariance(street, results);
});

test('a corridor: the bare part is flagged and crossed at the speed held', () => {
  const seconds = 40;
  const corridor = scenarios.corridor({ seconds });
  const results = track(corridor.scans());
  const where = (scenery) =>
    results.slice(1).filter(({ stampNs }) => corridor.sceneryAt(stampNs) === scenery);
  expect(new Set(statesOf(where('bare')))).toEqual(new Set(['degenerate']));
  expect(new Set(statesOf(where('featured')))).toEqual(new Set(['tracking']));
  expect(errorsIn(corridor, results).end).toBeLessThanOrEqual(0.02 * WALKING_SPEED * seconds);
  expectHonestCovariance(corridor, results);

  const { message, poseCovariance, twistCovariance } = where('bare').at(-1);
  expect(message).toContain('along x;');
  expect(twistCovariance[0]).toBeGreaterThan(0.9);
  expect(poseCovariance[0]).toBeGreaterThan(100);
  expect(poseCovariance[14]).toBeLessThan(poseCovariance[0] / 100);
});

test('at rest among traffic, then driving off', () => {
  const restSeconds = 30;
  const simulation = scenarios.restThenDrive({ restSeconds, seconds: restSeconds + 6 });
  const odometry = new Odometry();
  const mapSizes = [];
  const results = Array.from(simulation.scans(), (scan, i) => {
    if (i === 50 || i === 290) mapSizes.push(odometry.localMap().length);
    return odometry.register(scan);
  });
  const creep = results.slice(0, restSeconds * 10 - 1).map(({ pose }) => norm(pose.translation));
  expect(Math.max(...creep)).toBeLessThanOrEqual(0.01);
  expect(mapSizes[1]).toBeLessThan(1.2 * mapSizes[0]);
  expectTracked(results);
  expect(errorsIn(simulation, results).ate).toBeLessThanOrEqual(0.03);
});

test('a start at 25 m/s tracks from the second scan', () => {
  const simulation = scenarios.fastStart({ seconds: 2 });
  const results = track(simulation.scans());
  expectTracked(results);
  expect(results[1].twist.linear[0]).toBeCloseTo(25, 0);
  expect(errorsIn(simulation, results).ate).toBeLessThanOrEqual(0.02);
});

test('a small room and 5 m of range need no tuning', () => {
  const room = scenarios.smallRoom({ seconds: 8 });
  const results = track(room.scans());
  expectTracked(results);
  expect(errorsIn(room, results).ate).toBeLessThanOrEqual(0.01);
});

test.each([1, 2])('a few bushes are enough to cross field %i', (seed) => {
  const field = scenarios.openGround({ seconds: 6, seed });
  const results = track(field.scans());
  expectTracked(results);
  expect(errorsIn(field, results).ate).toBeLessThanOrEqual(0.1);
});

test('a bare plain leaves position and heading open, and says so', () => {
  const results = track(scenarios.emptyPlain({ seconds: 1 }).scans());
  for (const { state, message, pose, twistCovariance } of results.slice(1)) {
    expect(state).toBe('degenerate');
    expect(message).toContain('along x, along y, about z;');
    expect(norm(pose.translation)).toBeLessThan(0.05);
    const open = [0, 1, 2, 3, 4, 5].filter((k) => twistCovariance[k * 7] > 0.1);
    expect(open).toEqual([0, 1, 5]);
  }
});
