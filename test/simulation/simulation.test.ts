import { describe, expect, it } from 'vitest';
import { identityPose, transformPoint } from '../../src/geometry/pose.js';
import { Random } from '../../src/geometry/random.js';
import { rotate, transpose } from '../../src/geometry/rotation.js';
import { add, norm, scale, subtract } from '../../src/geometry/vector.js';
import { shell } from '../../src/simulation/scenes/indoorScenes.js';
import {
  beamElevations,
  columnAzimuth,
  HANDHELD_LIDAR,
} from '../../src/simulation/sensors/lidar.js';
import { attitude } from '../../src/simulation/paths/motion.js';
import * as scenarios from '../../src/simulation/scenarios.js';
import { hasReturn, Simulation } from '../../src/simulation/simulation.js';
import { standing } from '../../src/simulation/scenes/solid.js';

const EXACT = { noise: 0, dropout: 0 };
const ROOM = { fixed: shell([20, 20, 10]) };
const still = () => ({ ...identityPose(), translation: [0, 0, 5] });

function simulate({ scene = ROOM, motion = still, lidar = {}, seed = 1 }) {
  return new Simulation({
    scene,
    motion,
    lidar: { ...HANDHELD_LIDAR, ...lidar },
    seconds: 1,
    seed,
  });
}

const pointsOf = ({ points, times }) => Array.from(times, (_, k) => points.slice(3 * k, 3 * k + 3));

/** By the shapes' implicit equations, which share nothing with the ray caster. */
function holds(solid, point, seconds) {
  const offset = subtract(point, add(solid.center, scale(solid.velocity, seconds)));
  if (norm(offset) > solid.radius) return false;
  const local = rotate(transpose(solid.worldFromSolid), offset);
  const [x, y, z] = local.map((value, k) => Math.abs(value) / solid.halfSize[k]);
  if (solid.shape === 'box') return Math.max(x, y, z) < 1;
  return solid.shape === 'cylinder' ? Math.hypot(x, y) < 1 && z < 1 : Math.hypot(x, y, z) < 1;
}

/** Walks random rays of a sweep: empty space up to the return, and matter just behind it. */
function faultyRays(simulation, index, rays) {
  const { scene, lidar } = simulation.setup;
  const { stampNs, points, times } = simulation.sweep(index);
  const start = simulation.secondsAt(stampNs);
  const solids = [...scene.fixed, ...(scene.movingAt?.(start) ?? [])];
  const random = new Random(index);
  return Array.from({ length: rays }, () => random.integer(times.length)).filter((ray) => {
    const pose = simulation.truthAt(simulation.stampAt(start + times[ray]));
    const elevation = beamElevations(lidar)[ray % lidar.beams];
    const azimuth = columnAzimuth(lidar, Math.floor(ray / lidar.beams));
    const level = scale([Math.cos(azimuth), Math.sin(azimuth), 0], Math.cos(elevation));
    const at = (range) =>
      transformPoint(pose, scale(add(level, [0, 0, Math.sin(elevation)]), range));
    const isMatter = (point, among) =>
      point[2] < (scene.terrain?.heightAt(point[0], point[1]) ?? -Infinity) ||
      among.some((solid) => holds(solid, point, times[ray]));
    const returned = hasReturn(points, ray);
    const range = returned ? norm(points.subarray(3 * ray, 3 * ray + 3)) : lidar.maxRange;
    const middle = at(range / 2);
    const near = solids.filter(
      ({ center, radius }) => norm(subtract(center, middle)) < range / 2 + radius + 5,
    );
    const opaque = near.filter(({ shape }) => shape !== 'foliage');
    for (let step = 0; step < 30; step++) {
      if (isMatter(at(random.uniform(0, range - 0.02)), opaque)) return true;
    }
    return returned && ![1e-3, 0.02].some((past) => isMatter(at(range + past), near));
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
    const motion = (t) => ({
      rotation: attitude(900 * t, 500 * t, 0),
      translation: [20 * t, 0, 2],
    });
    const { scene } = scenarios.handheldSwings().setup;
    expect(faultyRays(simulate({ scene, motion, lidar: EXACT }), 0, 2000)).toEqual([]);
  });

  it('smears a wall by the distance driven during the sweep', () => {
    const motion = (t) => ({ ...identityPose(), translation: [10 * t, 0, 5] });
    const behind = pointsOf(simulate({ motion, lidar: EXACT }).scan(0))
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
