// Eliminates t from the cost over (r, 1, t), and recovers it once the rotation is known.
import { Indices, Numbers, dot } from './algebra/arrays';

/** Where 1 and t stand in (r, 1, t), after the nine entries of R. */
export const CONSTANT_INDEX = 9;
export const TRANSLATION_INDEX = CONSTANT_INDEX + 1;
export const COST_SIZE = TRANSLATION_INDEX + 3;
/** The size of (r, 1). */
export const REDUCED_SIZE = TRANSLATION_INDEX;
/** A pivot this far below the first is rounding: the data leave that direction free. */
const NEGLIGIBLE = 1e-12;

/** In: the cost. After `eliminateTranslation`, its leading block is the cost at the best t. */
export const cost = changetype<Numbers>(memory.data(8 * COST_SIZE * COST_SIZE, 16));
const order = changetype<Indices>(memory.data(3));
let rank = 0;

function costRow(index: i32): Numbers {
  return cost.from(index * COST_SIZE);
}

/** A Schur complement, one pivot at a time so that a singular block does no harm. */
export function eliminateTranslation(): void {
  for (let k = 0; k < 3; k++) order[k] = REDUCED_SIZE + k;
  let first: f64 = 0;
  for (rank = 0; rank < 3; rank++) {
    for (let k = rank + 1; k < 3; k++) {
      if (costRow(order[k])[order[k]] > costRow(order[rank])[order[rank]]) order.swap(k, rank);
    }
    const pivot = order[rank];
    const pivotRow = costRow(pivot);
    const size = pivotRow[pivot];
    if (rank == 0) first = size;
    if (!(size > NEGLIGIBLE * first)) break;

    for (let j = 0; j < COST_SIZE; j++) pivotRow[j] /= size;
    for (let i = 0; i < COST_SIZE; i++) {
      if (i == pivot) continue;
      const row = costRow(i);
      const factor = row[pivot];
      for (let j = 0; j < COST_SIZE; j++) row[j] -= factor * pivotRow[j];
    }
  }
}

export function translationRank(): i32 {
  return rank;
}

/** Completes (r, 1) to (r, 1, t). Components of t that had no pivot are zero. */
export function recoverTranslation(pose: Numbers): void {
  for (let k = 0; k < 3; k++) {
    pose[order[k]] = k < rank ? -dot(costRow(order[k]), pose, REDUCED_SIZE) : 0;
  }
}
