import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { makeProblem } from '../../../bench/solver/problems.js';
import { Random } from '../../../src/geometry/random.js';
import { Kernel } from '../../../src/solver/closedForm/kernel.js';
import { eliminations } from '../../../src/solver/closedForm/pencil.js';
import { algorithm1 } from '../../../src/solver/closedForm/reference/algorithm1.js';
import { eliminationMatrices } from '../../../src/solver/closedForm/reference/eliminationMatrices.js';
import { pivotColumns } from '../../../src/solver/closedForm/reference/pivotColumns.js';
import { quarticOf, referenceElimination } from '../../../src/solver/closedForm/allDegrees.js';
import { costMatrixOf } from '../expectations.js';

const kernel = Kernel.shared();

function load(seed, counts = {}) {
  const options = { planes: 10, noise: 0.2, ...counts };
  kernel.cost.set(costMatrixOf(makeProblem(new Random(seed), options)));
  kernel.run.reduceCost();
  kernel.run.prepare(0, 0);
  return quarticOf(kernel);
}

function singularValues(matrix) {
  const options = { computeLeftSingularVectors: false, computeRightSingularVectors: false };
  return new SingularValueDecomposition(matrix, options).diagonal;
}
const rankOf = (matrix) => singularValues(matrix).filter((value) => value > 1e-10).length;
const conditionOf = (matrix) => singularValues(matrix).reduce((a, b, _, all) => all[0] / b);

function rootsOf(eliminate) {
  const pencil = eliminate(kernel);
  const eigenvalues = pencil.realEigenvalues().toSorted((a, b) => a - b);
  return eigenvalues.map((eigenvalue) => ({ eigenvalue, ...pencil.rootAt(eigenvalue) }));
}

describe('the elimination matrices', () => {
  it.each([
    { degree: 7, E: [144, 120], F: [120, 120], rank: 80 },
    { degree: 8, E: [225, 165], F: [210, 165], rank: 125 },
    { degree: 9, E: [336, 220], F: [336, 220], rank: 180 },
  ])("have the paper's sizes and rank in degree $degree", ({ degree, E, F, rank }) => {
    const matrices = eliminationMatrices(load(1), degree);
    expect([matrices.E0.rows, matrices.E0.columns]).toEqual(E);
    expect([matrices.F.rows, matrices.F.columns]).toEqual(F);
    expect(rankOf(matrices.F)).toBe(rank);
  });

  it('leave a pencil of rank 36 without the four Sylvester rows', () => {
    const matrices = eliminationMatrices(load(1), 7);
    const pencil = Matrix.add(matrices.E0, matrices.E1).mmul(algorithm1(matrices).nullSpace);
    expect(rankOf(pencil)).toBe(40);
    expect(rankOf(pencil.subMatrix(0, 139, 0, 39))).toBe(36);
  });

  it('have a singular D in lexicographic order, and a sound one by pivoting', () => {
    const { F } = eliminationMatrices(load(2), 7);
    expect(conditionOf(F.subMatrix(0, 119, 40, 119))).toBeGreaterThan(1e12);
    expect(conditionOf(F.subMatrixColumn(pivotColumns(F, 80).columns))).toBeLessThan(1e4);
  });

  it.each([
    { planes: 0, rank: 52 },
    { planes: 1, rank: 76 },
  ])('lose rank for point pairs and $planes planes, which both paths see', ({ planes, rank }) => {
    expect(rankOf(eliminationMatrices(load(3, { points: 6, planes }), 7).F)).toBe(rank);
    expect(referenceElimination(7)(kernel)).toBeUndefined();
    expect(eliminations.get(7)(kernel)).toBeUndefined();
  });
});

describe('Algorithm 1', () => {
  it("gives the quartic's value at each root as its eigenvalue", () => {
    const quartic = load(4);
    const roots = rootsOf(referenceElimination(7));
    expect(roots.length).toBeGreaterThanOrEqual(4);
    for (const { eigenvalue, quaternion } of roots) {
      const terms = quartic
        .terms()
        .map(([powers, value]) => powers.reduce((term, n, k) => term * quaternion[k] ** n, value));
      expect(terms.reduce((a, b) => a + b)).toBeCloseTo(eigenvalue, 8);
    }
  });

  it.each([
    { degree: 7, problems: 20 },
    { degree: 8, problems: 3 },
    { degree: 9, problems: 3 },
  ])('has every real root of the fast path in degree $degree', ({ degree, problems }) => {
    for (let seed = 0; seed < problems; seed++) {
      load(seed, { points: seed % 2, lines: seed % 3 });
      const expected = rootsOf(referenceElimination(degree));
      const fast = rootsOf(eliminations.get(7));
      expect(fast.length).toBe(expected.length);
      fast.forEach(({ eigenvalue, quaternion }, k) => {
        expect(eigenvalue).toBeCloseTo(expected[k].eigenvalue, 7);
        const sign = Math.sign(quaternion[0] * expected[k].quaternion[0]);
        quaternion.forEach((v, i) => expect(sign * v).toBeCloseTo(expected[k].quaternion[i], 6));
      });
    }
  });
});
