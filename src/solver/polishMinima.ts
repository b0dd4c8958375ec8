import type { Kernel } from './kernel.js';

/** Around a great circle the quartic has at most two minima, and these starts reach the other. */
const VALLEY_ANGLES = [1, 2, 3].map((k) => (k * Math.PI) / 4);
const MAX_ROUNDS = 5;

/**
 * Takes the roots of perturbed quartics downhill on the true one. A perturbation drowns whatever
 * is shallower than itself, so the best minimum's valley is then searched for a deeper one.
 */
export function polishMinima({ run, root }: Kernel, roots: number[][]): number[][] {
  const descend = () => {
    run.descendRoot();
    run.slideRoot();
    return { quaternion: Array.from(root), cost: run.writePose() };
  };
  const minima = roots.map((quaternion) => {
    root.set(quaternion);
    return descend();
  });

  for (let round = 0, searched = Infinity; round < MAX_ROUNDS; round++) {
    const best = minima.reduce((a, b) => (b.cost < a.cost ? b : a));
    if (!(best.cost < searched - run.costResolution())) break;
    searched = best.cost;
    for (const angle of VALLEY_ANGLES) {
      root.set(best.quaternion);
      run.turnRoot(Math.cos(angle), Math.sin(angle));
      minima.push(descend());
    }
  }
  return minima.map((minimum) => minimum.quaternion);
}
