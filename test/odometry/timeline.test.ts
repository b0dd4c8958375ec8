import { describe, expect, test } from 'vitest';
import { identityPose } from '../../src/geometry/pose.js';
import { handheldSwings, street } from '../../src/simulation/scenarios.js';
import { expectTracked, posesOf, statesOf, track } from '../support/tracking.js';

const office = handheldSwings({ seconds: 2, lidar: { columns: 256 } });
const scans = [...office.scans()];
const clean = track(scans);
const noticesOf = (results) => results.flatMap(({ notices }) => notices);

test('a pose is stamped with the middle of its sweep, or with the stamp when not deskewed', () => {
  expect(Number(clean[3].stampNs - scans[3].stampNs) / 1e9).toBeCloseTo(0.05, 3);
  expect(track(scans.slice(0, 2), { deskew: false })[1].stampNs).toBe(scans[1].stampNs);
});

test.each([
  ['repeated', scans[9], 'repeats'],
  ['late', scans[7], '0.200 s before'],
  ['stray zero', { ...scans[9], stampNs: 0n }, 'before'],
])('a %s stamp drops that scan alone', (_, extra, cause) => {
  const results = track(scans.toSpliced(10, 0, extra));
  expect(results[10]).toMatchObject({ state: 'dropped', pose: clean[9].pose });
  expect(results[10].message).toContain(cause);
  expect(results.toSpliced(10, 1)).toEqual(clean);
});

test('a recording that loops resets the odometry, and says so', () => {
  const again = track([...scans, ...scans]).slice(scans.length);
  expect(noticesOf(again)).toEqual([expect.stringContaining('the clock jumped back by 1.900 s')]);
  expect(posesOf(again)).toEqual(posesOf(clean));
});

test('a loop of under a second is noticed too', () => {
  const short = scans.slice(0, 8);
  const again = track([...short, ...short]).slice(short.length);
  expect(statesOf(again.slice(0, 4))).toEqual(['dropped', 'dropped', 'initializing', 'tracking']);
  expect(again[2].pose).toEqual(identityPose());
});

describe('when a live clock is corrected', () => {
  const walk = handheldSwings({ seconds: 4, lidar: { columns: 256 } });
  const live = [...walk.scans()];
  const STEP_AT = 30;
  const stepped = (scans, stepNs) =>
    scans.map((scan, k) => (k < STEP_AT ? scan : { ...scan, stampNs: scan.stampNs - stepNs }));

  test.each([0.5, 1.27, 2])('by %s s, the pose carries on', (seconds) => {
    const stepNs = BigInt(seconds * 1e9);
    const results = track(stepped(live, stepNs));
    const after = results.slice(STEP_AT);
    expect(statesOf(after)).toEqual(['dropped', 'dropped', ...Array(8).fill('tracking')]);
    expect(noticesOf(results)).toEqual([
      expect.stringContaining(`back by ${seconds.toFixed(3)} s`),
    ]);
    // The same as if the clock had been right, and those two scans had never come.
    const unstepped = track(live.toSpliced(STEP_AT, 2)).slice(STEP_AT);
    after.slice(2).forEach(({ pose, stampNs }, k) => {
      expect(stampNs + stepNs).toBe(unstepped[k].stampNs);
      expect(pose.translation).toEqual(
        unstepped[k].pose.translation.map((v) => expect.closeTo(v, 4)),
      );
    });
  });

  test('and the scans are of another place, the odometry is reset', () => {
    const elsewhere = street({ seconds: 0.5, lidar: { columns: 256 } }).scans();
    const strangers = Array.from(elsewhere, (scan, k) => ({
      ...scan,
      stampNs: live[20 + k].stampNs,
    }));
    const results = track([...live.slice(0, STEP_AT), ...strangers]).slice(STEP_AT);
    expect(statesOf(results.slice(0, 3))).toEqual(['dropped', 'dropped', 'initializing']);
    expect(results[2].pose).toEqual(identityPose());
    expect(noticesOf(results)).toEqual([expect.stringContaining('odometry was reset')]);
  });

  test('for one scan only, that scan alone is dropped', () => {
    const results = track(live.toSpliced(STEP_AT, 0, live[STEP_AT - 16]));
    expect(statesOf(results.slice(STEP_AT, STEP_AT + 2))).toEqual(['dropped', 'tracking']);
    expect(noticesOf(results)).toEqual([]);
  });
});

test.each([
  ['arrival times', (scan) => scan.stampNs],
  ['10 Hz', () => undefined],
])('with all stamps zero it uses %s, and says so once', (substitute, arrivalOf) => {
  const results = track(
    scans.map((scan) => ({ ...scan, stampNs: 0n, arrivalNs: arrivalOf(scan) })),
  );
  expect(noticesOf(results)).toEqual([expect.stringContaining(substitute)]);
  expect(posesOf(results)).toEqual(posesOf(clean));
});

test('a recording may start at zero', () => {
  const start = scans[0].stampNs;
  const results = track(scans.map((s) => ({ ...s, stampNs: s.stampNs - start, arrivalNs: start })));
  expect(noticesOf(results)).toEqual([]);
  expect(posesOf(results)).toEqual(posesOf(clean));
});

describe('point times that are not those of one sweep', () => {
  const plain = track(scans, { deskew: false });
  const stampsOf = (items) => items.map(({ stampNs }) => stampNs);
  const retimed = (scans, change) =>
    scans.map((scan) => ({ ...scan, times: change(scan.times, Number(scan.stampNs) / 1e9) }));
  const each = (change) => (times, stamp) => Float64Array.from(times, (t) => change(t, stamp));
  const expectSamePlaces = (results, expected) =>
    expect(results.map(({ pose }) => pose.translation)).toEqual(
      expected.map(({ pose }) => pose.translation.map((value) => expect.closeTo(value, 3))),
    );

  test.each([
    ['none', () => undefined, 'no distinct times'],
    ['all equal', each(() => 0.03), 'no distinct times'],
    ['from 0 to 1', each((time) => 10 * time), 'span several scans'],
    ['from -1 to 0', each((time) => 10 * time - 1), 'span several scans'],
    ['in ms', each((time) => 1e3 * time), 'span several scans'],
    ['in ns', each((time) => 1e9 * time), 'span several scans'],
    ['since the epoch', each((time, stamp) => stamp + time), "far from the cloud's stamp"],
    ['in ns since the epoch', each((time, stamp) => 1e9 * (stamp + time)), 'far from'],
    ['since the sensor was switched on', each((time) => 500 + time), 'far from'],
  ])('%s: each pose has its cloud’s stamp, and the cause is said once', (_, change, notice) => {
    const results = track(retimed(scans, change));
    expect(noticesOf(results)).toEqual([expect.stringContaining(notice)]);
    expectTracked(results);
    expect(stampsOf(results)).toEqual(stampsOf(scans));
    expectSamePlaces(results, plain);
  });

  test('and pass for them in the first scan leave no false velocity', () => {
    const halfSecond = each((time) => 5 * time);
    const results = track(retimed(scans, halfSecond)).slice(1);
    expect(stampsOf(results)).toEqual(stampsOf(scans.slice(1)));
    expectSamePlaces(results, plain.slice(1));
    expect(results[0].twist.angular).toEqual(
      plain[1].twist.angular.map((value) => expect.closeTo(value, 3)),
    );
  });

  test('are told from a sweep that does take a second, once the rate is known', () => {
    const tenfold = each((time) => 10 * time);
    const slow = scans.slice(0, 4).map((scan, k) => ({ ...scan, stampNs: BigInt((k + 1) * 1e9) }));
    const results = track(retimed(slow, tenfold));
    expect(noticesOf(results)).toEqual([]);
    expect(Number(results[1].stampNs) / 1e9).toBeCloseTo(2.5, 2);
    expect(results[1].twist.angular).toEqual(
      clean[1].twist.angular.map((value) => expect.closeTo(value / 10, 3)),
    );
  });
});
