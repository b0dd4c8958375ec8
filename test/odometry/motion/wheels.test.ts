import { expect, it } from 'vitest';
import { hallTour, straightCorridor } from '../../../src/simulation/hardScenarios.js';
import { stopping } from '../../../src/simulation/paths/wheeled.js';
import { wheelReadings } from '../../../src/simulation/sensors/wheels.js';
import { errorsIn } from '../../support/tracking.js';
import { expectNoSilentFault, fuse, worstError } from './support.js';

it.each([
  { beams: 8, maxRange: 10 },
  { beams: 16, maxRange: 8 },
])('wheels carry the pose through a stop in a bare corridor: %j', (lidar) => {
  const simulation = straightCorridor({
    seconds: 17,
    speeds: stopping(1.3, 12, 1, 0.8),
    lidar: { ...lidar, columns: 600 },
    mounting: { z: 0.9, yaw: 7 },
  });
  const results = fuse(simulation, { wheels: wheelReadings(simulation, { scale: 1.05 }) });
  const fromFullSpeed = results.slice(20);
  expect(worstError(simulation, fromFullSpeed)).toBeLessThan(0.1);
  expectNoSilentFault(simulation, results);
  expect(results.at(-1).state).toBe('degenerate');
  expect(Math.abs(results.at(-1).wheels.scale * 1.05 - 1)).toBeLessThan(0.01);
});

it('wheels that slip are named, and do not overrule the scan', () => {
  const simulation = hallTour({ seconds: 6, lidar: { beams: 16, columns: 400 } });
  const slips = [{ from: 3.5, to: 4.5, speed: 1.5 }];
  const results = fuse(simulation, { wheels: wheelReadings(simulation, { slips }) });
  expect(results[40].wheels.state).toBe('inconsistent');
  expect(results.at(-1).wheels.state).toBe('used');
  expect(errorsIn(simulation, results).ate).toBeLessThan(0.01);
});
