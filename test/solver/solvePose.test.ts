import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { worstErrorOnExactPlanes } from '../../bench/solver/exactPlanes.js';
import { costAt } from '../../bench/solver/multiStart.js';
import { gaussianVector, makeProblem, randomRotation } from '../../bench/solver/problems.js';
import { compose, invert, transformPoint } from '../../src/geometry/pose.js';
import { Random } from '../../src/geometry/random.js';
import { rotate, rotationFromQuaternion } from '../../src/geometry/rotation.js';
import { add, scale } from '../../src/geometry/vector.js';
import '../../src/solver/closedForm/allDegrees.js';
import { solvePose } from '../../src/solver/pose/solvePose.js';
import { DEGREES, degreesBetween, expectPose } from './expectations.js';

const MIX = { points: 2, lines: 3, planes: 6 };
const mixed = (seed, noise = 0) => makeProblem(new Random(seed), { ...MIX, noise });

describe('solvePose', () => {
  it.each([
    { polish: true, limit: 1e-8 },
    { polish: false, limit: 1e-6 },
  ])('is within $limit° on 1,000 exact plane problems, polish $polish', ({ polish, limit }) => {
    expect(worstErrorOnExactPlanes(polish)).toBeLessThan(limit);
  });

  it.each([{ points: 3 }, { lines: 4 }, { planes: 7 }, MIX])(
    'recovers a pose from %o',
    (counts) => {
      for (let seed = 0; seed < 50; seed++) {
        const { correspondences, truth } = makeProblem(new Random(seed), counts);
        expectPose(solvePose(correspondences), truth);
      }
    },
  );

  it.each(DEGREES)('gives the same noisy answer in degree %i, with no polish', (degree) => {
    const { correspondences } = mixed(1, 0.2);
    expectPose(solvePose(correspondences, { degree, polish: false }), solvePose(correspondences));
  });

  it('returns plain data: a rotation, its quaternion and the cost', () => {
    const { correspondences } = makeProblem(new Random(2), { ...MIX, noise: 0.2, weight: () => 3 });
    const solution = solvePose(correspondences);
    expect(JSON.parse(JSON.stringify(solution))).toEqual(solution);
    expect(Object.keys(solution).join()).toBe('rotation,quaternion,translation,cost,undetermined');
    const rotation = rotationFromQuaternion(solution.quaternion);
    expect(degreesBetween(solution, { rotation })).toBeLessThan(1e-12);
    expect(solution.cost).toBeCloseTo(costAt(correspondences, solution), 10);
  });

  it('lists every exact pose of six planes among the critical points', () => {
    for (let seed = 0; seed < 30; seed++) {
      const { correspondences, truth } = makeProblem(new Random(seed), { planes: 6 });
      const { criticalPoints, ...best } = solvePose(correspondences, { criticalPoints: true });
      const exact = criticalPoints.filter(({ cost }) => cost < 1e-12);
      expect(exact.length % 2).toBe(0);
      expect(Math.min(...exact.map((each) => degreesBetween(each, truth)))).toBeLessThan(1e-7);
      expect(best).toMatchObject(criticalPoints[0]);
    }
  });

  it('takes typed arrays, and changes no input', () => {
    const { correspondences } = mixed(3, 0.1);
    const typed = correspondences.map((entry) =>
      Object.freeze({ ...entry, source: Float64Array.from(entry.source) }),
    );
    expect(solvePose(Object.freeze(typed))).toEqual(solvePose(correspondences));
    expect(correspondences).toEqual(mixed(3, 0.1).correspondences);
  });
});

describe('solvePose has these properties:', () => {
  const holds = (check) =>
    fc.assert(
      fc.property(fc.nat(), fc.constantFrom(0, 0.05, 1), (seed, noise) => {
        const { correspondences } = mixed(seed, noise);
        check(correspondences, solvePose(correspondences), new Random(seed + 1));
      }),
      { seed: 1, numRuns: 60 },
    );
  /** Applies `change` to a line's direction or a plane's normal. */
  const withAxis = (entry, change) => {
    const name = { line: 'direction', plane: 'normal' }[entry.kind];
    return name ? { ...entry, [name]: change(entry[name]) } : entry;
  };

  it('moving both frames moves the answer with them', () =>
    holds((entries, expected, random) => {
      const anyPose = () => ({
        rotation: randomRotation(random),
        translation: gaussianVector(random),
      });
      const [before, after] = [anyPose(), anyPose()];
      const moved = entries.map((entry) => ({
        ...withAxis(entry, (axis) => rotate(after.rotation, axis)),
        source: transformPoint(before, entry.source),
        target: transformPoint(after, entry.target),
      }));
      expectPose(solvePose(moved), compose(compose(after, expected), invert(before)));
    }));

  it('the order of entries, and the length and sign of axes, do not matter', () =>
    holds((entries, expected, random) => {
      const stretch = (axis) => scale(axis, -(10 ** random.uniform(-200, 40)));
      expectPose(solvePose(entries.map((entry) => withAxis(entry, stretch)).reverse()), expected);
    }));

  it('the units of length and of weight do not matter', () =>
    holds((entries, expected, random) => {
      const [unit, weight] = [10 ** random.uniform(-9, 9), 10 ** random.uniform(-200, 40)];
      const solution = solvePose(
        entries.map(({ source, target, ...rest }) => {
          return { ...rest, source: scale(source, unit), target: scale(target, unit), weight };
        }),
      );
      expectPose({ ...solution, translation: scale(solution.translation, 1 / unit) }, expected);
      expect(solution.undetermined).toEqual([]);
    }));

  it('a weight of two counts as four copies, and a weight of zero as none', () =>
    holds(([first, ...rest]) => {
      const ignored = { kind: 'point', source: [1e9, 0, 0], target: [0, 1e9, 0], weight: 0 };
      const weighted = solvePose([{ ...first, weight: 2 }, ignored, ...rest]);
      const copied = solvePose([first, first, first, first, ...rest]);
      expectPose(weighted, copied);
      expect(weighted.cost).toBeCloseTo(copied.cost, 9);
    }));
});

describe('Tukey reweighting', () => {
  function withOutliers(seed, noise) {
    const random = new Random(seed);
    const problem = makeProblem(random, { points: 20, lines: 20, planes: 40, noise });
    const spoiled = problem.correspondences.map((entry, i) =>
      i % 4 ? entry : { ...entry, target: add(entry.target, gaussianVector(random, 20)) },
    );
    return { spoiled, truth: problem.truth };
  }

  it.each([true, 0.1])('ignores a quarter of outliers, given %o', (tukey) => {
    for (let seed = 0; seed < 10; seed++) {
      const { spoiled, truth } = withOutliers(seed, 0.01);
      expect(degreesBetween(solvePose(spoiled), truth)).toBeGreaterThan(1);
      const solution = solvePose(spoiled, { tukey });
      expectPose(solution, truth, { degrees: 0.05, metres: 0.01 });
      expect(solution.robustWeights.filter((w, i) => i % 4 && w < 0.3)).toEqual([]);
      expect(solution.robustWeights.filter((w) => w === 0).length).toBeGreaterThanOrEqual(19);
    }
  });

  it('is exact when the inliers are', () => {
    const { spoiled, truth } = withOutliers(1, 0);
    expectPose(solvePose(spoiled, { tukey: true }), truth);
  });

  it('keeps every entry of exact data', () => {
    for (let seed = 0; seed < 30; seed++) {
      const { robustWeights } = solvePose(mixed(seed).correspondences, { tukey: true });
      expect(Math.min(...robustWeights)).toBeGreaterThan(0.99);
    }
  });

  it('stops short of a cut-off that would leave too few entries', () => {
    const solution = solvePose(mixed(1, 0.2).correspondences, { tukey: 1e-30 });
    expect(solution.robustWeights.filter((w) => w > 0).length).toBeGreaterThanOrEqual(3);
    expect(solution.rotation.every(Number.isFinite)).toBe(true);
  });
});

describe('bad input', () => {
  const { correspondences: good } = mixed(1);
  const plane = { kind: 'plane', source: [0, 0, 0], target: [0, 0, 0], normal: [0, 0, 1] };

  it.each([
    [null, ' must be an object, but is null'],
    [{ ...plane, kind: 'Plane' }, '.kind must be "point", "line" or "plane", but is "Plane"'],
    [{ ...plane, source: [0, NaN, 0] }, '.source[1] must be finite, but is NaN'],
    [{ ...plane, target: [0, 0, Infinity] }, '.target[2] must be finite, but is Infinity'],
    [{ ...plane, target: [1e200, 0, 0] }, '.target[0] must be within ±1e+50, but is 1e+200'],
    [{ ...plane, source: ['1', 0, 0] }, '.source[0] must be a number, but is "1"'],
    [{ ...plane, source: [1, 2] }, '.source must be an array of 3 numbers, but is a list of 2'],
    [{ ...plane, target: { x: 1 } }, '.target must be an array of 3 numbers, but is an object'],
    [{ ...plane, normal: [0, 0, 0] }, '.normal must not be zero'],
    [{ ...plane, kind: 'line' }, '.direction must be an array of 3 numbers, but is undefined'],
    [{ ...plane, kind: 'line', direction: [0, -0, 0] }, '.direction must not be zero'],
    [{ ...plane, weight: -1 }, '.weight must not be negative, but is -1'],
    [{ ...plane, weight: NaN }, '.weight must be finite, but is NaN'],
  ])('%j is named with its cause', (entry, cause) => {
    expect(() => solvePose(good.with(4, entry))).toThrow(`correspondences[4]${cause}`);
  });

  it('too few correspondences are counted', () => {
    const tooFew = (count) => new RegExp(`^too few correspondences: .* these give ${count} `);
    expect(() => solvePose([])).toThrow(tooFew(0));
    expect(() => solvePose(good.slice(-5))).toThrow(tooFew(5));
    expect(() => solvePose(good.map((entry) => ({ ...entry, weight: 0 })))).toThrow(tooFew(0));
    expect(() => solvePose(plane)).toThrow('correspondences must be an array, but is an object');
  });

  it.each([
    [{ degree: 6 }, 'options.degree must be 7, 8 or 9, but is 6'],
    [{ degree: '8' }, 'options.degree must be 7, 8 or 9, but is "8"'],
    [{ tukey: 0 }, 'options.tukey must be true, false or a cut-off above zero, but is 0'],
    [{ polish: 'no' }, 'options.polish must be true or false, but is "no"'],
    [{ degre: 8 }, 'options.degre is not an option; the options are degree, '],
    [8, 'options must be an object, but is 8'],
  ])('the options %j are refused', (options, message) => {
    expect(() => solvePose(good, options)).toThrow(message);
  });
});
