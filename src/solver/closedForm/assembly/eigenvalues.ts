// All real eigenvalues of the pencil, without vectors, by Francis's double-shift QR iteration.
import { Numbers, ROW_BYTES, WIDTH } from './algebra/arrays';
import { reduceToHessenberg } from './algebra/hessenberg';
import { setShift, writeResolvent } from './pencil';

const MAX_SWEEPS = 60;
/** Rounding can turn two close real eigenvalues into a complex pair as narrow as this. */
const NEARLY_REAL = 1e-9;

export const eigenvalues = changetype<Numbers>(memory.data(8 * WIDTH));
const resolvent = changetype<Numbers>(memory.data(WIDTH * ROW_BYTES, 64));
let count = 0;

/** Returns how many there are, or 0 if the iteration fails. `shift` must be none of them. */
export function findRealEigenvalues(shift: f64): i32 {
  setShift(shift);
  writeResolvent(resolvent);
  reduceToHessenberg(resolvent);
  count = 0;
  let sweeps = 0;
  for (let last = WIDTH - 1; last >= 0;) {
    let first = last;
    while (first > 0 && !splitsAt(first)) first--;
    if (first < last - 1) {
      if (++sweeps > MAX_SWEEPS) return 0;
      sweep(first, last, sweeps % 10 == 0);
      continue;
    }
    if (first == last) eigenvalues[count++] = at(last, last);
    else addBlock(first);
    last = first - 1;
    sweeps = 0;
  }
  for (let i = 0; i < count; i++) eigenvalues[i] = shift + 1 / eigenvalues[i];
  return count;
}

function at(row: i32, column: i32): f64 {
  return resolvent.row(row)[column];
}

function splitsAt(k: i32): bool {
  return abs(at(k, k - 1)) <= f64.EPSILON * (abs(at(k, k)) + abs(at(k - 1, k - 1)));
}

/** The eigenvalues of the 2×2 block at k, if they are real. */
function addBlock(k: i32): void {
  const middle = (at(k, k) + at(k + 1, k + 1)) / 2;
  const half = at(k, k) - middle;
  const discriminant = half * half + at(k, k + 1) * at(k + 1, k);
  const radius = sqrt(abs(discriminant));
  if (discriminant < 0 && radius > NEARLY_REAL * abs(middle)) return;
  eigenvalues[count++] = middle + radius;
  eigenvalues[count++] = middle - radius;
}

/** One step on rows and columns `first` to `last`, shifted by the last block's two eigenvalues. */
function sweep(first: i32, last: i32, stalled: bool): void {
  // Differences from a diagonal entry keep their digits when the eigenvalues cluster.
  const a = at(first, first) - at(last, last);
  const b = at(first, first) - at(last - 1, last - 1);
  const coupling = at(last, last - 1) * at(last - 1, last);
  const kick = stalled ? abs(at(last, last - 1)) + abs(at(last - 1, last - 2)) : 0;
  const below = at(first + 1, first);
  let x = (a - kick) * (b - kick) - coupling + at(first, first + 1) * below;
  let y = below * (a + b - 2 * kick + at(first + 1, first + 1) - at(first, first));
  let z = below * at(first + 2, first + 1);

  for (let k = first; k < last; k++) {
    // The last reflection has two rows. Its third has weight zero, and any other row serves.
    const third = k + 2 <= last ? k + 2 : k - 1;
    if (k > first) {
      x = at(k, k - 1);
      y = at(k + 1, k - 1);
      z = third > k ? at(third, k - 1) : 0;
    }
    const length = copysign(sqrt(x * x + y * y + z * z), x);
    if (length == 0) continue;
    if (k > first) {
      resolvent.row(k)[k - 1] = -length;
      resolvent.row(k + 1)[k - 1] = 0;
      if (third > k) resolvent.row(third)[k - 1] = 0;
    }
    reflect(k, third, first, last, (x + length) / length, y / (x + length), z / (x + length));
  }
}

/** Applies I − factor·(1, u, v)·(1, u, v)ᵀ to rows k, k + 1 and `third`, and to those columns. */
function reflect(k: i32, third: i32, first: i32, last: i32, factor: f64, u: f64, v: f64): void {
  const top = resolvent.row(k);
  const middle = resolvent.row(k + 1);
  const bottom = resolvent.row(third);
  for (let j = k; j <= last; j++) {
    const along = factor * (top[j] + u * middle[j] + v * bottom[j]);
    top[j] -= along;
    middle[j] -= along * u;
    bottom[j] -= along * v;
  }
  const end = min(k + 3, last);
  for (let i = first; i <= end; i++) {
    const row = resolvent.row(i);
    const along = factor * (row[k] + u * row[k + 1] + v * row[third]);
    row[k] -= along;
    row[k + 1] -= along * u;
    row[third] -= along * v;
  }
}
