import type { Kernel } from './kernel.js';
import { LARGEST_DEFECT, LEAST_PIVOT } from './pencil.js';

/** Keeps inverse iteration from favouring one of two equal eigenvalues by their rounding. */
const SHIFT_MARGIN = 1e-7;
/** With no polish to follow, this defect leaves the rotation right to about 1e-7°. */
const UNPOLISHED_DEFECT = 3e-9;
/** Eliminating in another order does not rescue a defect above this. */
const HOPELESS_DEFECT = 1e-5;
/** Enough to restore the rank of F. */
const PERTURBATION = 2e-3;
/** A minimum is isolated if all else is higher by this, which the perturbation cannot undo. */
const ISOLATION = 10 * PERTURBATION;

/**
 * Leaves the global minimum in the kernel's root, from one eigenvector and no other eigenvalue.
 * Each real root's λ is its cost, and no cost is negative: so if the eigenvalue nearest to zero
 * cost belongs to a real root, that root is the least. Returns false if it is complex or not alone.
 */
export function findLeastRoot(kernel: Kernel, polish: boolean): boolean {
  const found = findUnperturbed(kernel, polish ? LARGEST_DEFECT : UNPOLISHED_DEFECT);
  if (!polish) return found;
  if (!found) return findIsolated(kernel);
  kernel.run.descendRoot();
  return true;
}

/** The elimination favours one variable. In the odd case where w is a poor choice, another serves. */
function findUnperturbed(kernel: Kernel, goodEnough: number): boolean {
  let least = HOPELESS_DEFECT;
  let best: number[] = [];
  for (let favoured = 0; favoured < 4; favoured++) {
    const defect = findNearest(kernel, 0, favoured, SHIFT_MARGIN);
    if (defect < goodEnough) return true;
    if (defect < least) [least, best] = [defect, Array.from(kernel.root)];
    if (best.length === 0) return false;
  }
  kernel.root.set(best);
  return least < LARGEST_DEFECT;
}

/**
 * Points alone, or planes and a stiff prior, make F singular although their minimum is sharp.
 * With the shift this far down, the iteration settles only on an eigenvalue far below the others.
 */
function findIsolated(kernel: Kernel): boolean {
  if (!(findNearest(kernel, PERTURBATION, 0, ISOLATION) < PERTURBATION / 100)) return false;
  kernel.run.descendRoot();
  return Boolean(kernel.run.curvesBy(ISOLATION));
}

/** Returns the root's defect. */
function findNearest({ run }: Kernel, size: number, favoured: number, margin: number): number {
  run.prepare(size, favoured);
  return run.buildPencil() > LEAST_PIVOT ? run.findRoot(run.lowestEigenvalue() - margin) : Infinity;
}
