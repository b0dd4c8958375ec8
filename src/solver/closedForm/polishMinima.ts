import type { Kernel } from './kernel.js';

/** Around a great circle the quartic has at most two minima, and these starts reach the other. */
const VALLEY_ANGLES = [1, 2, 3].map((k) => (k * Math.PI) / 4);
const MAX_ROUNDS = 5;
/** Unit quaternions whose product is this near to ±1 are one minimum. */
const SAME_MINIMUM = 1e-10;

interface Minimum {
  quaternion: number[];
  cost: number;
}

/**
 * Takes the roots of perturbed quartics downhill on the true one. A perturbation drowns whatever
 * is shallower than itself, so the best minimum's valley is then searched for a deeper one.
 */
export function polishMinima(kernel: Kernel, roots: number[][]): number[][] {
  const minima = roots.map((root) => descendFrom(kernel, root));
  for (let round = 0, searched = Infinity; round < MAX_ROUNDS; round++) {
    const best = minima.reduce((a, b) => (b.cost < a.cost ? b : a));
    if (!(best.cost < searched - kernel.run.costResolution())) break;
    searched = best.cost;
    minima.push(...searchValley(kernel, best));
  }
  return minima.map(({ quaternion }) => quaternion);
}

/** Likewise for the local minima, each of which may have a valley of its own. */
export function minimaOfEveryValley(kernel: Kernel, roots: number[][]): number[][] {
  const minima = distinct(roots.map((root) => descendFrom(kernel, root)));
  const further = minima.flatMap((minimum) => searchValley(kernel, minimum));
  return distinct([...minima, ...further]).map(({ quaternion }) => quaternion);
}

function searchValley(kernel: Kernel, { quaternion }: Minimum): Minimum[] {
  return VALLEY_ANGLES.map((angle) => {
    kernel.root.set(quaternion);
    kernel.run.turnRoot(Math.cos(angle), Math.sin(angle));
    return descendFrom(kernel, kernel.root);
  });
}

function descendFrom({ run, root }: Kernel, start: ArrayLike<number>): Minimum {
  root.set(start);
  run.descendRoot();
  run.slideRoot();
  return { quaternion: Array.from(root), cost: run.writePose() };
}

function distinct(minima: Minimum[]): Minimum[] {
  const same = ({ quaternion: p }: Minimum, { quaternion: q }: Minimum) =>
    1 - Math.abs(p[0] * q[0] + p[1] * q[1] + p[2] * q[2] + p[3] * q[3]) < SAME_MINIMUM;
  return minima.filter((a, i) => minima.findIndex((b) => same(a, b)) === i);
}
