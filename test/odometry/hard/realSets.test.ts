import { beforeAll, expect, test } from 'vitest';
import { loaded, recorded, someLasers, somePoints } from '../../../bench/accuracy/inputs.js';
import { truthAlong } from '../../../bench/accuracy/measures.js';
import { PRESETS } from '../../../src/odometry/parameters.js';
import { hasNewPose } from '../../../src/odometry/result.js';
import { withGaps } from '../../../src/simulation/scanStreams.js';
import { dataPath, describeWithData } from '../../support/realData.js';
import { errorsIn, expectNoSilentFault, shareOf, statesOf, track } from '../../support/tracking.js';

const open = (folder) => recorded(folder, dataPath(folder), 'outdoors');

function expectFollowed({ reference }, results, ate, share = 0.95) {
  const truth = truthAlong(results.filter(hasNewPose), reference);
  expectNoSilentFault(truth, results);
  expect(errorsIn(truth, results).ate).toBeLessThanOrEqual(ate);
  expect(shareOf('tracking', results)).toBeGreaterThanOrEqual(share);
}

describeWithData('KITTI, made sparse', () => {
  test.each([
    ['16 lasers', (kitti) => someLasers(kitti, 4, 0), 0.1, 0.95],
    ['another 16', (kitti) => someLasers(kitti, 4, 1), 0.1, 0.95],
    ['8 lasers', (kitti) => someLasers(kitti, 8, 0), 0.3, 0.8],
    ['2,000 points', (kitti) => somePoints(kitti, 2000), 0.12, 0.8],
  ])('%s', async (_, thin, ate, share) => {
    const kitti = await open('kitti-odometry');
    expectFollowed(kitti, track(await loaded(thin(kitti)), PRESETS.kitti), ate, share);
  });

  test.each([21, 31])('8 lasers from scan %i, at speed, are not passed off', async (first) => {
    const kitti = await open('kitti-odometry');
    const scans = await loaded(someLasers(kitti, 8, 0), first + 12);
    const results = track(scans.slice(first), PRESETS.kitti);
    expectNoSilentFault(truthAlong(results, kitti.reference), results);
  });
});

describeWithData('a Livox carried round a campus', () => {
  let campus, scans;
  beforeAll(async () => {
    campus = await open('campus-loops');
    scans = await loaded(campus, 1610);
  });

  test.each([1495, 1550])('down a narrow alley, from scan %i', (first) => {
    expectFollowed(campus, track(scans.slice(first)), 0.08);
  });

  test('dropouts of 2 s are bridged, one of them in a turn of 40°', () => {
    const results = track(withGaps(scans.slice(0, 250), 2));
    expect(statesOf(results).lastIndexOf('initializing')).toBe(0);
    expectFollowed(campus, results, 0.1, 0.9);
  });
});

describeWithData('other real sensors', () => {
  test('a solid-state LiDAR indoors', async () => {
    const input = await open('solid-state');
    expectFollowed(input, track(await loaded(input)), 0.08);
  });

  test('a Livox in slices of 10 ms', async () => {
    const input = await open('livox-slices');
    const results = track(await loaded(input));
    expectFollowed(input, results, 0.1, 0.8);
    expect(statesOf(results).lastIndexOf('initializing')).toBeLessThan(10);
  });
});
