import { expect, it } from 'vitest';
import { passesOnce } from '../../../src/odometry/scan/scanSource.js';
import { shaken, yard } from '../../../src/simulation/hardScenarios.js';
import { ALL_ROUND_LIVOX, WIDE_ROSETTE_LIVOX } from '../../../src/simulation/sensors/lidar.js';

it.each([
  ['16 beams', shaken({ seconds: 1 }), true],
  ['64 beams under an open sky', yard({ seconds: 0.4, lidar: { beams: 64, columns: 512 } }), true],
  ['a Livox that sees all round', shaken({ seconds: 0.4, lidar: ALL_ROUND_LIVOX }), false],
  ['a rosette', shaken({ seconds: 0.4, lidar: WIDE_ROSETTE_LIVOX }), false],
])('tells whether a sweep of %s looks in each direction once', (_, simulation, once) => {
  for (const scan of simulation.scans()) expect(passesOnce(scan, 0.1)).toBe(once);
});
