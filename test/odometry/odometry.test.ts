import { describe, expect, test, vi } from 'vitest';
import {
  between,
  compose,
  identityPose,
  poseExp,
  transformPoint,
} from '../../src/geometry/pose.js';
import { angleBetween, rotationExp } from '../../src/geometry/rotation.js';
import { symmetricEigen } from '../../src/geometry/symmetricEigen.js';
import { norm } from '../../src/geometry/vector.js';
import { Odometry } from '../../src/odometry/odometry.js';
import { fastStart, handheldSwings } from '../../src/simulation/scenarios.js';
import '../../src/solver/closedForm/allDegrees.js';
import { minimizeCost, pathCounts } from '../../src/solver/closedForm/minimizeCost.js';
import { errorsIn, expectTracked, posesOf, track } from '../support/tracking.js';

vi.mock('../../src/solver/closedForm/minimizeCost.js', { spy: true });

const office = handheldSwings({ seconds: 2, lidar: { columns: 256 } });
const scans = [...office.scans()];
const clean = track(scans);

const triples = (points) =>
  Array.from({ length: points.length / 3 }, (_, i) => [...points.subarray(3 * i, 3 * i + 3)]);
const mapPoints = (scan, change) => ({
  ...scan,
  points: Float32Array.from(triples(scan.points).flatMap(change)),
});
const cloudOf = (count, pointAt) => ({
  points: Float32Array.from(Array.from({ length: count }, (_, i) => pointAt(i)).flat()),
});

function expectSamePose(a, b, tolerance) {
  expect(norm(between(a, b).translation)).toBeLessThan(tolerance);
  expect(angleBetween(a.rotation, b.rotation)).toBeLessThan(tolerance);
}

describe('the solver', () => {
  test('solves every registration, and nothing tracks without it', () => {
    const odometry = new Odometry();
    for (const [i, scan] of scans.entries()) {
      vi.mocked(minimizeCost).mockClear();
      odometry.register(scan);
      expect(vi.mocked(minimizeCost).mock.calls.length > 0).toBe(i > 0);
    }
    vi.mocked(minimizeCost).mockReturnValue({ pose: identityPose(), cost: 0 });
    const without = track(scans);
    vi.mocked(minimizeCost).mockRestore();
    expect(errorsIn(office, without).ate).toBeGreaterThan(20 * errorsIn(office, clean).ate);
  });

  test.each([
    ['an office', () => scans],
    ['a street', () => fastStart({ seconds: 1 }).scans()],
  ])('finds the poses in %s by the pencil itself, not by the fallback', (_, scansOf) => {
    const before = { ...pathCounts };
    track(scansOf());
    const direct = pathCounts.leastRoot - before.leastRoot;
    expect(direct).toBeGreaterThan(20);
    expect(pathCounts.fallback - before.fallback).toBeLessThanOrEqual(0.05 * direct);
  });

  test.each([8, 9])('gives the same poses at degree %i', (solver_degree) => {
    vi.mocked(minimizeCost).mockClear();
    const results = track(scans.slice(0, 3), { solver_degree });
    expect(minimizeCost).toHaveBeenLastCalledWith(expect.anything(), { degree: solver_degree });
    expectSamePose(results[2].pose, clean[2].pose, 1e-5);
  });
});

describe('awkward clouds', () => {
  const ring = (z) => (i) => [(4 + Math.sin(i)) * Math.cos(i / 99), 3 * Math.sin(i / 99), z];

  test.each([
    ['an empty cloud', cloudOf(0, ring(0)), 'empty'],
    ['ten points', cloudOf(10, (i) => [i, 2, i % 3]), 'the cloud has 10'],
    ['nothing but NaN', cloudOf(500, () => [NaN, 0, 0]), 'only 0 of 500 points'],
    ['points too near', cloudOf(500, () => [0.1, 0, 0]), 'min_range (0.5 m)'],
    ['a cloud in a world frame', cloudOf(500, (i) => [1300, i, 0]), "sensor's own frame"],
    ['a 2D scan', cloudOf(720, ring(0)), 'flat 2D scan'],
    ['a 2D scan in the frame of the base', cloudOf(720, ring(0.25)), 'flat 2D scan'],
    ['too many points', { points: new Float32Array(3 * 8_000_001) }, 'the limit is 8000000'],
  ])('%s is rejected with the cause, and the state is kept', (_, cloud, cause) => {
    const results = track(scans.toSpliced(10, 0, { ...cloud, stampNs: scans[9].stampNs + 1n }));
    expect(results[10]).toMatchObject({ state: 'rejected', pose: clean[9].pose });
    expect(results[10].message).toContain(cause);
    expect(results.toSpliced(10, 1)).toEqual(clean);
  });

  test('invalid points are dropped with their times', () => {
    const junk = [NaN, 1, 1, 2, Infinity, 2, 0, 0, 0, 1e30, 0, 0, 3, 3, 3];
    const dirty = scans.map(({ stampNs, points, times }) => ({
      stampNs,
      points: Float32Array.from([...junk, ...points]),
      times: Float32Array.from([9, -9, 9, 9, NaN, ...times]),
    }));
    expect(track(dirty)).toEqual(clean);
  });

  test('a stride skips the other fields', () => {
    const wide = scans.map((scan) => ({ ...mapPoints(scan, (p) => [...p, NaN, 7]), stride: 5 }));
    expect(track(wide)).toEqual(clean);
  });

  test('the same cloud again is no motion, even at speed', () => {
    const drive = [...fastStart({ seconds: 0.5 }).scans()].map((s) => ({ ...s, times: undefined }));
    const last = drive.at(-1);
    const results = track([...drive, { ...last, stampNs: last.stampNs + 100_000_000n }]);
    expectTracked(results);
    expectSamePose(results.at(-1).pose, results.at(-2).pose, 0.01);
  });

  test('a sensor on its side tracks as well', () => {
    const mount = { rotation: rotationExp([1.2, 1.2, 1.2]), translation: [0, 0, 0] };
    const results = track(scans.map((scan) => mapPoints(scan, (p) => transformPoint(mount, p))));
    expectSamePose(between(mount, compose(results.at(-1).pose, mount)), clean.at(-1).pose, 0.02);
  });

  test('elevation_correction raises every point by its angle', () => {
    const cone = cloudOf(2000, (i) =>
      [Math.cos(i), Math.sin(i), -0.5].map((v) => v * (2 + i / 50)),
    );
    const odometry = new Odometry({ elevation_correction: 2 });
    odometry.register({ ...cone, stampNs: 1n });
    const raised = triples(odometry.lastScan()).map(([x, y, z]) => Math.atan2(z, Math.hypot(x, y)));
    expect(raised.length).toBeGreaterThan(1000);
    expect(raised).toEqual(raised.map(() => expect.closeTo(Math.atan(-0.5) + Math.PI / 90, 2)));
  });

  test.each([
    [{ stampNs: 5 }, 'bigint'],
    [{ points: [1, 2, 3] }, 'Float32Array'],
    [{ stride: 2 }, 'stride'],
    [{ points: new Float32Array(7) }, 'multiple of 3'],
    [{ times: new Float32Array(2) }, '2 times'],
  ])('a malformed argument throws: %#', (change, cause) => {
    expect(() => new Odometry().register({ ...scans[0], ...change })).toThrow(cause);
  });
});

describe('control', () => {
  function after(count, parameters = {}) {
    const odometry = new Odometry(parameters);
    for (const scan of scans.slice(0, count)) odometry.register(scan);
    return odometry;
  }

  test('reset starts afresh', () => {
    const odometry = after(10);
    odometry.reset();
    expect(odometry.localMap()).toHaveLength(0);
    expect(posesOf(scans.map((scan) => odometry.register(scan)))).toEqual(posesOf(clean));
  });

  test('setPose moves the later poses and the map, even a million metres away', () => {
    const odometry = after(10);
    const [before] = triples(odometry.localMap());
    const given = poseExp({ linear: [1e6, 0, 0], angular: [0, 0, 1] });
    odometry.setPose(given);
    const moved = transformPoint(compose(given, between(clean[9].pose, identityPose())), before);
    expect(triples(odometry.localMap())[0]).toEqual(moved.map((v) => expect.closeTo(v, 0)));
    const expected = compose(given, between(clean[9].pose, clean[10].pose));
    expectSamePose(odometry.register(scans[10]).pose, expected, 1e-6);
    expect(() => odometry.setPose({ ...given, rotation: [1, 0, 0] })).toThrow('rotation matrix');
  });

  test('the last scan, placed by its pose, lies on the map', () => {
    const odometry = after(20);
    const map = triples(odometry.localMap());
    const sample = triples(odometry.lastScan()).filter((_, i) => i % 50 === 0);
    const onMap = sample
      .map((point) => transformPoint(clean[19].pose, point))
      .filter(([x, y, z]) => map.some((m) => Math.hypot(m[0] - x, m[1] - y, m[2] - z) < 0.5));
    expect(sample.length).toBeGreaterThan(50);
    expect(onMap.length).toBeGreaterThan(0.97 * sample.length);
  });

  test('a change applies from the next scan; a new voxel size starts a new map in place', () => {
    const odometry = after(10);
    odometry.configure({ max_range: 5 });
    expect(odometry.register(scans[10]).points).toBeLessThan(0.9 * clean[10].points);
    odometry.configure({ max_range: 50, voxel_size: 0.4 });
    const results = scans.slice(11).map((scan) => odometry.register(scan));
    expectTracked(results);
    expectSamePose(results.at(-1).pose, clean.at(-1).pose, 0.15);
  });

  test.each([
    [{ voxel_sise: 1 }, 'did you mean "voxel_size"'],
    [{ max_range: 20, voxel_size: NaN }, 'a number from 0.05 to 5 m, not NaN'],
    [{ min_range: 50, max_range: 20 }, 'less than max_range'],
    [{ solver_degree: 7.5 }, 'an integer from 7 to 9'],
    [{ mode: 'scan_to_scan' }, 'fixed at start'],
  ])('a bad change is refused whole: %o', (changes, cause) => {
    const odometry = new Odometry();
    expect(() => odometry.configure(changes)).toThrow(cause);
    expect(odometry.parameters).toEqual(new Odometry().parameters);
  });
});

test('the map forgets what lies beyond max_range', () => {
  const odometry = new Odometry({ max_range: 40 });
  const drive = fastStart({ lidar: { columns: 450, maxRange: 40 } });
  const { pose } = Array.from(drive.scans(), (scan) => odometry.register(scan)).at(-1);
  const behind = triples(odometry.localMap()).map(([x]) => pose.translation[0] - x);
  expect(pose.translation[0]).toBeGreaterThan(190);
  // Freeing is spread over 16 scans, which is 40 m at this speed.
  expect(behind.reduce((a, b) => Math.max(a, b))).toBeLessThan(40 + 40 + 5);
});

test('covariances are symmetric and positive definite', () => {
  for (const matrix of clean.flatMap((result) => [result.poseCovariance, result.twistCovariance])) {
    expect(matrix).toEqual(matrix.map((_, i) => matrix[(i % 6) * 6 + Math.floor(i / 6)]));
    expect(symmetricEigen(matrix, 6)[0].value).toBeGreaterThan(0);
  }
});
