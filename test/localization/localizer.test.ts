import { beforeAll, describe, expect, it } from 'vitest';
import { compose, transformPoint } from '../../src/geometry/pose.js';
import { rotationExp } from '../../src/geometry/rotation.js';
import { Localizer } from '../../src/index.js';
import {
  furnishedHall,
  TWIN_ROOM_SPACING,
  twinRooms,
} from '../../src/simulation/scenes/changingScenes.js';
import { ALL_ROUND_LIVOX } from '../../src/simulation/sensors/lidar.js';
import { ateOf, drive, hallMap, lap, localized, movedBy, phasesOf } from './support.js';
import { placedOf, poseAt, surveyed, through, tracked, worstOf } from './support.js';

const truthOf = (simulation) => (stampNs) => simulation.truthAt(stampNs);
const runIn = (map, simulation) =>
  localized(new Localizer(map), tracked(simulation.scans()), truthOf(simulation));

describe('in a hall that a denser sensor mapped', () => {
  const maps = [1, 2].map((seed) => hallMap(furnishedHall(seed)));
  const visit = drive(furnishedHall(1), lap(1), 4);
  let steps;
  beforeAll(() => void (steps = tracked(visit.scans())));

  it.each([
    ['16 beams', 1, {}],
    ['a Livox', 2, { ...ALL_ROUND_LIVOX, columns: 250 }],
  ])('is within 3 cm with %s after a fifth of the furniture has moved', (_, seed, lidar) => {
    const run = runIn(maps[seed - 1], drive(furnishedHall(seed, 0.2), lap(2 * seed), 7, lidar));
    expect(phasesOf(run)).toEqual(['searching', 'placed']);
    expect(ateOf(placedOf(run))).toBeLessThan(0.03);
    for (const { metres, covariance } of placedOf(run)) {
      const sigma = Math.sqrt(covariance[0] + covariance[7] + covariance[14]);
      expect(metres).toBeLessThan(3 * sigma);
      expect(sigma).toBeLessThan(0.1);
    }
  });

  it('takes a map that is tilted and in UTM coordinates', () => {
    const mapFromWorld = {
      rotation: rotationExp([0.4, -0.3, 2]),
      translation: [691e3, 5334e3, 512],
    };
    const truthAt = (stampNs) => compose(mapFromWorld, visit.truthAt(stampNs));
    const run = localized(new Localizer(movedBy(mapFromWorld, maps[0])), steps, truthAt);
    expect(phasesOf(run)).toEqual(['searching', 'placed']);
    expect(worstOf(run)).toBeLessThan(0.05);
  });

  it('does not count a scan as placed if neither it nor the odometry fixes the heading', () => {
    const { result, points } = steps.at(-1);
    const sensor = visit.truthAt(result.stampNs);
    const floor = points.filter((_, at) => {
      const start = at - (at % 3);
      const [x, y, z] = transformPoint(sensor, points.subarray(start, start + 3));
      return z < 0.03 && Math.abs(Math.hypot(x / 5, y / 2.5) - 1) < 0.15;
    });
    const unsure = { ...result, poseCovariance: result.poseCovariance.with(35, 0.1 ** 2) };
    const blind = [...steps.slice(0, -1), { result: unsure, points: floor }];
    const run = localized(new Localizer(maps[0]), blind, truthOf(visit));
    expect(phasesOf(run)).toEqual(['searching', 'placed', 'off_map']);
  });

  it('gives no pose in the same walls with other furniture', () => {
    expect(phasesOf(localized(new Localizer(maps[1]), steps, truthOf(visit)))).toEqual([
      'searching',
    ]);
  });

  it.each([
    ['at a stroke', 3.2, 0],
    ['to where the walls look the same', 1 + Math.PI, 0],
    ['with the sensor covered', 3.2, 4],
  ])('notices being carried off %s, and finds the new place', (_, phase, blindSeconds) => {
    const path = (seconds) => lap(seconds < 2 ? 1 : phase)(seconds);
    const carried = visit.with({ path, seconds: 6 + blindSeconds });
    const scans = [...carried.scans()].filter((_, n) => n < 20 || n >= 20 + 10 * blindSeconds);
    const run = localized(new Localizer(maps[0]), tracked(scans), truthOf(carried));
    expect(phasesOf(run)).toEqual(['searching', 'placed', 'searching', 'placed']);
    expect(worstOf(run)).toBeLessThan(0.1);
  });
});

describe('in one of two identical rooms', () => {
  const scene = twinRooms();
  const stands = [0, TWIN_ROOM_SPACING].flatMap((x) =>
    [
      [-1.5, 0],
      [1.5, 0.5],
      [0, -2],
      [-2, -4.2],
      [2, -4.2],
    ].map(([dx, y]) => poseAt(x + dx, y)),
  );
  const map = surveyed(scene, [...stands, poseAt(16, -4.2)]);
  const x = TWIN_ROOM_SPACING;
  const path = through(
    [0, x - 1, 0.5, 0],
    [4, x, -1, -1.5],
    [8, x, -4.2, -1.5],
    [12, x + 2, -4.2, 0],
  );
  const visit = drive(scene, path, 14, { rateHz: 5 });
  let steps;
  beforeAll(() => void (steps = tracked(visit.scans())));

  it('waits until the corridor tells them apart', () => {
    const run = localized(new Localizer(map), steps, truthOf(visit));
    expect(run.find(({ seconds }) => seconds > 4).message).toMatch(/look alike/);
    expect(phasesOf(run)).toEqual(['searching', 'placed']);
    expect(visit.setup.path(placedOf(run)[0].seconds).translation[1]).toBeLessThan(-3);
    expect(worstOf(run)).toBeLessThan(0.1);
  });

  const hinted = (hint) => {
    const localizer = new Localizer(map);
    localizer.hint(hint);
    return localized(localizer, steps.slice(0, 20), truthOf(visit));
  };

  it('takes a hint that is metres off and has no height', () => {
    const run = hinted({ x: x + 1.5, y: 2.5, yaw: 0.7 });
    expect(phasesOf(run)).toEqual(['searching', 'placed']);
    expect(worstOf(run)).toBeLessThan(0.1);
  });

  it('still waits if the hint lies between them', () => {
    expect(phasesOf(hinted({ x: x / 2 - 1, y: 0.5, yaw: 0 }))).toEqual(['searching']);
  });
});

it('refuses a map or a hint that it cannot use', () => {
  expect(() => new Localizer(new Float32Array(900).fill(NaN))).toThrow('0 usable points');
  expect(() => new Localizer(new Float32Array(301))).toThrow(TypeError);
  const localizer = new Localizer(Float32Array.from({ length: 900 }, (_, at) => at));
  expect(() => localizer.hint({ x: NaN, y: 0, yaw: 0 })).toThrow('finite');
});
