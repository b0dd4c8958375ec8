import { expect, test } from 'vitest';
import { hallTour, loop, shaken, yard } from '../../../src/simulation/hardScenarios.js';
import { withDropouts, withDust } from '../../../src/simulation/scanStreams.js';
import { SOLID_STATE_LIDAR } from '../../../src/simulation/sensors/lidar.js';
import { expectNoSilentFault, expectSound, statesOf, track } from '../../support/tracking.js';

const SCENES = { hall: hallTour, yard };

test.each([
  [1, 'hall', 1],
  [2, 'hall', 2],
  [2, 'yard', 3],
  [4, 'yard', 4],
])('the map is found again after a dropout of %i s in the %s', (gap, scene, seed) => {
  const simulation = SCENES[scene]({ seconds: 4 + gap, seed });
  const results = track(withDropouts(simulation.scans(), [3, 3 + gap]));
  expectSound(simulation, results, 0.15, 0.9);
});

test.each([1, 2, 3])('a narrow view after a turn unseen is not passed off, seed %i', (seed) => {
  const hall = hallTour({ seconds: 7, seed, lidar: SOLID_STATE_LIDAR });
  expectNoSilentFault(hall, track(withDropouts(hall.scans(), [2, 6])));
});

test.each([
  [2, 1],
  [3, 2],
])('the map outlasts %i s of dust', (blind, seed) => {
  const simulation = yard({ seconds: 4 + blind, seed });
  const results = track(withDust(simulation.scans(), [3, 3 + blind], 0.97, seed));
  expect(statesOf(results).lastIndexOf('initializing')).toBe(0);
  expectSound(simulation, [results[0], ...results.slice(-8)], 0.15);
});

test('the pose does not jump on coming back to old ground', () => {
  const simulation = loop({ seconds: 24, lapMetres: 80, lidar: { columns: 400 } });
  expectSound(simulation, track(simulation.scans()), 0.5);
});

test.each([
  [1.5, 1],
  [2, 0.6],
  [3, 2],
])('a sensor swung at 350°/s is not passed off after a gap at %d s of %d s', (at, gap) => {
  const swung = shaken({ seconds: at + gap + 1, lidar: { columns: 500 } });
  expectNoSilentFault(swung, track(withDropouts(swung.scans(), [at, at + gap])));
});
