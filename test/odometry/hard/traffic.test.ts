import { test } from 'vitest';
import { amongTrucks, trucksPullAway } from '../../../src/simulation/hardScenarios.js';
import { expectSound, track } from '../../support/tracking.js';

test.each([
  [2, 1.3, 1],
  [2, 3, 2],
  [3, 2, 1],
  [3, 2, 3],
])('%i trucks keep pace, %d m away, seed %i', (trucks, gap, seed) => {
  const simulation = amongTrucks({ trucks, gap, seed, seconds: 5 });
  expectSound(simulation, track(simulation.scans()), 0.4, 0.8);
});

test.each([1, 2, 3])('trucks that pull away leave the sensor at rest, seed %i', (seed) => {
  const simulation = trucksPullAway({ seed, seconds: 5 });
  expectSound(simulation, track(simulation.scans()), 0.3, 0.8);
});
