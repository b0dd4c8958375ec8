// A point is four float32 lanes: x, y, z and its time.

export const POINT_BYTES: usize = 16;

/** Memory that starts on a pair of cache lines. Pages that are never touched cost nothing. */
export function reserve(bytes: usize): usize {
  return (heap.alloc(bytes + 127) + 127) & ~127;
}

const sink = reserve(4);

/**
 * WebAssembly has no prefetch. A loop of loads with no branch does the same, since the processor
 * overlaps their cache misses; storing their result keeps the compiler from removing them.
 */
export function keepLoads(touched: i32): void {
  store<i32>(sink, touched);
}

export function times(a: v128, factor: f32): v128 {
  return f32x4.mul(a, f32x4.splat(factor));
}

export function plusTimes(a: v128, b: v128, factor: f32): v128 {
  return f32x4.add(a, f32x4.mul(b, f32x4.splat(factor)));
}

export function yzx(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 1, 2, 0, 3);
}

/** x, y, z from `a`, and `last` in the fourth lane. */
export function withLast(a: v128, last: f32): v128 {
  return f32x4.replace_lane(a, 3, last);
}

export function lastOf(a: v128): f32 {
  return f32x4.extract_lane(a, 3);
}

/** WebAssembly's own maximum is a series of branches. */
export function atLeastZero(value: f32): f32 {
  return f32x4.extract_lane(f32x4.pmax(f32x4.splat(0), f32x4.splat(value)), 0);
}

export function dot(a: v128, b: v128): f32 {
  const product = f32x4.mul(a, b);
  return (
    f32x4.extract_lane(product, 0) + f32x4.extract_lane(product, 1) + f32x4.extract_lane(product, 2)
  );
}

export function cross(a: v128, b: v128): v128 {
  return yzx(f32x4.sub(f32x4.mul(a, yzx(b)), f32x4.mul(yzx(a), b)));
}

/** The three vectors at `matrix`, weighted by x, y and z of `a`, and summed. */
export function combine(matrix: usize, a: v128): v128 {
  const x = f32x4.mul(v128.load(matrix), v128.shuffle<f32>(a, a, 0, 0, 0, 0));
  const y = f32x4.mul(v128.load(matrix, 16), v128.shuffle<f32>(a, a, 1, 1, 1, 1));
  const z = f32x4.mul(v128.load(matrix, 32), v128.shuffle<f32>(a, a, 2, 2, 2, 2));
  return f32x4.add(f32x4.add(x, y), z);
}

/** One coordinate of the four points at `four`. */
export function xOfFour(four: usize): v128 {
  return v128.shuffle<f64>(xyOfTwo(four), xyOfTwo(four + 2 * POINT_BYTES), 0, 2);
}

export function yOfFour(four: usize): v128 {
  return v128.shuffle<f64>(xyOfTwo(four), xyOfTwo(four + 2 * POINT_BYTES), 1, 3);
}

export function zOfFour(four: usize): v128 {
  return v128.shuffle<f64>(zOfTwo(four), zOfTwo(four + 2 * POINT_BYTES), 0, 2);
}

function xyOfTwo(two: usize): v128 {
  return v128.shuffle<f32>(v128.load(two), v128.load(two, POINT_BYTES), 0, 4, 1, 5);
}

function zOfTwo(two: usize): v128 {
  return v128.shuffle<f32>(v128.load(two), v128.load(two, POINT_BYTES), 2, 6, 3, 7);
}

/** Whole floats under 2²² as integers: adding 1.5·2²³ leaves them in the mantissa. */
export function toIntegers(whole: v128): v128 {
  const shift = f32x4.splat(12582912);
  return i32x4.sub(f32x4.add(whole, shift), shift);
}

export function sameCell(a: v128, b: v128): bool {
  return (i32x4.bitmask(i32x4.eq(a, b)) & 7) == 7;
}

export function hashCell(cell: v128, bits: u32): usize {
  const mixed = i32x4.mul(cell, i32x4(0x2545f491, 0x4f1bbcdd, 0x6c8e9cf5, 0));
  const sum = i32x4.extract_lane(mixed, 0) + i32x4.extract_lane(mixed, 1);
  return (<u32>(sum + i32x4.extract_lane(mixed, 2))) >> (32 - bits);
}
