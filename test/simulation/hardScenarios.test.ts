import { expect, it } from 'vitest';
import { between, poseLog, transformPoint } from '../../src/geometry/pose.js';
import { RADIANS_PER_DEGREE } from '../../src/geometry/rotation.js';
import { norm, subtract } from '../../src/geometry/vector.js';
import * as hard from '../../src/simulation/hardScenarios.js';
import { slowing, stopping } from '../../src/simulation/paths/wheeled.js';
import { EXACT, faultyRays, pointsOf } from './support.js';

const twistAt = ({ sensorPath: path }, time) =>
  poseLog(between(path(time), path(time + 0.002)), 0.002);
const inWorld = (simulation, index) => {
  const scan = simulation.scan(index);
  return pointsOf(scan).map((point, k) =>
    transformPoint(simulation.sensorPath(index / 10 + scan.times[k]), point),
  );
};

it.each([
  'straightCorridor',
  'hallTour',
  'yard',
  'loop',
  'roughGround',
  'trucksPullAway',
  'shaken',
])('keeps the sensor clear of everything in %s, whatever the seed', (name) => {
  const lidar = { ...EXACT, beams: 1, elevationDegrees: [0, 0], columns: 24, minRange: 0 };
  for (const seed of [1, 2, 3]) {
    const ranges = [...hard[name]({ lidar, seed }).scans()].flatMap(pointsOf).map(norm);
    expect(ranges.length).toBeGreaterThan(100);
    expect(Math.min(...ranges)).toBeGreaterThan(0.6);
  }
});

it.each([1.5, 6])('drives dead straight between bare walls %f m apart', (width) => {
  const options = { width, pillars: [], lidar: EXACT, mounting: { yaw: 30, pitch: 10 } };
  const simulation = hard.straightCorridor(options);
  const { rotation, translation } = between(simulation.setup.path(0), simulation.setup.path(9));
  expect(rotation).toEqual([1, 0, 0, 0, 1, 0, 0, 0, 1]);
  expect(norm(subtract(translation, [1.2 * 7.75, 0, 0]))).toBeLessThan(1e-6);
  const offSurface = ([, y, z]) => Math.min(...[Math.abs(y) - width / 2, z, z - 2.8].map(Math.abs));
  expect(Math.max(...inWorld(simulation, 50).map(offSurface))).toBeLessThan(1e-4);
});

it('slows by a fifth, and stops and goes on', () => {
  const speedsAt = (speeds, times) =>
    times.map((time) => twistAt(hard.straightCorridor({ speeds, seconds: 12 }), time).linear[0]);
  const near = (values) => values.map((value) => expect.closeTo(value, 4));
  expect(speedsAt(slowing(2, 4), [0.2, 3.9, 6.1])).toEqual(near([0, 2, 1.6]));
  expect(speedsAt(stopping(2, 3, 2, 1), [2.9, 4.6, 6.4, 8.1])).toEqual(near([2, 0, 0, 1]));
});

it('returns to its start after a lap of the loop', () => {
  const { sensorPath: path } = hard.loop({ lapMetres: 60 });
  const fromStart = (time) => norm(between(path(0), path(time)).translation);
  expect(fromStart(2 + 30 / 4)).toBeCloseTo(60 / Math.PI, 2);
  expect(fromStart(2 + 60 / 4)).toBeLessThan(0.01);
});

it('keeps the trucks beside the sensor, or lets them pull away', () => {
  const beside = (simulation, index) =>
    [1, -1].map(
      (side) =>
        pointsOf(simulation.scan(index)).filter(([, y]) => Math.abs(side * y - 1.5) < 1e-3).length,
    );
  const options = { gap: 1.5, lidar: EXACT, seconds: 12 };
  const [keeping, leaving] = [hard.amongTrucks(options), hard.trucksPullAway(options)];
  expect(Math.min(...beside(keeping, 60), ...beside(leaving, 0))).toBeGreaterThan(3000);
  expect(Math.max(...beside(leaving, 110))).toBeLessThan(50);
});

it('scatters returns through the grass, and down to the lumps of the soil', () => {
  const options = { lidar: EXACT, bushes: 0, grass: 0.2 };
  const simulation = hard.roughGround(options);
  const { terrain } = simulation.setup.scene;
  const heights = inWorld(simulation, 40).map(([x, y, z]) => z - terrain.heightAt(x, y));
  const sorted = heights.toSorted((a, b) => a - b);
  expect(sorted[0]).toBeGreaterThan(-0.05);
  expect(sorted[sorted.length >> 1]).toBeGreaterThan(0.05);
  expect(sorted.at(-1)).toBeLessThan(0.35);
  const bare = hard.roughGround({ lidar: EXACT, grass: 0, bumps: 0.02 });
  expect(faultyRays(bare, 40, 200)).toEqual([]);
});

it.each([
  ['shaken', 350, 480],
  ['thrownAbout', 750, 1000],
])('turns in %s at over %i°/s', (name, least, most) => {
  const simulation = hard[name]();
  const rates = Array.from({ length: 2000 }, (_, k) => norm(twistAt(simulation, k / 200).angular));
  expect(Math.max(...rates) / RADIANS_PER_DEGREE).toBeGreaterThan(least);
  expect(Math.max(...rates) / RADIANS_PER_DEGREE).toBeLessThan(most);
  expect(rates[50]).toBe(0);
});
