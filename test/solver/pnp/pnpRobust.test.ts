import { describe, expect, it } from 'vitest';
import { project, simulatePnP } from '../../../bench/paper/pnpTrials.js';
import { identityPose } from '../../../src/geometry/pose.js';
import { Random } from '../../../src/geometry/random.js';
import { add, scale } from '../../../src/geometry/vector.js';
import { observationsOf } from '../../../src/solver/pnp/pnpProblem.js';
import { posesFromThree } from '../../../src/solver/pnp/ransacSample.js';
import { degreesOff, expectPose, solve } from './pnpSupport.js';

/** Trials whose first `wrong` pixels lie 50 to 400 px off, with the answer of the others alone. */
function spoiled(trials, wrong, options) {
  const random = new Random(2);
  return Array.from({ length: trials }, () => {
    const trial = simulatePnP(random, options);
    const clean = {
      ...trial,
      points: trial.points.slice(wrong),
      pixels: trial.pixels.slice(wrong),
    };
    for (const pixel of trial.pixels.slice(0, wrong)) {
      const [angle, distance] = [random.uniform(0, 2 * Math.PI), random.uniform(50, 400)];
      pixel[0] += distance * Math.cos(angle);
      pixel[1] += distance * Math.sin(angle);
    }
    return { ...trial, clean, inliers: clean.points.map((_, i) => wrong + i) };
  });
}

describe('posesFromThree', () => {
  const leastError = ({ points, pixels, intrinsics, truth }) => {
    const poses = posesFromThree(observationsOf(points, pixels, intrinsics));
    return Math.min(...poses.map((pose) => degreesOff(pose, truth)));
  };

  it('includes the true pose', () => {
    for (const trial of spoiled(500, 0, { count: 3 })) expect(leastError(trial)).toBeLessThan(1e-4);
  });

  it.each([2, 2000])('includes it for a symmetric view from %i m', (distance) => {
    const points = [
      [-1, 0, 0],
      [0, 1, 0],
      [1, 0, 0],
    ];
    const pixels = points.map(([x, y]) => [x / distance, y / distance]);
    const intrinsics = { fx: 1, fy: 1, cx: 0, cy: 0 };
    expect(leastError({ points, pixels, intrinsics, truth: identityPose() })).toBeLessThan(0.1);
  });
});

describe('RANSAC', () => {
  it.each([
    [0, 4, false],
    [1, 6, false],
    [30, 60, false],
    [30, 60, true],
    [170, 200, false],
  ])('finds exactly the inliers with %i of %i wrong (planar: %s)', (wrong, count, planar) => {
    for (const trial of spoiled(3, wrong, { count, planar, noise: 0.5 })) {
      const solution = solve(trial, { ransac: true });
      expect(solution.inliers).toEqual(trial.inliers);
      expectPose(solution, solve(trial.clean));
    }
  });

  it('refines on the inliers, and never picks a match without weight', () => {
    const [trial] = spoiled(1, 10, { count: 30, noise: 0.5 });
    const weights = trial.points.map((_, i) => (i === 12 ? 0 : 1));
    const solution = solve(trial, { ransac: true, refine: true, weights });
    expect(solution.inliers).toEqual(trial.inliers.filter((i) => i !== 12));
    expectPose(solution, solve(trial.clean, { refine: true, weights: weights.slice(10) }));
  });

  it('depends on its seed and on nothing else', () => {
    const [trial] = spoiled(1, 0, { count: 40, noise: 3 });
    const inliersOf = (seed) =>
      solve(trial, { ransac: { seed, threshold: 2, maxIterations: 5 } }).inliers.join();
    const first = [1, 2, 3, 4].map(inliersOf);
    expect([1, 2, 3, 4].map(inliersOf)).toEqual(first);
    expect(new Set(first).size).toBeGreaterThan(1);
  });

  it('leaves out a landmark that lies 1e9 m away', () => {
    const [trial] = spoiled(1, 1, { count: 20 });
    trial.points[0] = [1e9, -1e9, 1e9];
    expectPose(solve(trial, { ransac: true }), trial.truth);
  });

  it.each([[[1, 0, 0]], [[0, 1, 0]], [[0.3, 0.7, 0.1]]])(
    'finds the inliers among points on the line along %j, and names the free turn',
    (along) => {
      const intrinsics = { fx: 800, fy: 800, cx: 320, cy: 240 };
      const points = [-2, -1, 0.5, 1, 2.2, 3, 4].map((distance) => scale(along, distance));
      const pixels = points.map((point) => project(intrinsics, add(point, [0.5, 0.2, 8])));
      pixels[3] = [20, 30];
      const solution = solve({ points, pixels, intrinsics }, { ransac: true });
      expect(solution.inliers).toEqual([0, 1, 2, 4, 5, 6]);
      expect(solution.reprojectionError).toBeLessThan(1e-5);
      expect(solution.undetermined.map(({ kind }) => kind)).toEqual(['rotation']);
    },
  );

  it('passes over samples in which a point repeats', () => {
    const [trial] = spoiled(1, 0, { count: 4 });
    const repeated = (list) => [0, 0, 0, 0, 0, 1, 1, 2, 3].map((i) => list[i]);
    const input = { ...trial, points: repeated(trial.points), pixels: repeated(trial.pixels) };
    expectPose(solve(input, { ransac: true }), trial.truth, 1e-6);
  });

  it('says so when no pose has support', () => {
    const [trial] = spoiled(1, 6, { count: 6 });
    expect(() => solve(trial, { ransac: { threshold: 0.01, maxIterations: 30 } })).toThrow(
      /no pose fits 4 of the 6 matches within 0.01 px/,
    );
  });
});

describe('Tukey reweighting', () => {
  it.each([
    [1, 10, true, false],
    [20, 50, true, false],
    [15, 50, true, true],
    [20, 50, 5, false],
  ])('ignores %i wrong of %i (tukey: %s, planar: %s)', (wrong, count, tukey, planar) => {
    for (const trial of spoiled(3, wrong, { count, planar, noise: 0.5 })) {
      const { robustWeights, ...solution } = solve(trial, { tukey });
      expect(trial.points.map((_, i) => i).filter((i) => robustWeights[i] > 0)).toEqual(
        trial.inliers,
      );
      expect(degreesOff(solution, solve(trial.clean))).toBeLessThan(0.1);
      expect(degreesOff(solve(trial), trial.truth)).toBeGreaterThan(1);
    }
  });

  it('is exact, with full weights, when the inliers are', () => {
    for (const wrong of [0, 4]) {
      const [trial] = spoiled(1, wrong, { count: 20 });
      const solution = solve(trial, { tukey: true, refine: true });
      expectPose(solution, trial.truth);
      expect(solution.robustWeights).toEqual(trial.points.map((_, i) => (i < wrong ? 0 : 1)));
    }
  });

  it('gives an error within the cut-off its biweight', () => {
    const [trial] = spoiled(1, 0, { count: 500 });
    trial.pixels[0][0] += 3;
    trial.pixels[1][0] += 7;
    const { robustWeights } = solve(trial, { tukey: 6 });
    expect(robustWeights[0]).toBeCloseTo((1 - 0.5 ** 2) ** 2, 1);
    expect(robustWeights[1]).toBe(0);
  });
});
