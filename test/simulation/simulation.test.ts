import { describe, expect, it } from 'vitest';
import { identityPose } from '../../src/geometry/pose.js';
import { norm, subtract } from '../../src/geometry/vector.js';
import { shell } from '../../src/simulation/scenes/indoorScenes.js';
import { HANDHELD_LIDAR } from '../../src/simulation/sensors/lidar.js';
import { attitude } from '../../src/simulation/paths/path.js';
import * as scenarios from '../../src/simulation/scenarios.js';
import { Simulation } from '../../src/simulation/simulation.js';
import { standing } from '../../src/simulation/scenes/solid.js';
import { EXACT, faultyRays, pointsOf } from './support.js';

const ROOM = { fixed: shell([20, 20, 10]) };
const still = () => ({ ...identityPose(), translation: [0, 0, 5] });

function simulate({ scene = ROOM, path = still, lidar = {}, seed = 1 }) {
  return new Simulation({
    scene,
    path,
    lidar: { ...HANDHELD_LIDAR, ...lidar },
    seconds: 1,
    seed,
  });
}

describe('ray casting', () => {
  it.each([
    ['street', 110],
    ['fastStart', 0],
    ['openGround', 150],
    ['handheldSwings', 36],
    ['corridor', 20],
  ])('meets the first surface of %s, from the pose of each instant', (name, index) => {
    expect(faultyRays(scenarios[name]({ lidar: EXACT }), index, 500)).toEqual([]);
  });

  it('misses nothing when the sensor tumbles by 90° within a sweep', () => {
    const path = (t) => ({
      rotation: attitude(900 * t, 500 * t, 0),
      translation: [20 * t, 0, 2],
    });
    const { scene } = scenarios.handheldSwings().setup;
    expect(faultyRays(simulate({ scene, path, lidar: EXACT }), 0, 2000)).toEqual([]);
  });

  it('smears a wall by the distance driven during the sweep', () => {
    const path = (t) => ({ ...identityPose(), translation: [10 * t, 0, 5] });
    const behind = pointsOf(simulate({ path, lidar: EXACT }).scan(0))
      .filter(([x, y]) => x < 0 && Math.abs(y) < 1)
      .map(([x]) => x);
    expect(Math.max(...behind)).toBeCloseTo(-10, 5);
    expect(Math.min(...behind)).toBeCloseTo(-11, 2);
  });

  it('moves an object during the sweep', () => {
    const wall = { ...standing('box', [-10.5, 0, 0], [1, 4, 10]), velocity: [10, 0, 0] };
    const scan = simulate({ scene: { fixed: [], movingAt: () => [wall] }, lidar: EXACT }).scan(0);
    expect(scan.times.at(-1)).toBeGreaterThan(0.099);
    pointsOf(scan).forEach(([x], k) => expect(x).toBeCloseTo(-10 + 10 * scan.times[k], 4));
  });

  it('scatters returns through foliage and lets some rays pass', () => {
    const crown = (shape) => ({ fixed: [standing(shape, [4, 0, 4], [2, 2, 2])] });
    const [leaves, ball] = ['foliage', 'ellipsoid'].map((shape) =>
      pointsOf(simulate({ scene: crown(shape), lidar: EXACT }).scan(0)),
    );
    expect(leaves.length).toBeLessThan(0.95 * ball.length);
    const depths = leaves.map((point) => 1 - norm(subtract(point, [4, 0, 0])));
    expect(Math.min(...depths)).toBeGreaterThan(-1e-5);
    expect(Math.max(...depths)).toBeGreaterThan(0.7);
  });
});

describe('the sensor', () => {
  it('adds unbiased range noise of the stated size', () => {
    const ranges = (lidar) => pointsOf(simulate({ lidar }).scan(0)).map(norm);
    const exact = ranges(EXACT);
    const errors = ranges({ noise: 0.05, dropout: 0 }).map((range, k) => range - exact[k]);
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    expect(Math.abs(mean(errors))).toBeLessThan(0.0015);
    expect(Math.sqrt(mean(errors.map((error) => error ** 2))) / 0.05).toBeCloseTo(1, 1);
  });

  it('loses the stated share of returns', () => {
    const { times } = simulate({ lidar: { dropout: 0.25 } }).scan(0);
    expect(times.length / (32 * 512)).toBeCloseTo(0.75, 1);
  });

  it('returns nothing outside its range', () => {
    const lidar = { ...EXACT, minRange: 11, maxRange: 12 };
    const ranges = pointsOf(simulate({ lidar }).scan(0)).map(norm);
    const all = pointsOf(simulate({ lidar: EXACT }).scan(0)).map(norm);
    expect(ranges.length).toBeGreaterThan(1000);
    expect(ranges).toEqual(all.filter((range) => range >= 11 && range < 12));
  });

  it('follows its beams, columns and rate', () => {
    const lidar = { ...EXACT, beams: 4, columns: 50, rateHz: 20 };
    const scans = [...simulate({ lidar }).scans()];
    expect(scans).toHaveLength(20);
    expect(scans[1].stampNs - scans[0].stampNs).toBe(50_000_000n);
    expect(scans[1].times).toHaveLength(200);
    expect(scans[1].times.at(-1)).toBeCloseTo(0.049, 6);
  });

  it('repeats a scan for the same seed and index, and for no other', () => {
    const points = (seed, index) => simulate({ seed, lidar: { columns: 20 } }).scan(index).points;
    expect(points(1, 3)).toEqual(points(1, 3));
    expect(points(1, 3)).not.toEqual(points(2, 3));
    expect(points(1, 3)).not.toEqual(points(1, 4));
  });
});
