import { expect, test } from 'vitest';
import { Odometry } from '../../src/odometry/odometry.js';
import { handheldSwings, smallRoom, street } from '../../src/simulation/scenarios.js';
import { errorsIn, expectTracked, statesOf, track } from '../support/tracking.js';

const drive = street({ seconds: 8 });
const driveScans = Array.from({ length: 45 }, (_, i) => drive.scan(35 + i));
const office = handheldSwings({ seconds: 8 });
const officeScans = [...office.scans()];

/** `scans`, with those from `first` on showing what `other` saw. */
const spliced = (scans, other, first, count) =>
  scans.map((scan, i) =>
    i >= first && i < first + count ? { ...other.scan(i - first), stampNs: scan.stampNs } : scan,
  );

test.each([
  ['an office in a street', drive, driveScans, office],
  ['a street in an office', office, officeScans.slice(0, 30), drive],
  ['another room in an office', office, officeScans.slice(0, 30), smallRoom()],
])('scans of %s are lost, and leave no trace', (_, simulation, scans, other) => {
  const odometry = new Odometry();
  const maps = [];
  const results = spliced(scans, other, 15, 3).map((scan, i) => {
    if (i === 15 || i === 18) maps.push(odometry.localMap().length);
    return odometry.register(scan);
  });
  expect(statesOf(results.slice(14, 19))).toEqual(['tracking', 'lost', 'lost', 'lost', 'tracking']);
  expect(maps[1]).toBe(maps[0]);
  expect(results[17].poseCovariance[0]).toBeGreaterThan(results[15].poseCovariance[0]);
  expect(results[15].twistCovariance[0]).toBeGreaterThan(1);
  expect(errorsIn(simulation, results.toSpliced(15, 3)).ate).toBeLessThan(0.02);
});

test('a lost pose follows the prediction', () => {
  const results = track(spliced(driveScans, office, 30, 3).slice(0, 33));
  expect(results.at(-1).state).toBe('lost');
  expect(errorsIn(drive, results).end).toBeLessThan(0.3);
});

test('when the old map stays out of sight, a new one starts at the prediction', () => {
  const results = track(spliced(driveScans, office, 15, 30), { lost_timeout: 0.45 });
  const states = statesOf(results.slice(15));
  expect(states.slice(0, 5)).toEqual(['lost', 'lost', 'lost', 'lost', 'initializing']);
  expect(new Set(states.slice(5))).toEqual(new Set(['tracking']));
  expect(results[19].message).toContain('new map');
  expect(results[19].pose.translation[0]).toBeGreaterThan(results[18].pose.translation[0]);
});

test('dropped scans and an uneven rate', () => {
  for (const [simulation, scans] of [
    [drive, driveScans],
    [office, officeScans],
  ]) {
    const results = track(scans.filter((_, i) => [0, 1, 2, 5, 6, 11, 13].includes(i % 17)));
    expectTracked(results);
    expect(errorsIn(simulation, results).ate).toBeLessThan(0.02);
  }
});

test('a sensor that is half covered keeps track', () => {
  const covered = officeScans.slice(0, 40).map((scan, i) => {
    const points = scan.points.slice();
    if (i >= 20 && i < 30) points.fill(0, 0, 3 * Math.floor(points.length / 6));
    return { ...scan, points };
  });
  const results = track(covered);
  expectTracked(results);
  expect(errorsIn(office, results).ate).toBeLessThan(0.02);
});
