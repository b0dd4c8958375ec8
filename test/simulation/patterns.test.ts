import { describe, expect, it } from 'vitest';
import { RADIANS_PER_DEGREE } from '../../src/geometry/rotation.js';
import { norm } from '../../src/geometry/vector.js';
import { amongTrucks, hallTour, shaken, yard } from '../../src/simulation/hardScenarios.js';
import { robotBody } from '../../src/simulation/scenes/props.js';
import * as lidars from '../../src/simulation/sensors/lidar.js';
import { EXACT, faultyRays, pointsOf } from './support.js';

const LIVOXES = ['ALL_ROUND_LIVOX', 'WIDE_ROSETTE_LIVOX', 'NARROW_ROSETTE_LIVOX'];
const REPEATING = ['SIXTEEN_BEAM_LIDAR', 'SOLID_STATE_LIDAR', 'DEPTH_CAMERA'];

/** Azimuth and elevation of every ray of a sweep, in degrees. */
function anglesOf(name, index) {
  const lidar = { ...lidars[name], ...EXACT, maxRange: 100 };
  return pointsOf(hallTour({ lidar }).scan(index)).map(([x, y, z]) =>
    [Math.atan2(y, x), Math.atan2(z, Math.hypot(x, y))].map((angle) => angle / RADIANS_PER_DEGREE),
  );
}

describe.each([...LIVOXES, ...REPEATING])('%s', (name) => {
  const lidar = { ...lidars[name], ...EXACT, minRange: 0 };

  it('meets the first surface, however it is mounted and moved', () => {
    const mounting = { x: 0.2, roll: 170, pitch: 20, yaw: 25 };
    expect(faultyRays(shaken({ lidar, mounting }), 31, 200)).toEqual([]);
    expect(faultyRays(amongTrucks({ lidar, trucks: 3 }), 50, 200)).toEqual([]);
  });

  it('fills its field of view, and no more', () => {
    const { azimuthDegrees = 360, elevationDegrees } = lidar;
    const fields = [[-azimuthDegrees / 2, azimuthDegrees / 2], elevationDegrees];
    const angles = anglesOf(name, 0);
    fields.forEach(([low, high], axis) => {
      const values = angles.map((pair) => pair[axis]);
      for (const gap of [Math.min(...values) - low, high - Math.max(...values)]) {
        expect(gap).toBeGreaterThan(-1e-3);
        expect(gap).toBeLessThan(1);
      }
    });
  });

  it('covers new ground in each sweep only if it is a Livox', () => {
    const cellsOf = (index) =>
      anglesOf(name, index).map((pair) => pair.map((angle) => Math.floor(3 * angle + 0.37)).join());
    const first = cellsOf(0);
    const growth = new Set([...first, ...cellsOf(1), ...cellsOf(2)]).size / new Set(first).size;
    if (LIVOXES.includes(name)) expect(growth).toBeGreaterThan(1.5);
    else expect(growth).toBeCloseTo(1, 2);
  });
});

it('takes a depth camera’s frame at one instant', () => {
  const { times } = shaken({ lidar: lidars.DEPTH_CAMERA }).scan(40);
  expect([...new Set(times)]).toEqual([0]);
});

it('reports the sky at the range limit when asked to, and leaves the returns alone', () => {
  const rangesOf = (missesAtMaxRange) =>
    pointsOf(yard({ lidar: { ...EXACT, maxRange: 30, missesAtMaxRange } }).scan(0)).map(norm);
  const [returns, all] = [rangesOf(false), rangesOf(true)];
  expect(all).toHaveLength(16 * 600);
  expect(all.filter((range) => Math.abs(range - 30) < 1e-4)).toHaveLength(9600 - returns.length);
  expect(returns.length).toBeLessThan(7000);
});

it.each(['SIXTEEN_BEAM_LIDAR', 'ALL_ROUND_LIVOX'])('carries the body along with %s', (name) => {
  const simulation = hallTour({ lidar: { ...lidars[name], ...EXACT }, body: robotBody(0.8) });
  for (const index of [0, 60]) {
    const behind = pointsOf(simulation.scan(index)).filter(
      ([x, y, z]) => x < 0 && Math.abs(y / x) < 0.3 && Math.abs(z / x) < 0.1,
    );
    expect(behind.length).toBeGreaterThan(50);
    for (const [x] of behind) expect(x).toBeCloseTo(-0.825, 5);
  }
});
