// Views of static memory. Every size is known in advance, so nothing is allocated or checked.

/** The number of solutions, and so the width of every matrix. */
export const WIDTH = 40;
export const ROW_BYTES = WIDTH * 8;

@unmanaged
export class Numbers {
  @inline
  @operator('[]')
  get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + (index << 3));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + (index << 3), value);
  }

  /** A number's sign, exponent and first 20 binary digits. */
  @inline
  highBits(index: i32): u32 {
    return load<u32>(changetype<usize>(this) + (index << 3), 4);
  }

  @inline
  isNonzero(index: i32): i32 {
    return i32(this.highBits(index) << 1 != 0);
  }

  /** The numbers at `index` and `index + 1`. */
  @inline
  pair(index: i32): v128 {
    return v128.load(changetype<usize>(this) + (index << 3));
  }

  @inline
  setPair(index: i32, value: v128): void {
    v128.store(changetype<usize>(this) + (index << 3), value);
  }

  @inline
  from(index: i32): Numbers {
    return changetype<Numbers>(changetype<usize>(this) + (index << 3));
  }

  /** These numbers as a matrix of WIDTH columns. */
  @inline
  row(index: i32): Numbers {
    return this.from(index * WIDTH);
  }

  @inline
  swap(first: i32, second: i32): void {
    const held = this[first];
    this[first] = this[second];
    this[second] = held;
  }

  @inline
  clear(count: i32): void {
    memory.fill(changetype<usize>(this), 0, count << 3);
  }

  /** Rows are too short for `memory.fill`, which calls out of the module. */
  @inline
  clearRow(): void {
    const zero = f64x2.splat(0);
    const start = changetype<usize>(this);
    for (let at = start; at < start + ROW_BYTES; at += 64) {
      v128.store(at, zero, 0);
      v128.store(at, zero, 16);
      v128.store(at, zero, 32);
      v128.store(at, zero, 48);
    }
  }

  @inline
  copy(source: Numbers, count: i32): void {
    for (let i = 0; i < count; i++) this[i] = source[i];
  }
}

/** Small whole numbers: indices and exponents. */
@unmanaged
export class Indices {
  @inline
  @operator('[]')
  get(index: i32): i32 {
    return load<i8>(changetype<usize>(this) + index);
  }

  @inline
  @operator('[]=')
  set(index: i32, value: i32): void {
    store<i8>(changetype<usize>(this) + index, value);
  }

  @inline
  swap(first: i32, second: i32): void {
    const held = this[first];
    this[first] = this[second];
    this[second] = held;
  }
}

/** The dot product of two vectors of even length. */
export function dot(a: Numbers, b: Numbers, length: i32): f64 {
  let sum = f64x2.splat(0);
  for (let i = 0; i < length; i += 2) sum = f64x2.add(sum, f64x2.mul(a.pair(i), b.pair(i)));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

export function normalizeQuaternion(q: Numbers): void {
  const factor = 1 / sqrt(dot(q, q, 4));
  for (let i = 0; i < 4; i++) q[i] *= factor;
}

/** Fills with fixed numbers in [−1, 1) that have no pattern for a problem to line up with. */
export function fillGeneric(target: Numbers, count: i32): void {
  let state: u32 = 2463534242;
  for (let i = 0; i < count; i++) {
    state = state * 1664525 + 1013904223;
    target[i] = f64(i32(state)) / 2147483648;
  }
}
