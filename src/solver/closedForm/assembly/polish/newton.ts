// Newton steps on the sphere, which polish a root of the closed form on the unperturbed quartic.
import { Numbers, dot } from '../algebra/arrays';
import { evaluate, expandAt, move, slope, solveDamped } from './localModel';

/** The rounding in p and its slope, whose coefficients are at most one. */
const ROUNDING = 1e-15;
/** After an undamped step this short, the next would be lost in rounding. */
const LAST_STEP = 1e-10;
const LONGEST_STEP = 0.5;
const LEAST_DAMPING = 1e-14;

const step = changetype<Numbers>(memory.data(8 * 4, 16));
const trial = changetype<Numbers>(memory.data(8 * 4, 16));

/** Goes downhill to a minimum. One step is the rule; a perturbed root in a valley takes many. */
export function descend(q: Numbers): void {
  let damping = LEAST_DAMPING;
  for (let round = 0; round < 1000; round++) {
    const value = expandAt(q);
    const steepness = sqrt(dot(slope, slope, 4));
    if (!(steepness > ROUNDING)) return;
    for (; damping < 1e3; damping = max(4 * damping, steepness)) {
      if (!solveDamped(damping, slope, step)) continue;
      const length = sqrt(dot(step, step, 4));
      move(trial, 1, q, -min(1, LONGEST_STEP / length), step);
      if (length < LAST_STEP) return q.copy(trial, 4);
      if (evaluate(trial) <= value + ROUNDING) break;
    }
    q.copy(trial, 4);
    damping = max(damping / 16, LEAST_DAMPING);
  }
}

/** Goes to the critical point nearby, of whatever kind. Returns false if there is none. */
export function settle(q: Numbers): bool {
  for (let round = 0; round < 50; round++) {
    expandAt(q);
    const steepness = sqrt(dot(slope, slope, 4));
    if (steepness <= 4 * ROUNDING) return true;
    solveDamped(LEAST_DAMPING, slope, step);
    const length = sqrt(dot(step, step, 4));
    move(q, 1, q, -min(1, LONGEST_STEP / length), step);
    if (length < LAST_STEP) return true;
  }
  return false;
}
