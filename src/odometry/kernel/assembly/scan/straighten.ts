// Deskewing along a path that an IMU recorded. It comes before thinning if the sensor looks in one
// direction several times a sweep, because in a fast turn a cell then sees different surfaces.
import { combine, lastOf, plusTimes, POINT_BYTES, reserve, withLast } from '../simd';

export const MAX_KNOTS: i32 = 129;
/** A knot is a pose by columns: three of the rotation and the translation, of four floats each. */
export const KNOT_FLOATS: i32 = 16;
const KNOT_BYTES = KNOT_FLOATS * 4;
export const knots = reserve(MAX_KNOTS * KNOT_BYTES);

/** 0 leaves the points as they are. */
export let knotCount: i32 = 0;
let firstTime: f32 = 0;
let knotsPerSecond: f32 = 0;

/** The knots lie evenly in time, from `first` to `last`. */
export function useKnots(count: i32, first: f32, last: f32): void {
  knotCount = count;
  firstTime = first;
  knotsPerSecond = <f32>(count - 1) / (last - first);
}

/** Moves a point by the pose at its time. */
function straighten(point: v128): v128 {
  const time = lastOf(point);
  const place = (time - firstTime) * knotsPerSecond;
  const index = max(0, min(<i32>place, knotCount - 2));
  const knot = knots + index * KNOT_BYTES;
  const before = f32x4.add(combine(knot, point), v128.load(knot, 48));
  const after = f32x4.add(combine(knot + KNOT_BYTES, point), v128.load(knot + KNOT_BYTES, 48));
  return withLast(plusTimes(before, f32x4.sub(after, before), place - <f32>index), time);
}

export function straightenAll(points: usize, count: i32): void {
  for (let at = points; at < points + count * POINT_BYTES; at += POINT_BYTES) {
    v128.store(at, straighten(v128.load(at)));
  }
}
