// The scenes in which the paper's method, as written, gives a wrong pose.
import { describe, expect, it } from 'vitest';
import { simulatePnP } from '../../bench/paper/pnpTrials.js';
import { gaussianVector, makeProblem } from '../../bench/solver/problems.js';
import { transformPoint } from '../../src/geometry/pose.js';
import { Random } from '../../src/geometry/random.js';
import { identityMatrix, rotate, rotationExp, rotationLog } from '../../src/geometry/rotation.js';
import { add, cross, dot, norm, scale, subtract } from '../../src/geometry/vector.js';
import '../../src/solver/closedForm/allDegrees.js';
import { solvePnP } from '../../src/solver/pnp/solvePnP.js';
import { solvePose } from '../../src/solver/pose/solvePose.js';
import { DEGREES, degreesBetween, expectPose } from './expectations.js';

const [X, Y, Z] = [0, 1, 2].map((k) => [0, 0, 0].with(k, 1));
const kindsOf = ({ undetermined }) => undetermined.map(({ kind }) => kind).sort();
const sineBetween = (a, b) => norm(cross(a, b));

function corridor(random) {
  let count = 0;
  return makeProblem(random, { planes: 30, axis: () => (count++ % 2 ? Y : Z) });
}

function flatGround(random, rotation?) {
  const source = () => [random.gaussian(10), random.gaussian(10), -2];
  return makeProblem(random, { planes: 30, axis: () => Z, source, rotation });
}

/** Six point pairs at the true pose, with `share` of the matches' total squared weight. */
function withPrior({ correspondences, truth }, share, reach = [5, 5, 5]) {
  const weight = Math.sqrt((share * correspondences.length) / 6);
  const sources = [X, Y, Z].flatMap((axis, k) => [scale(axis, reach[k]), scale(axis, -reach[k])]);
  const pair = (source) => ({
    kind: 'point',
    source,
    target: transformPoint(truth, source),
    weight,
  });
  return [...correspondences, ...sources.map(pair)];
}

describe.each(DEGREES)('in degree %i', (degree) => {
  /** The slow degrees share all but the elimination, and get one trial of each scene. */
  const trials = (check) => () => {
    for (let seed = 0; seed < (degree === 7 ? 50 : 1); seed++) check(new Random(seed));
  };
  const solve = (correspondences) => solvePose(correspondences, { degree });

  it('solves half turns about the axes, with no polish', () => {
    for (const axis of degree === 7 ? [X, Y, Z, [0.6, 0.8, 0]] : [Z]) {
      const rotation = rotationExp(scale(axis, Math.PI));
      const { correspondences, truth } = makeProblem(new Random(1), { planes: 20, rotation });
      const solution = solvePose(correspondences, { degree, polish: false });
      expectPose(solution, truth, { degrees: 1e-7, metres: 1e-7 });
    }
  });

  it(
    'solves point pairs alone, and with one plane',
    trials((random) => {
      for (const planes of [0, 1]) {
        const problem = makeProblem(random, { points: 3 + random.integer(8), planes });
        const solution = solve(problem.correspondences);
        expectPose(solution, problem.truth);
        expect(solution.undetermined).toEqual([]);
      }
    }),
  );

  it(
    'keeps a planar scene in front of the camera',
    trials((random) => {
      const { points, pixels, intrinsics, truth } = simulatePnP(random, { planar: true });
      expectPose(solvePnP(points, pixels, intrinsics, { degree }), truth);
    }),
  );

  it(
    'finds the rotation in a corridor, and names its axis as free',
    trials((random) => {
      const { correspondences, truth } = corridor(random);
      const solution = solve(correspondences);
      const along = rotate(truth.rotation, X);
      expect(degreesBetween(solution, truth)).toBeLessThan(1e-8);
      expect(sineBetween(subtract(solution.translation, truth.translation), along)).toBeLessThan(
        1e-9,
      );
      expect(kindsOf(solution)).toEqual(['translation']);
      expect(sineBetween(solution.undetermined[0].direction, along)).toBeLessThan(1e-9);
    }),
  );

  it(
    'levels flat ground by the least rotation, and names the three free motions',
    trials((random) => {
      const { correspondences, truth } = flatGround(
        random,
        rotationExp(gaussianVector(random, 0.3)),
      );
      const solution = solve(correspondences);
      const up = rotate(truth.rotation, Z);
      expect(solution.cost).toBeLessThan(1e-18);
      expect(norm(subtract(rotate(solution.rotation, Z), up))).toBeLessThan(1e-10);
      expect(dot(rotationLog(solution.rotation), up)).toBeCloseTo(0, 8);
      expect(kindsOf(solution)).toEqual(['rotation', 'translation', 'translation']);
      for (const { kind, direction } of solution.undetermined) {
        expect(Math.abs(dot(direction, up))).toBeCloseTo(kind === 'rotation' ? 1 : 0, 9);
      }
    }),
  );

  it(
    'follows a prior of 1e-8 along a corridor',
    trials((random) => {
      const problem = corridor(random);
      const solution = solve(withPrior(problem, 1e-8));
      expectPose(solution, problem.truth, { metres: 1e-5 });
      expect(solution.undetermined).toEqual([]);
    }),
  );

  it(
    'follows a weak prior on flat ground',
    trials((random) => {
      const problem = flatGround(random);
      expectPose(solve(withPrior(problem, 1e-4)), problem.truth, { degrees: 1e-7, metres: 1e-8 });
    }),
  );
});

describe('degenerate scenes', () => {
  const each = (check) => [...Array(50).keys()].forEach((seed) => check(new Random(seed)));

  it.each([1e-2, 1e-6, 1e-8])('flat ground follows a prior of %d, round or not', (share) => {
    // The matches' rounding is all that competes with the prior.
    const limits = { degrees: 1e-11 / share, metres: 1e-12 / share };
    each((random) => {
      const problem = flatGround(random);
      expectPose(solvePose(withPrior(problem, share)), problem.truth, limits);
      expectPose(solvePose(withPrior(problem, share, [3, 5, 8])), problem.truth, limits);
    });
  });

  it('parallel planes at several heights leave the same three motions free', () => {
    each((random) => {
      const { correspondences, truth } = makeProblem(random, { planes: 20, axis: () => Z });
      const solution = solvePose(correspondences);
      const tilt = subtract(rotate(solution.rotation, Z), rotate(truth.rotation, Z));
      expect(norm(tilt)).toBeLessThan(1e-10);
      expect(kindsOf(solution)).toEqual(['rotation', 'translation', 'translation']);
    });
  });

  it('points on a line leave the turn about it free', () => {
    each((random) => {
      const source = () => [random.gaussian(5), 1, 2];
      const { correspondences, truth } = makeProblem(random, { points: 5, source });
      const solution = solvePose(correspondences);
      expect(solution.cost).toBeLessThan(1e-18);
      expect(kindsOf(solution)).toEqual(['rotation']);
      const line = rotate(truth.rotation, X);
      expect(sineBetween(solution.undetermined[0].direction, line)).toBeLessThan(1e-8);
    });
  });

  it('one point, repeated, gives a shift and no turn', () => {
    const pair = { kind: 'point', source: [0.1, 0.2, 0.3], target: [4.1, 5.2, 6.3] };
    const solution = solvePose([pair, pair, pair], { criticalPoints: true });
    expectPose(solution, { rotation: identityMatrix(), translation: [4, 5, 6] });
    expect(kindsOf(solution)).toEqual(['rotation', 'rotation', 'rotation']);
  });

  it('a cube is solved although its symmetry makes the saddles equal', () => {
    const corners = [...Array(8).keys()].map((bits) =>
      [1, 2, 4].map((bit) => (bits & bit ? 1 : -1)),
    );
    const truth = { rotation: rotationExp([0, 0, Math.PI / 2]), translation: [1, 2, 3] };
    const pair = (source) => ({ kind: 'point', source, target: transformPoint(truth, source) });
    expectPose(solvePose(corners.map(pair)), truth);
  });

  it('coordinates near 1e6 m lose nothing but their own rounding', () => {
    each((random) => {
      const far = [1e6, -2e6, 5e5];
      const source = () => add(far, gaussianVector(random, 10));
      const problem = makeProblem(random, { points: 2, lines: 4, planes: 20, source });
      const solution = solvePose(problem.correspondences);
      expect(degreesBetween(solution, problem.truth)).toBeLessThan(1e-8);
      const gap = subtract(transformPoint(solution, far), transformPoint(problem.truth, far));
      expect(norm(gap)).toBeLessThan(1e-8);
      expect(solution.undetermined).toEqual([]);
    });
  });

  it('planes given by a target far from the points are as good as any', () => {
    each((random) => {
      const { correspondences, truth } = makeProblem(random, { planes: 20 });
      const slid = correspondences.map((entry) => ({
        ...entry,
        target: add(entry.target, cross(entry.normal, gaussianVector(random, 1e6))),
      }));
      expectPose(solvePose(slid), truth, { degrees: 1e-7, metres: 1e-8 });
    });
  });

  it('small scenes far away are solved when planes are given as normal·distance', () => {
    each((random) => {
      const far = [4e5, 5e6, 100];
      const source = () => add(far, gaussianVector(random));
      const { correspondences, truth } = makeProblem(random, { planes: 20, source });
      const hesse = correspondences.map((entry) => ({
        ...entry,
        target: scale(entry.normal, dot(entry.normal, entry.target)),
      }));
      const solution = solvePose(hesse);
      // The distances themselves are rounded to 1e-9 m, over a lever of a metre.
      expect(degreesBetween(solution, truth)).toBeLessThan(1e-6);
      expect(solution.undetermined).toEqual([]);
    });
  });
});
