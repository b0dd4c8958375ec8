import type { Kernel } from './kernel.js';
import { LARGEST_DEFECT, type Elimination } from './pencil.js';

/**
 * Symmetric scenes have repeated eigenvalues, and degenerate ones infinitely many roots. A generic
 * quartic, added at the least of these sizes that works, separates them.
 */
const PERTURBATIONS = [0, 1e-5, 1e-3, 1e-2, 1e-1];
/** The most that a quartic with 35 coefficients up to one reaches on the unit sphere. */
const LARGEST_VALUE = 35 / 16;
/** A smooth function on the rotations has at least this many critical points. */
const FEWEST_ROOTS = 4;

export interface Attempt {
  quaternions: number[][];
  /** Roughly how far they are from the unperturbed roots. */
  error: number;
}

/**
 * The real roots of the closed form, from each perturbation up to the first that gives accurate
 * ones. `least` keeps those that may be the global minimum, and spares the other eigenvectors.
 */
export function findRoots(
  kernel: Kernel,
  eliminate: Elimination,
  wanted: 'least' | 'all',
): Attempt[] {
  const attempts: Attempt[] = [];
  const lowest = kernel.run.lowestEigenvalue();
  for (const size of PERTURBATIONS) {
    kernel.run.prepare(size, 0);
    const pencil = eliminate(kernel);
    if (!pencil) continue;
    const slack = 2 * LARGEST_VALUE * Math.max(size, PERTURBATIONS[1]);
    // Roots near qᵀq = 0 have huge eigenvalues, which rounding can make real.
    const eigenvalues = pencil
      .realEigenvalues()
      .filter((eigenvalue) => eigenvalue >= lowest - slack && eigenvalue <= LARGEST_VALUE + slack);
    const limit = Math.min(...eigenvalues) + slack;
    const roots = eigenvalues
      .filter((eigenvalue) => wanted === 'all' || eigenvalue <= limit)
      .map((eigenvalue) => pencil.rootAt(eigenvalue));

    const quaternions = roots.filter((root) => root.defect < Infinity).map((r) => r.quaternion);
    const complete = eigenvalues.length >= FEWEST_ROOTS && quaternions.length === roots.length;
    const defect = complete ? Math.max(...roots.map((root) => root.defect)) : 1;
    if (quaternions.length > 0) attempts.push({ quaternions, error: size + defect });
    // A perturbed root is only a start for the polish, and need be no closer than it is moved.
    if (defect < Math.max(LARGEST_DEFECT, size / 10)) break;
  }
  return attempts;
}
