// Linear combinations of rows, where most of the arithmetic is. Terms are listed first and summed
// in registers afterwards, so that each number is loaded once and no partial sum is stored.
import { Numbers, ROW_BYTES } from './arrays';

const TERM_BYTES = 16;
const MAX_TERMS = 128;
const terms = memory.data(MAX_TERMS * TERM_BYTES, 16);

@unmanaged
export class RowSum {
  /** An empty sum. There is one list of terms, so one sum is built at a time. */
  @inline
  static empty(): RowSum {
    return changetype<RowSum>(terms);
  }

  @inline
  plus(factor: f64, row: Numbers): RowSum {
    store<f64>(changetype<usize>(this), factor);
    store<usize>(changetype<usize>(this), changetype<usize>(row), 8);
    return changetype<RowSum>(changetype<usize>(this) + TERM_BYTES);
  }

  /** Has no branch to mispredict. */
  @inline
  plusIf(wanted: i32, factor: f64, row: Numbers): RowSum {
    this.plus(factor, row);
    return changetype<RowSum>(changetype<usize>(this) + wanted * TERM_BYTES);
  }

  /** `target` may be one of the terms. */
  @inline
  writeTo(target: Numbers): void {
    sumHalfRows(changetype<usize>(this), changetype<usize>(target), 0);
    sumHalfRows(changetype<usize>(this), changetype<usize>(target), ROW_BYTES / 2);
  }
}

/** Half a row is ten vectors, and x86-64 has registers for no more. */
function sumHalfRows(end: usize, target: usize, start: usize): void {
  const zero = f64x2.splat(0);
  // prettier-ignore
  let s0 = zero, s1 = zero, s2 = zero, s3 = zero, s4 = zero,
      s5 = zero, s6 = zero, s7 = zero, s8 = zero, s9 = zero;
  for (let term = terms; term < end; term += TERM_BYTES) {
    const factor = v128.load64_splat(term);
    const row = load<usize>(term, 8) + start;
    s0 = f64x2.add(s0, f64x2.mul(factor, v128.load(row, 0)));
    s1 = f64x2.add(s1, f64x2.mul(factor, v128.load(row, 16)));
    s2 = f64x2.add(s2, f64x2.mul(factor, v128.load(row, 32)));
    s3 = f64x2.add(s3, f64x2.mul(factor, v128.load(row, 48)));
    s4 = f64x2.add(s4, f64x2.mul(factor, v128.load(row, 64)));
    s5 = f64x2.add(s5, f64x2.mul(factor, v128.load(row, 80)));
    s6 = f64x2.add(s6, f64x2.mul(factor, v128.load(row, 96)));
    s7 = f64x2.add(s7, f64x2.mul(factor, v128.load(row, 112)));
    s8 = f64x2.add(s8, f64x2.mul(factor, v128.load(row, 128)));
    s9 = f64x2.add(s9, f64x2.mul(factor, v128.load(row, 144)));
  }
  const half = target + start;
  v128.store(half, s0, 0);
  v128.store(half, s1, 16);
  v128.store(half, s2, 32);
  v128.store(half, s3, 48);
  v128.store(half, s4, 64);
  v128.store(half, s5, 80);
  v128.store(half, s6, 96);
  v128.store(half, s7, 112);
  v128.store(half, s8, 128);
  v128.store(half, s9, 144);
}
