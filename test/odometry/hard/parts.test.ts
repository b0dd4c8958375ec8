import { describe, expect, test } from 'vitest';
import { Odometry } from '../../../src/odometry/odometry.js';
import { hallTour, shaken, yard } from '../../../src/simulation/hardScenarios.js';
import { steady } from '../../../src/simulation/paths/wheeled.js';
import * as streams from '../../../src/simulation/scanStreams.js';
import { ALL_ROUND_LIVOX, WIDE_ROSETTE_LIVOX } from '../../../src/simulation/sensors/lidar.js';
import { expectSound, statesOf, track } from '../../support/tracking.js';

const SCENES = { hall: hallTour, yard };
const seconds = 4;

describe.each([
  ['timed', (scans) => scans],
  ['without point times', streams.withoutTimes],
])('%s', (_, prepare) => {
  test.each([
    [2, 'yard'],
    [6, 'hall'],
    [12, 'yard'],
  ])('%i sectors a sweep in the %s', (count, scene) => {
    const simulation = SCENES[scene]({ seconds, seed: count });
    expectSound(simulation, track(prepare(streams.inSlices(simulation.scans(), count))), 0.1, 0.9);
  });

  test.each([
    ['an all-round', ALL_ROUND_LIVOX, 10, 'hall'],
    ['an all-round', ALL_ROUND_LIVOX, 5, 'yard'],
    ['a forward', WIDE_ROSETTE_LIVOX, 10, 'yard'],
  ])('slices of %s Livox', (_, lidar, count, scene) => {
    const simulation = SCENES[scene]({ seconds, lidar });
    expectSound(simulation, track(prepare(streams.inSlices(simulation.scans(), count))), 0.15, 0.8);
  });
});

test('sectors, from a start at 10 m/s', () => {
  const simulation = yard({ seconds: 3, speeds: [[0, 10]], lidar: { beams: 32 } });
  const [first, ...others] = track(streams.inSlices(simulation.scans(), 6));
  // No speed is known before the second sweep.
  expect(statesOf(others).lastIndexOf('initializing')).toBeLessThan(12);
  const measured = others.filter(({ state }) => state !== 'initializing');
  expectSound(simulation, [first, ...measured], 0.2, 0.9);
});

test('slices of a Livox that is swung at 350°/s', () => {
  const simulation = shaken({ seconds, lidar: { ...ALL_ROUND_LIVOX, beams: 40 } });
  expectSound(simulation, track(streams.inSlices(simulation.scans(), 10)), 0.15, 0.8);
});

test.each(['hall', 'yard'])('left and right halves in turn in the %s', (scene) => {
  const simulation = SCENES[scene]({ seconds, speeds: steady(1), lidar: { beams: 32 } });
  expectSound(simulation, track(streams.halvesInTurn(simulation.scans())), 0.15, 0.8);
});

test.each([0.003, 0.03, 0.05])('two sensors on one topic, %d s apart', (lagSeconds) => {
  const hall = hallTour({ seconds });
  const results = track(streams.twoSensors(hall, { lagSeconds }));
  expectSound(hall, results, 0.05, 0.9);
  expect(statesOf(results)).not.toContain('lost');
});

test('sectors are found again after a dropout', () => {
  const simulation = yard({ seconds: 5 });
  const sectors = streams.withDropouts(streams.inSlices(simulation.scans(), 6), [2.53, 3.57]);
  expectSound(simulation, track(sectors), 0.4, 0.85);
});

test('each part gets a result of its own: its stamp, its count and its points', () => {
  const odometry = new Odometry();
  let lastNs = -1n;
  for (const sector of streams.inSlices(hallTour({ seconds: 1 }).scans(), 4)) {
    const { stampNs, points } = odometry.register(sector);
    expect(stampNs).toBeGreaterThan(lastNs);
    expect(Number(stampNs - sector.stampNs) / 1e9).toBeCloseTo(0.0125, 2);
    expect(points).toBe(sector.points.length / 3);
    const sides = odometry
      .lastScan()
      .filter((_, at) => at % 3 === 1)
      .map(Math.sign);
    expect(Math.abs(sides.reduce((sum, side) => sum + side) / sides.length)).toBeGreaterThan(0.9);
    lastNs = stampNs;
  }
});
