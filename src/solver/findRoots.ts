import type { Kernel } from './kernel.js';
import { LARGEST_DEFECT, type Elimination } from './pencil.js';

/**
 * Symmetric scenes have repeated eigenvalues, and degenerate ones infinitely many roots. A generic
 * quartic, added at the least of these sizes that works, separates them.
 */
const PERTURBATIONS = [0, 1e-5, 1e-2, 1e-1];
/** The most that a quartic with 35 coefficients up to one reaches on the unit sphere. */
const LARGEST_VALUE = 35 / 16;
/** A smooth function on the rotations has at least this many critical points. */
const FEWEST_ROOTS = 4;

/**
 * The real roots of the closed form, as one list for each attempt; the last is the best.
 * `least` keeps those that may be the global minimum, and spares the other eigenvectors.
 */
export function findRoots(
  kernel: Kernel,
  eliminate: Elimination,
  wanted: 'least' | 'all',
): number[][][] {
  const attempts: number[][][] = [];
  for (const size of PERTURBATIONS) {
    kernel.run.perturb(size);
    const pencil = eliminate(kernel);
    if (!pencil) continue;
    const slack = 2 * LARGEST_VALUE * Math.max(size, PERTURBATIONS[1]);
    // Roots near qᵀq = 0 have huge eigenvalues, which rounding can make real.
    const eigenvalues = pencil
      .realEigenvalues()
      .filter((eigenvalue) => Math.abs(eigenvalue) <= LARGEST_VALUE + slack);
    const limit = Math.min(...eigenvalues) + slack;
    const roots = eigenvalues
      .filter((eigenvalue) => wanted === 'all' || eigenvalue <= limit)
      .map((eigenvalue) => pencil.rootAt(eigenvalue));

    attempts.push(roots.filter((root) => root.defect < Infinity).map((root) => root.quaternion));
    const accurate = roots.every((root) => root.defect < LARGEST_DEFECT);
    if (accurate && eigenvalues.length >= FEWEST_ROOTS) break;
  }
  return attempts;
}
