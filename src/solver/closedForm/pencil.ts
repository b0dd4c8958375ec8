import type { Kernel } from './kernel.js';
import type { Degree } from '../solution.js';

/** A pivot of F below this means that the critical points are not finite in number. */
export const LEAST_PIVOT = 1e-10;
/** An eigenvector farther than this from the monomials of its quaternion is not trusted. */
export const LARGEST_DEFECT = 1e-6;
/** Any number serves that is no eigenvalue, and the quartic's values lie around zero. */
export const QR_SHIFT = -3.1;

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
 * Degrees 8 and 9 are added by importing allDegrees.ts, as the package's entry point does.
 * They need ml-matrix, which takes as long to load as several scans take to register.
 */
export const eliminations = new Map<Degree, Elimination>([[7, eliminateInKernel]]);
