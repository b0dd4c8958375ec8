import { expect, test } from 'vitest';
import { hallTour, roughGround, yard } from '../../../src/simulation/hardScenarios.js';
import { standing } from '../../../src/simulation/scenes/solid.js';
import * as lidars from '../../../src/simulation/sensors/lidar.js';
import { expectSound, track } from '../../support/tracking.js';

const SCENES = { hall: hallTour, yard };
const seconds = 5;

test.each([
  [8, 'hall', 1],
  [8, 'yard', 2],
  [16, 'hall', 3],
  [16, 'yard', 4],
  [32, 'yard', 5],
  [128, 'hall', 6],
])('%i beams in the %s, seed %i', (beams, scene, seed) => {
  const lidar = { beams, columns: Math.min(600, 20_000 / beams) | 0 };
  const simulation = SCENES[scene]({ seconds, seed, lidar });
  expectSound(simulation, track(simulation.scans()), 0.1);
});

test.each([
  ['ALL_ROUND_LIVOX', 'hall', 0.95],
  ['ALL_ROUND_LIVOX', 'yard', 0.95],
  ['WIDE_ROSETTE_LIVOX', 'hall', 0.8],
  ['WIDE_ROSETTE_LIVOX', 'yard', 0.8],
  ['SOLID_STATE_LIDAR', 'hall', 0.8],
  ['NARROW_ROSETTE_LIVOX', 'yard', 0.5],
  ['DEPTH_CAMERA', 'hall', 0.5],
])('%s in the %s', (name, scene, share) => {
  const simulation = SCENES[scene]({ seconds, seed: 2, lidar: lidars[name] });
  expectSound(simulation, track(simulation.scans()), 0.2, share);
});

test.each([
  [{ pitch: 20 }, 'yard'],
  [{ pitch: 45, yaw: 90 }, 'hall'],
  [{ roll: 180 }, 'yard'],
  [{ roll: 60 }, 'hall'],
])('16 beams mounted at %o in the %s', (mounting, scene) => {
  const simulation = SCENES[scene]({ seconds, seed: 3, mounting });
  expectSound(simulation, track(simulation.scans()), 0.15, 0.8);
});

test.each([2, 3, 4])('16 beams over rough ground, seed %i', (seed) => {
  const simulation = roughGround({ seconds: 6, seed, lidar: { columns: 900 } });
  expectSound(simulation, track(simulation.scans()), 0.4, 0.8);
});

test.each([30, 60])('rays that miss, reported at %i m, are dropped and named', (maxRange) => {
  const simulation = yard({ seconds, lidar: { maxRange, missesAtMaxRange: true } });
  const results = track(simulation.scans());
  expectSound(simulation, results, 0.1);
  expect(results.flatMap(({ notices }) => notices).join()).toContain(`about ${maxRange} m`);
});

test('body_box crops a load that travels with the sensor', () => {
  const body = [
    standing('box', [-1.6, 0, 0], [2, 1.6, 1.6]),
    standing('box', [0, 1.1, 0], [2, 0.2, 1.6]),
  ];
  const simulation = yard({ seconds, body });
  const scans = [...simulation.scans()];
  const cropped = track(scans, { body_box: '-2.7 -1 -0.7 1.1 1.3 1' });
  expectSound(simulation, cropped, 0.1);
  expect(cropped[1].points).toBeLessThan(0.8 * track(scans.slice(0, 1))[0].points);
});
