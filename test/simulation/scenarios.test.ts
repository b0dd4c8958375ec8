import { describe, expect, it } from 'vitest';
import { readReference } from '../../src/cli/shared/reference.js';
import { distancesAlong } from '../../src/evaluation/metrics.js';
import { between, poseLog, transformPoint } from '../../src/geometry/pose.js';
import { RADIANS_PER_DEGREE } from '../../src/geometry/rotation.js';
import { norm, subtract } from '../../src/geometry/vector.js';
import * as scenarios from '../../src/simulation/scenarios.js';
import { dataPath, describeWithData } from '../support/realData.js';

const truthOf = ({ scanCount, setup }) =>
  Array.from({ length: scanCount }, (_, k) => setup.path(k / 10));

function twistsOf(simulation) {
  const poses = truthOf(simulation);
  return poses.slice(1).map((pose, k) => poseLog(between(poses[k], pose), 0.1));
}

const fastestTurn = (simulation) =>
  Math.max(...twistsOf(simulation).map(({ angular }) => norm(angular) / RADIANS_PER_DEGREE));

function worldPoints(simulation, index) {
  const { points, times } = simulation.scan(index);
  return Array.from(times, (time, k) =>
    transformPoint(simulation.setup.path(index / 10 + time), points.subarray(3 * k, 3 * k + 3)),
  );
}

it.each(['street', 'fastStart', 'openGround', 'handheldSwings', 'smallRoom', 'corridor'])(
  'keeps the sensor clear of everything in %s',
  (name) => {
    const lidar = { beams: 5, columns: 24, noise: 0, dropout: 0, minRange: 0 };
    let nearest = Infinity;
    for (const { points } of scenarios[name]({ lidar }).scans()) {
      for (let k = 0; k < points.length; k += 3) {
        nearest = Math.min(nearest, norm(points.subarray(k, k + 3)));
      }
    }
    expect(nearest).toBeGreaterThan(0.4);
    expect(nearest).toBeLessThan(5);
  },
);

describe('street', () => {
  const street = scenarios.street();

  it('runs 400 m through corners, at accelerations that a car can make', () => {
    expect(distancesAlong(truthOf(street)).at(-1)).toBeGreaterThan(400);
    expect(fastestTurn(street)).toBeGreaterThan(20);
    const twists = twistsOf(street);
    twists.slice(1).forEach(({ linear, angular }, k) => {
      const along = (linear[0] - twists[k].linear[0]) / 0.1;
      expect(Math.hypot(along, linear[0] * angular[2])).toBeLessThan(4);
    });
  });

  it('is the same street when cut short', () => {
    const short = scenarios.street({ seconds: 3 });
    expect(short.scanCount).toBe(30);
    const [cut, whole] = [short, street].map((run) => Buffer.from(run.scan(29).points.buffer));
    expect(cut.equals(whole)).toBe(true);
  });
});

it('swings the handheld sensor briskly', () => {
  expect(fastestTurn(scenarios.handheldSwings())).toBeGreaterThan(100);
  expect(fastestTurn(scenarios.handheldSwings())).toBeLessThan(130);
});

it('is at 25 m/s from the first scan of the fast start', () => {
  expect(twistsOf(scenarios.fastStart())[0].linear[0]).toBeCloseTo(25, 1);
});

it('rests for five minutes while traffic passes, then drives off', () => {
  const simulation = scenarios.restThenDrive({ lidar: { noise: 0, dropout: 0 } });
  const travelled = distancesAlong(truthOf(simulation));
  expect(travelled[3000]).toBeLessThan(1e-5);
  expect(travelled.at(-1)).toBeGreaterThan(100);
  const [before, after] = [2000, 2010].map((index) => simulation.sweep(index).points);
  const changed = before.filter((value, k) => Math.abs(value - after[k]) > 3).length;
  expect(changed / before.length).toBeGreaterThan(0.02);
});

describe('corridor', () => {
  const lidar = { noise: 0, beams: 16, columns: 256 };
  const corridor = scenarios.corridor({ seconds: 30, lidar });
  const scansIn = (scenery) =>
    [...Array(300).keys()].filter(
      (k) => corridor.sceneryAt(corridor.stampAt(k / 10 + 0.05)) === scenery,
    );
  const offTheWalls = (index) =>
    worldPoints(corridor, index).filter(
      ([, y, z]) => Math.abs(y) < 1.299 && Math.abs(z - 1.4) < 1.399,
    ).length;

  it('is bare for a third of the walk, and then shows only its walls', () => {
    const bare = scansIn('bare');
    expect(bare).toHaveLength(100);
    expect([bare[0], bare[50], bare[99]].map(offTheWalls)).toEqual([0, 0, 0]);
  });

  it('shows features wherever it says so', () => {
    const featured = scansIn('featured');
    expect(featured.length).toBeGreaterThan(80);
    const atTheEdges = featured.filter(
      (index, k) => featured[k + 1] > index + 1 || featured[k - 1] < index - 1,
    );
    expect(atTheEdges).toHaveLength(2);
    for (const index of atTheEdges) expect(offTheWalls(index)).toBeGreaterThan(50);
  });

  it('refuses a walk too short for its range', () => {
    expect(() => scenarios.corridor({ seconds: 10 })).toThrow(/25 s or more/);
  });
});

describeWithData('along KITTI’s trajectories', () => {
  // The poses of 09 close its loop 3 m too high.
  it.each(['07', '09'])('follows sequence %s through a town that leaves the road free', (name) => {
    const { poses } = readReference(
      dataPath('kitti-trajectories/poses', `${name}.txt`),
      dataPath('kitti-trajectories/sequences', name, 'calib.txt'),
    );
    const stamped = poses.map((pose, k) => ({ stampNs: BigInt(k * 1e8), pose }));
    const simulation = scenarios.alongTrajectory(stamped);
    const { terrain, fixed } = simulation.setup.scene;
    const obstacles = fixed.filter(({ radius }) => radius < 3);
    const path = truthOf(simulation).map(({ translation }) => translation);
    const misses = path.map((position, k) => norm(subtract(position, poses[k].translation)));
    expect(Math.max(...misses)).toBeLessThan(1e-6);
    const heights = path.map(([x, y, z]) => z - terrain.heightAt(x, y)).sort((a, b) => a - b);
    expect(heights[0]).toBeGreaterThan(simulation.lidar.minRange);
    expect(heights[heights.length >> 1]).toBeCloseTo(1.8, 1);
    const isBlocked = (position) =>
      obstacles.some(({ center }) => norm(subtract(center, position)) < 4);
    expect(path.filter((position, k) => k % 3 === 0 && isBlocked(position))).toEqual([]);
    expect(simulation.scan(400).times.length).toBeGreaterThan(20_000);
  });
});
