// One eigenvector of the pencil by inverse iteration, and the quaternion that it holds.
import { Numbers, ROW_BYTES, WIDTH, dot, fillGeneric, normalizeQuaternion } from './algebra/arrays';
import { exponent, monomialOf, product } from './algebra/monomials';
import { basis, normalForms } from './normalForms';
import { applyResolvent, setShift } from './pencil';

const MAX_STEPS = 40;
const SETTLED = 1e-11;
/** Below this, steps that stop shrinking are rounding, or a second eigenvalue just as near. */
const STALLED = 1e-3;

const start = changetype<Numbers>(memory.data(ROW_BYTES, 16));
const vector = changetype<Numbers>(memory.data(ROW_BYTES, 16));
const next = changetype<Numbers>(memory.data(ROW_BYTES, 16));
const powers = changetype<Numbers>(memory.data(8 * 4 * 8));
fillGeneric(start, WIDTH);

/**
 * Writes the q of the eigenvalue nearest to `shift`. Returns its defect: how far the eigenvector is
 * from the monomials of that q. That is large if the eigenvalue is complex, repeated or inaccurate.
 */
export function findRootNear(shift: f64, q: Numbers): f64 {
  setShift(shift);
  const unsettled = iterate();
  return unsettled + readQuaternion(q);
}

/** Returns how much the last step changed the vector. */
function iterate(): f64 {
  vector.copy(start, WIDTH);
  let change = Infinity;
  for (let step = 0; step < MAX_STEPS; step++) {
    applyResolvent(vector, next);
    const factor = copysign(1 / sqrt(dot(next, next, WIDTH)), dot(next, vector, WIDTH));
    const before = change;
    change = 0;
    for (let i = 0; i < WIDTH; i++) {
      const entry = factor * next[i];
      change += abs(entry - vector[i]);
      vector[i] = entry;
    }
    if (change < SETTLED || (change < STALLED && change > 0.9 * before)) break;
  }
  return change;
}

/** The eigenvector's value for q_k⁶·q_i. */
function valueAt(k: i32, i: i32): f64 {
  const sixthPower = monomialOf(k == 1 ? 6 : 0, k == 2 ? 6 : 0, k == 3 ? 6 : 0);
  return dot(normalForms.row(product(i, sixthPower)), vector, WIDTH);
}

/** Reads q from q_k⁶·q for the largest q_k, which is at least a half for any rotation. */
function readQuaternion(q: Numbers): f64 {
  let k = 0;
  for (let i = 0; i < 4; i++) {
    q[i] = valueAt(i, i);
    if (abs(q[i]) > abs(q[k])) k = i;
  }
  const seventhPower = q[k];
  for (let i = 0; i < 4; i++) q[i] = valueAt(k, i);
  normalizeQuaternion(q);

  for (let i = 0; i < 4; i++) {
    powers[8 * i] = 1;
    for (let n = 1; n < 8; n++) powers[8 * i + n] = powers[8 * i + n - 1] * q[i];
  }
  const factor = powers[8 * k + 7] / seventhPower;
  let defect: f64 = 0;
  for (let place = 0; place < WIDTH; place++) {
    let expected: f64 = 1;
    for (let i = 0; i < 4; i++) expected *= powers[8 * i + exponent(basis[place], 7, i)];
    defect += abs(factor * vector[place] - expected);
  }
  return defect / abs(factor);
}
