import { describe, expect, it } from 'vitest';
import { gaussianVector, makeProblem } from '../../bench/solver/problems.js';
import { Random } from '../../src/geometry/random.js';
import { identityMatrix, multiply, rotationExp } from '../../src/geometry/rotation.js';
import {
  criticalPoses,
  minimizeCost,
  minimizeCostWhere,
} from '../../src/solver/closedForm/minimizeCost.js';
import { costMatrixOf, degreesBetween } from './expectations.js';

function costOf(matrix, { rotation, translation }) {
  const v = [...rotation, 1, ...translation];
  return matrix.reduce((sum, entry, k) => sum + entry * v[Math.floor(k / 13)] * v[k % 13], 0);
}

const noisyPlanes = (seed, noise = 0.2) =>
  costMatrixOf(makeProblem(new Random(seed), { planes: 12, noise }));

describe('minimizeCost', () => {
  it('needs no polish when the noise leaves other eigenvalues as near as the least', () => {
    for (let seed = 0; seed < 100; seed++) {
      const matrix = noisyPlanes(seed, 8);
      const rough = minimizeCost(matrix, { polish: false });
      expect(degreesBetween(rough.pose, minimizeCost(matrix).pose)).toBeLessThan(1e-4);
    }
  });

  it('returns the cost of its pose, and leaves the matrix as it was', () => {
    const matrix = noisyPlanes(1);
    const { pose, cost } = minimizeCost(matrix);
    expect(cost).toBeCloseTo(costOf(matrix, pose), 9);
    expect(matrix).toEqual(noisyPlanes(1));
  });

  it.each([1e-100, 1e100])('gives the same pose for a cost scaled by %d', (factor) => {
    const scaled = minimizeCost(noisyPlanes(2).map((entry) => entry * factor));
    expect(degreesBetween(scaled.pose, minimizeCost(noisyPlanes(2)).pose)).toBeLessThan(1e-10);
  });

  it('gives no motion for an empty cost', () => {
    const { pose, cost } = minimizeCost(new Float64Array(169));
    expect(degreesBetween(pose, { rotation: identityMatrix() })).toBeLessThan(1e-12);
    expect([...pose.translation, cost].map(Math.abs)).toEqual([0, 0, 0, 0]);
  });

  it.each([NaN, Infinity])('refuses %d anywhere, and solves the next cost as usual', (bad) => {
    const before = minimizeCost(noisyPlanes(3));
    const clean = noisyPlanes(3);
    for (let k = 0; k < 169; k++) {
      expect(() => minimizeCost(clean.with(k, bad))).toThrow('The cost matrix is not finite');
    }
    expect(minimizeCost(clean)).toEqual(before);
  });

  it('refuses a matrix of another size', () => {
    expect(() => minimizeCost(new Float64Array(100))).toThrow('13×13 entries, not 100');
  });

  it('does not load the other degrees by itself', () => {
    expect(() => minimizeCost(noisyPlanes(1), { degree: 9 })).toThrow('degree 9 is not loaded');
  });
});

describe('criticalPoses', () => {
  it('lists stationary poses by cost, from the minimum', () => {
    const random = new Random(5);
    for (let seed = 0; seed < 30; seed++) {
      const matrix = noisyPlanes(seed);
      const all = criticalPoses(matrix);
      const costs = all.map(({ cost }) => cost);
      expect(all[0]).toEqual(minimizeCost(matrix));
      expect(costs).toEqual(costs.toSorted((a, b) => a - b));
      // Of the 40 roots, the complex ones come in pairs.
      expect(all.length % 2).toBe(0);
      expect(all.length).toBeGreaterThanOrEqual(4);

      for (const { pose } of all) {
        const [turn, shift] = [gaussianVector(random, 1e-5), gaussianVector(random, 1e-5)];
        const moved = (sign) => ({
          rotation: multiply(rotationExp(turn.map((v) => sign * v)), pose.rotation),
          translation: pose.translation.map((v, k) => v + sign * shift[k]),
        });
        expect(costOf(matrix, moved(1))).toBeCloseTo(costOf(matrix, moved(-1)), 8);
      }
    }
  });

  it('finds the four of point pairs, half a turn from each other', () => {
    const all = criticalPoses(costMatrixOf(makeProblem(new Random(1), { points: 8, noise: 0.1 })));
    const angles = all.map(({ pose }) => Number(degreesBetween(pose, all[0].pose).toFixed(6)));
    expect(angles).toEqual([0, 180, 180, 180]);
  });
});

describe('minimizeCostWhere', () => {
  const matrix = noisyPlanes(4);

  it('goes on to the next critical point when the minimum is refused', () => {
    const [first, second] = criticalPoses(matrix);
    const isOther = (pose) => degreesBetween(pose, first.pose) > 1e-3;
    expect(minimizeCostWhere(matrix, () => true)).toEqual(first);
    expect(minimizeCostWhere(matrix, isOther)).toEqual(second);
  });

  it('gives nothing when all are refused', () => {
    expect(minimizeCostWhere(matrix, () => false)).toBeUndefined();
  });
});
