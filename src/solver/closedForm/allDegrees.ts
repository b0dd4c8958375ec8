// The closed form as the paper writes it. Importing this file adds degrees 8 and 9 to the solver,
// and loads ml-matrix.
import { EigenvalueDecomposition, LuDecomposition, Matrix } from 'ml-matrix';
import type { Kernel } from './kernel.js';
import { eliminations, QR_SHIFT, type Elimination, type Root } from './pencil.js';
import type { Degree } from '../solution.js';
import { algorithm1 } from './reference/algorithm1.js';
import { eliminationMatrices } from './reference/eliminationMatrices.js';
import { Polynomial, VARIABLES, keyOf, power, type Monomial } from './reference/polynomial.js';

/** Rounding can turn two close real eigenvalues into a complex pair as narrow as this. */
const NEARLY_REAL = 1e-9;

eliminations.set(8, referenceElimination(8));
eliminations.set(9, referenceElimination(9));

/** Finds every eigenvector of the pencil. */
export function referenceElimination(degree: Degree): Elimination {
  return (kernel) => {
    const matrices = eliminationMatrices(quarticOf(kernel), degree);
    const pencil = algorithm1(matrices);
    if (!pencil) return undefined;

    // ml-matrix has no generalised eigenproblem, and Q1 may be near singular. The matrix
    // (Q0 − shift·Q1)⁻¹·Q1 has the same eigenvectors, with eigenvalues 1/(λ − shift).
    const { Q0, Q1, nullSpace } = pencil;
    const shifted = new LuDecomposition(Matrix.sub(Q0, Matrix.mul(Q1, QR_SHIFT)));
    if (shifted.isSingular()) return undefined;
    const eigen = new EigenvalueDecomposition(shifted.solve(Q1));
    const { realEigenvalues: real, imaginaryEigenvalues: imaginary, eigenvectorMatrix } = eigen;
    const lambdas = real.map((value) => QR_SHIFT + 1 / value);

    return {
      realEigenvalues: () =>
        lambdas.filter((_, k) => Math.abs(imaginary[k]) <= NEARLY_REAL * Math.abs(real[k])),
      rootAt: (lambda) => {
        const values = nullSpace.mmul(eigenvectorMatrix.getColumnVector(lambdas.indexOf(lambda)));
        return readRoot(values.to1DArray(), matrices.columns, degree);
      },
    };
  };
}

export function quarticOf({ quartic, run }: Kernel): Polynomial {
  const monomial = (index: number) => VARIABLES.map((k) => run.quarticExponent(index, k));
  return Polynomial.sum(Array.from(quartic, (value, i) => Polynomial.term(monomial(i), value)));
}

/** Reads q from the monomials q_k^(d−1)·q, with q_k its largest component: half turns have w = 0. */
function readRoot(values: number[], columns: Monomial[], degree: Degree): Root {
  const keys = columns.map(keyOf);
  const valueAt = (k: number, i: number) =>
    values[keys.indexOf(keyOf(power(k, degree - 1)) + keyOf(power(i, 1)))];
  const k = VARIABLES.reduce((a, b) => (Math.abs(valueAt(b, b)) > Math.abs(valueAt(a, a)) ? b : a));
  const direction = VARIABLES.map((i) => valueAt(k, i));
  const quaternion = direction.map((component) => component / Math.hypot(...direction));

  const factor = valueAt(k, k) / quaternion[k] ** degree;
  const misfits = columns.map(
    (monomial, j) => values[j] - monomial.reduce((m, n, i) => m * quaternion[i] ** n, factor),
  );
  return { quaternion, defect: Math.hypot(...misfits) / Math.hypot(...values) };
}
