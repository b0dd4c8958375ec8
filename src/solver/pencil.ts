import type { Kernel } from './kernel.js';
import type { Degree } from './solution.js';

/** A pivot of F below this means that the critical points are not finite in number. */
export const LEAST_PIVOT = 1e-10;
/** An eigenvector farther than this from the monomials of its quaternion is not trusted. */
export const LARGEST_DEFECT = 1e-6;
/** A defect that leaves the rotation right to about 1e-7°. */
const SMALL_DEFECT = 3e-9;
/** No better elimination brings a defect above this down far enough. */
const HOPELESS_DEFECT = 1e-4;
/** Any number serves that is no eigenvalue, and the quartic's values lie around zero. */
export const QR_SHIFT = -3.1;
/** Keeps inverse iteration from favouring one of two equal eigenvalues by their rounding. */
const SHIFT_MARGIN = 1e-7;

export interface Root {
  quaternion: number[];
  /** How far the eigenvector is from the monomials of the quaternion, relative to its length. */
  defect: number;
}

/** The 40×40 pencil whose eigenvalues are the quartic's values at its critical points. */
export interface Pencil {
  realEigenvalues(): number[];
  rootAt(eigenvalue: number): Root;
}

/** Builds the pencil of the kernel's quartic; or none, if F has lost rank. */
export type Elimination = (kernel: Kernel) => Pencil | undefined;

function eliminateInKernel({ run, eigenvalues, root }: Kernel): Pencil | undefined {
  if (!(run.buildPencil() > LEAST_PIVOT)) return undefined;
  return {
    realEigenvalues: () => Array.from(eigenvalues.subarray(0, run.findRealEigenvalues(QR_SHIFT))),
    rootAt: (eigenvalue) => ({ defect: run.findRoot(eigenvalue), quaternion: Array.from(root) }),
  };
}

/**
 * Leaves the global minimum in the kernel's root, from one eigenvector and no other eigenvalue.
 * Each real root's λ is its cost, and no cost is negative: so if the eigenvalue nearest to zero
 * cost belongs to a real root, that root is the least. Returns false if it is complex or not alone.
 */
export function findLeastRoot({ run, root }: Kernel): boolean {
  let best = { defect: Infinity, quaternion: [0] };
  // The elimination favours one variable. In the odd case where w is a poor choice, another serves.
  for (let favoured = 0; favoured < 4; favoured++) {
    run.prepare(0, favoured);
    if (!(run.buildPencil() > LEAST_PIVOT)) break;
    const defect = run.findRoot(run.lowestEigenvalue() - SHIFT_MARGIN);
    if (defect < SMALL_DEFECT) return true;
    if (defect < best.defect) best = { defect, quaternion: Array.from(root) };
    if (!(best.defect < HOPELESS_DEFECT)) break;
  }
  root.set(best.quaternion);
  return best.defect < LARGEST_DEFECT;
}

/**
 * Degrees 8 and 9 are added by importing allDegrees.ts, as the package's entry point does.
 * They need ml-matrix, which takes as long to load as several scans take to register.
 */
export const eliminations = new Map<Degree, Elimination>([[7, eliminateInKernel]]);
