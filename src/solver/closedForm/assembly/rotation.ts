// (r, 1) as quadratic forms in q.
//
// The kernel's q stands for R = TURN·R(q), with a fixed, generic TURN. The elimination needs that
// no two solutions have w = 0, and without the turn every symmetric scene would have three.
import { Numbers, dot, normalizeQuaternion } from './algebra/arrays';
import { QUADRATICS, evaluateQuadratics } from './algebra/monomials';
import { REDUCED_SIZE } from './translation';

// prettier-ignore
const UNTURNED = changetype<Numbers>(memory.data<f64>([
  // ww wx  wy  wz  xx  xy  xz  yy  yz  zz
  1,  0,  0,  0,  1,  0,  0, -1,  0, -1,
  0,  0,  0, -2,  0,  2,  0,  0,  0,  0,
  0,  0,  2,  0,  0,  0,  2,  0,  0,  0,
  0,  0,  0,  2,  0,  2,  0,  0,  0,  0,
  1,  0,  0,  0, -1,  0,  0,  1,  0, -1,
  0, -2,  0,  0,  0,  0,  0,  0,  2,  0,
  0,  0, -2,  0,  0,  0,  2,  0,  0,  0,
  0,  2,  0,  0,  0,  0,  0,  0,  2,  0,
  1,  0,  0,  0, -1,  0,  0, -1,  0,  1,
  1,  0,  0,  0,  1,  0,  0,  1,  0,  1,
], 16));

/** The q of no rotation at all, which is the inverse of TURN. */
export const identity = changetype<Numbers>(memory.data<f64>([0.7391, 0.4513, -0.3167, 0.3863]));
/** Row m holds the coefficient of the m-th quadratic monomial in each entry of (r, 1). */
export const rotationTerms = changetype<Numbers>(memory.data(8 * QUADRATICS * REDUCED_SIZE, 16));
const quadratics = changetype<Numbers>(memory.data(8 * QUADRATICS, 16));

/** Writes (r, 1) for a unit q. */
export function evaluateRotation(q: Numbers, entries: Numbers): void {
  evaluateQuadratics(q, quadratics);
  for (let entry = 0; entry < REDUCED_SIZE; entry++) {
    let sum: f64 = 0;
    for (let m = 0; m < QUADRATICS; m++) {
      sum += rotationTerms[m * REDUCED_SIZE + entry] * quadratics[m];
    }
    entries[entry] = sum;
  }
}

function tabulate(): void {
  normalizeQuaternion(identity);
  evaluateQuadratics(identity, quadratics);
  for (let m = 0; m < QUADRATICS; m++) {
    const terms = rotationTerms.from(m * REDUCED_SIZE);
    for (let entry = 0; entry < 9; entry++) {
      for (let k = 0; k < 3; k++) {
        const turn = dot(UNTURNED.from((3 * k + entry / 3) * QUADRATICS), quadratics, QUADRATICS);
        terms[entry] += turn * UNTURNED[(3 * k + (entry % 3)) * QUADRATICS + m];
      }
    }
    terms[9] = UNTURNED[9 * QUADRATICS + m];
  }
}

tabulate();
