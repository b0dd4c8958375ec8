import { expect, test } from 'vitest';
import { straightCorridor } from '../../../src/simulation/hardScenarios.js';
import { ALL_ROUND_LIVOX } from '../../../src/simulation/sensors/lidar.js';
import { expectNoSilentFault, expectSound, shareOf, track } from '../../support/tracking.js';

const LIDARS = {
  '8 beams': { beams: 8 },
  '16 beams': {},
  '32 beams': { beams: 32, elevationDegrees: [-22, 22] },
  'a Livox': ALL_ROUND_LIVOX,
};

test.each([
  [1.5, '16 beams', 0, 1],
  [3, '8 beams', 0, 2],
  [3, '16 beams', 20, 3],
  [2, 'a Livox', 0, 4],
  [6, '32 beams', 0, 5],
  [10, '16 beams', 0, 6],
])('a bare corridor of %d m is flagged: %s, pitched by %i°', (width, name, pitch, seed) => {
  const options = { width, seed, lidar: LIDARS[name], mounting: { pitch } };
  const corridor = straightCorridor({ ...options, seconds: 4, pillars: [] });
  const results = track(corridor.scans());
  expectNoSilentFault(corridor, results);
  expect(shareOf('degenerate', results)).toBeGreaterThan(0.9);
});

test.each([
  [2, '16 beams', 1],
  [2, '16 beams', 2],
  [3, '32 beams', 2],
  [3, 'a Livox', 3],
  [5, '16 beams', 4],
])('pillars fix the way down a corridor of %d m: %s', (width, name, seed) => {
  const pillars = [-3.2, -1.3, 0.8, 2.7, 4.1, 6.4, 8.2];
  const corridor = straightCorridor({ width, seed, lidar: LIDARS[name], seconds: 6, pillars });
  expectSound(corridor, track(corridor.scans()), 0.25, 0.8);
});

test.each([
  [2.4, '32 beams', 1],
  [4, '16 beams', 1],
])('the speed is held on leaving the pillars behind: %d m, %s', (width, name, seed) => {
  const corridor = straightCorridor({ width, seed, lidar: LIDARS[name], seconds: 14 });
  expectSound(corridor, track(corridor.scans()), 0.8, 0.2);
});

test.each([4, 5])('pillars too slight to follow are not passed off: %d m', (width) => {
  const corridor = straightCorridor({ width, seed: 2, seconds: 6 });
  expectNoSilentFault(corridor, track(corridor.scans()));
});

test.each([
  [2.4, 32, 45],
  [4, 16, 20],
])("a corridor of %d m that lies askew to the map's voxels: %i beams", (width, beams, yaw) => {
  const lidar = { beams, columns: 600, maxRange: 12 };
  const corridor = straightCorridor({ width, lidar, mounting: { z: 0.6, yaw }, seconds: 12 });
  expectSound(corridor, track(corridor.scans()), 0.4, 0.5);
});

test.each([8, 100])('a robot that stands between pillars stays put: range %i m', (maxRange) => {
  const lidar = { columns: 600, maxRange };
  const corridor = straightCorridor({ lidar, mounting: { z: 0.9, yaw: 7 }, seconds: 0.5 });
  expectSound(corridor, track(corridor.scans()), 0.07);
});
