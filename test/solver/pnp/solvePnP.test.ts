import { describe, expect, it } from 'vitest';
import { jitter, project, simulatePnP } from '../../../bench/paper/pnpTrials.js';
import { compose, identityPose, poseExp, transformPoint } from '../../../src/geometry/pose.js';
import { Random } from '../../../src/geometry/random.js';
import {
  rotate,
  rotationExp,
  rotationFromQuaternion,
  transpose,
} from '../../../src/geometry/rotation.js';
import { add, dot, normalize, scale } from '../../../src/geometry/vector.js';
import '../../../src/solver/closedForm/allDegrees.js';
import { solvePnP } from '../../../src/solver/pnp/solvePnP.js';
import { degreesOff, expectPose, mean, solve } from './pnpSupport.js';

const trials = (count, options, random = new Random(1)) =>
  Array.from({ length: count }, () => simulatePnP(random, options));
const depths = (pose, { points }) => points.map((point) => transformPoint(pose, point)[2]);
const intrinsics = { fx: 700, fy: 900, cx: 310, cy: 255 };

function viewOf(points, truth) {
  const pixels = points.map((point) => project(intrinsics, transformPoint(truth, point)));
  return { points, pixels, intrinsics, truth };
}

describe('solvePnP', () => {
  it.each([
    [4, false],
    [10, false],
    [4, true],
    [10, true],
  ])('recovers the exact pose from %i points (planar: %s)', (count, planar) => {
    for (const trial of trials(100, { count, planar, intrinsics })) {
      const solution = solve(trial);
      expectPose(solution, trial.truth, 1e-6);
      expect(solution.undetermined).toEqual([]);
      expect(solution.cost).toBeLessThan(1e-16);
    }
  });

  it.each([8, 9])('gives the same pose in degree %i', (degree) => {
    for (const planar of [false, true]) {
      const [trial] = trials(1, { noise: 1, planar });
      expectPose(solve(trial, { degree }), solve(trial));
    }
  });

  it('reports the weighted cost, the reprojection error and the quaternion of its pose', () => {
    const [trial] = trials(1, { noise: 2, intrinsics });
    const weights = trial.points.map((_, i) => i / 3);
    const solution = solve(trial, { weights });
    let [cost, squares] = [0, 0];
    trial.points.forEach((point, i) => {
      const seen = transformPoint(solution, point);
      const [du, dv] = project(intrinsics, seen).map((value, k) => value - trial.pixels[i][k]);
      cost += (weights[i] * seen[2]) ** 2 * ((du / 700) ** 2 + (dv / 900) ** 2);
      squares += weights[i] ** 2 * (du ** 2 + dv ** 2);
    });
    expect(solution.cost / cost).toBeCloseTo(1, 9);
    const total = weights.reduce((sum, weight) => sum + weight ** 2, 0);
    expect(solution.reprojectionError).toBeCloseTo(Math.sqrt(squares / total), 9);
    const rotation = rotationFromQuaternion(solution.quaternion);
    expect(degreesOff({ rotation }, solution)).toBeLessThan(1e-10);
  });

  it('counts a weight of 2 as four copies, and one of 0 as none', () => {
    const [{ points, pixels, intrinsics }] = trials(1, { count: 6, noise: 3 });
    const copies = (list) => [0, 0, 0, 0, 1, 2, 3, 4].map((i) => list[i]);
    const weighted = solvePnP(points, pixels, intrinsics, { weights: [2, 1, 1, 1, 1, 0] });
    expectPose(weighted, solvePnP(copies(points), copies(pixels), intrinsics));
  });

  it.each([1e-300, 1e-160, 1e-20, 1e40])('gives the same pose with weights times %d', (unit) => {
    const [trial] = trials(1, { noise: 1 });
    const weights = trial.points.map((_, i) => 1 + i);
    for (const options of [{ criticalPoints: true }, { refine: true, tukey: true }]) {
      const plain = solve(trial, { ...options, weights });
      const scaled = solve(trial, { ...options, weights: weights.map((weight) => unit * weight) });
      expectPose(scaled, plain, 1e-6);
      expect(scaled.reprojectionError).toBeCloseTo(plain.reprojectionError, 6);
      if (!options.criticalPoints) continue;
      expect(scaled.criticalPoints[0].cost).toBe(scaled.cost);
    }
  });

  it('solves half turns', () => {
    for (const axis of [...[0, 1, 2].map((k) => [0, 0, 0].with(k, 1)), normalize([1, -2, 3])]) {
      for (const planar of [false, true]) {
        const [trial] = trials(1, { planar, rotation: rotationExp(scale(axis, Math.PI)) });
        expectPose(solve(trial), trial.truth);
      }
    }
  });

  it('solves a square marker and a chessboard, seen head-on or tilted', () => {
    const grid = (side) =>
      Array.from({ length: side * side }, (_, i) => [i % side, Math.floor(i / side), 0]).map(
        ([x, y]) => [x / (side - 1) - 0.5, y / (side - 1) - 0.5, 0],
      );
    for (const side of [2, 7]) {
      for (const angles of [
        [0, 0, 0],
        [Math.PI, 0, 0],
        [0, 0, Math.PI],
        [0.6, 0, 0],
      ]) {
        const view = viewOf(grid(side), { rotation: rotationExp(angles), translation: [0, 0, 3] });
        expectPose(solve(view), view.truth, 1e-6);
        expectPose(solve(view, { refine: true }), view.truth, 1e-6);
      }
    }
  });

  it('keeps noisy planar scenes in front of the camera, at no more than the true cost', () => {
    for (const trial of trials(100, { planar: true, noise: 1 })) {
      const solution = solve(trial);
      const trueCost = trial.points.reduce((sum, point, i) => {
        const seen = transformPoint(trial.truth, point);
        const [du, dv] = project(trial.intrinsics, seen).map((v, k) => v - trial.pixels[i][k]);
        return sum + (seen[2] / 800) ** 2 * (du ** 2 + dv ** 2);
      }, 0);
      expect(Math.min(...depths(solution, trial))).toBeGreaterThan(0);
      expect(solution.cost).toBeLessThan(trueCost);
    }
  });

  it.each([{}, { refine: true }, { ransac: true }, { tukey: true }])(
    'is exact 1e6 m from the origin with %j',
    (options) => {
      const offset = [1e6, -4e6, 300];
      for (const trial of [...trials(3, {}), ...trials(3, { planar: true })]) {
        const points = trial.points.map((point) => add(point, offset));
        const truth = compose(trial.truth, { ...identityPose(), translation: scale(offset, -1) });
        expectPose(solve({ ...trial, points }, options), truth, 1e-6);
      }
    },
  );

  it.each([1e-6, 1e6])('gives the same rotation with lengths times %d', (unit) => {
    const [trial] = trials(1, { noise: 1 });
    const scaled = { ...trial, points: trial.points.map((point) => scale(point, unit)) };
    for (const options of [{}, { refine: true }]) {
      expect(degreesOff(solve(scaled, options), solve(trial, options))).toBeLessThan(1e-6);
      expect(solve(scaled, options).undetermined).toEqual([]);
    }
  });

  it('solves a small object a thousand times its size away', () => {
    for (const { points, truth } of trials(20, {})) {
      const view = viewOf(points, { ...truth, translation: [30, -20, 4000] });
      expect(degreesOff(solve(view), truth)).toBeLessThan(1e-5);
    }
  });

  it('is not led away by one stray point behind the camera', () => {
    for (const { points, truth } of trials(20, { count: 30 })) {
      const behind = rotate(transpose(truth.rotation), [0.2, 0.1, -7]);
      const view = viewOf([...points, behind], truth);
      expectPose(solve(view), truth);
      expectPose(solve(view, { refine: true }), truth);
    }
  });

  it('names the turn about a line of points as undetermined', () => {
    const along = normalize([1, 2, 0.5]);
    const truth = { rotation: rotationExp([0.3, -0.2, 1]), translation: [0.5, 0.2, 8] };
    const line = [-2, -1, 0.5, 1, 3].map((distance) => scale(along, distance));
    for (const refine of [false, true]) {
      const { undetermined, reprojectionError } = solve(viewOf(line, truth), { refine });
      expect(reprojectionError).toBeLessThan(1e-5);
      expect(undetermined.map(({ kind }) => kind)).toEqual(['rotation']);
      const alignment = dot(undetermined[0].direction, rotate(truth.rotation, along));
      expect(Math.abs(alignment)).toBeCloseTo(1, 6);
    }
  });

  it('takes typed arrays, and changes none of its input', () => {
    const [trial] = trials(1, { noise: 1 });
    const typed = (list) => Object.freeze(list.map((entry) => Float64Array.from(entry)));
    const input = { ...trial, points: typed(trial.points), pixels: typed(trial.pixels) };
    const options = { refine: true, ransac: true, tukey: true };
    expect(solve(input, options)).toEqual(solve(trial, options));
    expect(input.points.map((point) => [...point])).toEqual(trial.points);
  });
});

describe('critical points', () => {
  it('come least cost first, with the mirror of a planar scene marked as behind', () => {
    const [trial] = trials(1, { planar: true, noise: 1 });
    const { criticalPoints, ...solution } = solve(trial, { criticalPoints: true });
    const costs = criticalPoints.map(({ cost }) => cost);
    expect(costs).toEqual(costs.toSorted((a, b) => a - b));
    expect(costs[1] / costs[0]).toBeCloseTo(1, 6);
    for (const point of criticalPoints) {
      expect(point.inFront).toBe(Math.min(...depths(point, trial)) > 0);
    }
    expect(criticalPoints[0].inFront).not.toBe(criticalPoints[1].inFront);
    expectPose(
      criticalPoints.find(({ inFront }) => inFront),
      solution,
    );
    expect(solve(trial)).toEqual(solution);
  });

  it('include the true pose among those that fit three points', () => {
    for (const trial of trials(50, { count: 3 })) {
      const { criticalPoints } = solve(trial, { criticalPoints: true });
      const errors = criticalPoints.map((point) => degreesOff(point, trial.truth));
      expect(Math.min(...errors)).toBeLessThan(1e-5);
    }
  });
});

describe('refinement', () => {
  it('ends where no small motion lowers the reprojection error', () => {
    for (const trial of trials(10, { noise: 3, intrinsics })) {
      const squares = (pose) =>
        trial.points
          .flatMap((point) => project(intrinsics, transformPoint(pose, point)))
          .reduce((sum, value, i) => sum + (value - trial.pixels.flat()[i]) ** 2, 0);
      const refined = solve(trial, { refine: true });
      expect(squares(refined)).toBeLessThan(squares(solve(trial)));
      for (let k = 0; k < 12; k++) {
        const step = [0, 0, 0, 0, 0, 0].with(k % 6, k < 6 ? 1e-6 : -1e-6);
        const nudge = poseExp({ linear: step.slice(0, 3), angular: step.slice(3) });
        expect(squares(compose(nudge, refined))).toBeGreaterThan(squares(refined));
      }
    }
  });

  it('fits near and far points alike when depths run from 1 m to 8 km', () => {
    const random = new Random(3);
    for (let trial = 0; trial < 100; trial++) {
      const points = Array.from({ length: 10 }, () => {
        const ray = [random.uniform(-0.5, 0.5), random.uniform(-0.5, 0.5), 1];
        return scale(ray, Math.exp(random.uniform(0, 9)));
      });
      const pixels = points.map((point) => jitter(project(intrinsics, point), 1, random));
      expect(solvePnP(points, pixels, intrinsics, { refine: true }).reprojectionError).toBeLessThan(
        2,
      );
    }
  });

  it('lowers the mean rotation error at 1 px, and no trial flips', () => {
    const problems = trials(500, { noise: 1 });
    const errors = (options) =>
      problems.map((each) => degreesOff(solve(each, options), each.truth));
    const [closed, refined] = [errors({}), errors({ refine: true })];
    expect(mean(refined)).toBeLessThan(mean(closed));
    expect(Math.max(...closed, ...refined)).toBeLessThan(1);
  });
});

describe('bad input', () => {
  const [good] = trials(1, { count: 5 });
  const first = (count) => ({
    points: good.points.slice(0, count),
    pixels: good.pixels.slice(0, count),
  });

  it.each([
    [first(0), {}, /too few.*at least 4 distinct points.*holds 0/],
    [first(2), { criticalPoints: true }, /too few.*holds 2/],
    [first(3), {}, /holds 3; \{ criticalPoints: true \}/],
    [first(3), { criticalPoints: true, ransac: true }, /holds 3/],
    [{ points: [0, 1, 2, 1, 0].map((i) => [...good.points[i]]) }, {}, /distinct.*holds 3/],
    [{}, { weights: [1, 0, 0, 1, 1] }, /weight above zero, but points holds 3/],
    [{ pixels: first(4).pixels }, {}, /5 points and 4 pixels/],
    [{ points: undefined }, {}, /points must be an array of \[x, y, z\], but is undefined/],
    [{ points: good.points.with(2, [0, NaN, 0]) }, {}, /points\[2\]\[1\] must be finite.*NaN/],
    [{ pixels: good.pixels.with(4, [Infinity, 0]) }, {}, /pixels\[4\]\[0\] must be finite/],
    [{ pixels: good.pixels.with(1, [1, 2, 1]) }, {}, /pixels\[1\] must be an array of 2/],
    [{ intrinsics: [800, 800, 320, 240] }, {}, /intrinsics must be \{ fx, fy, cx, cy \}/],
    [{ intrinsics: { ...intrinsics, fy: 0 } }, {}, /intrinsics.fy must be above zero/],
    [{ intrinsics: { fx: 1, fy: 1, cx: 0 } }, {}, /intrinsics.cy must be a number/],
    [{}, { weights: [1, 1, -1, 1, 1] }, /options.weights\[2\] must not be negative/],
    [{}, { weights: [1, 1] }, /options.weights must be an array of 5 numbers/],
    [{}, { degree: 6 }, /options.degree must be 7, 8 or 9/],
    [{}, { refine: 'yes' }, /options.refine must be true or false/],
    [{}, { refined: true }, /options.refined is not an option/],
    [{}, { ransac: 4 }, /options.ransac must be true, false or an object/],
    [{}, { ransac: { treshold: 1 } }, /options.ransac.treshold is not an option/],
    [{}, { ransac: { threshold: 0 } }, /options.ransac.threshold must be above zero/],
    [{}, { ransac: { confidence: 99 } }, /options.ransac.confidence must be above 0 and at/],
    [{}, { ransac: { maxIterations: Infinity } }, /options.ransac.maxIterations must be finite/],
    [{}, { ransac: { seed: 0.5 } }, /options.ransac.seed must be a whole number/],
  ])('case %# names the entry and the cause', (changes, options, message) => {
    expect(() => solve({ ...good, ...changes }, options)).toThrow(message);
  });
});
