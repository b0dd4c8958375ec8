import { cross, dot, lastOf, plusTimes, POINT_BYTES, reserve, times, withLast } from './simd';
import { MAX_POINTS } from './thin';

/** The sensor's motion τ seconds after mid-sweep is exp(a·τ + b·τ²): linear and angular a, then b. */
export const sweep = reserve(64);
export const deskewed = reserve(MAX_POINTS * POINT_BYTES);
/** Deskewed point i is the source's point i·deskewedStep. */
export let deskewedStep: i32 = 1;

/** Moves every `step`th point to where the sensor would have seen it from at mid-sweep. */
export function deskew(points: usize, count: i32, step: i32): i32 {
  deskewedStep = step;
  let written = 0;
  for (let i = 0; i < count; i += step) {
    const point = v128.load(points + i * POINT_BYTES);
    const time = lastOf(point);
    const shift = times(plusTimes(v128.load(sweep), v128.load(sweep, 32), time), time);
    const turn = times(plusTimes(v128.load(sweep, 16), v128.load(sweep, 48), time), time);
    // exp(ξ)·p = p + V·(φ × p + ρ), with V's two coefficients as series in the squared angle.
    const squared = dot(turn, turn);
    const tangent = f32x4.add(cross(turn, point), shift);
    const once = cross(turn, tangent);
    let moved = plusTimes(f32x4.add(point, tangent), once, 0.5 - squared * <f32>(1.0 / 24));
    moved = plusTimes(moved, cross(turn, once), <f32>(1.0 / 6) - squared * <f32>(1.0 / 120));
    v128.store(deskewed + written++ * POINT_BYTES, withLast(moved, time));
  }
  return written;
}

/** What `deskew` does for a sensor at rest. */
export function copyPoints(points: usize, count: i32, step: i32): i32 {
  deskewedStep = step;
  let written = 0;
  for (let i = 0; i < count; i += step) {
    v128.store(deskewed + written++ * POINT_BYTES, v128.load(points + i * POINT_BYTES));
  }
  return written;
}

/** Packs the deskewed points in place, as x, y, z. */
export function dropTimes(count: i32): void {
  for (let i = 1; i < count; i++)
    v128.store(deskewed + i * 12, v128.load(deskewed + i * POINT_BYTES));
}
