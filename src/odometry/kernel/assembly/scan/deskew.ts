import { cross, dot, lastOf, plusTimes, POINT_BYTES, reserve, times, withLast } from '../simd';
import { MAX_POINTS } from './grid';

/** The sensor's motion τ seconds after mid-sweep is exp(a·τ + b·τ²): linear and angular a, then b. */
const sweep = reserve(64);
export const deskewed = reserve(MAX_POINTS * POINT_BYTES);

/** Sets the coefficient of τ (power 1) or of τ² (power 2). */
export function setSweepPath(
  power: i32,
  vx: f32,
  vy: f32,
  vz: f32,
  wx: f32,
  wy: f32,
  wz: f32,
): void {
  const at = sweep + (power - 1) * 32;
  v128.store(at, f32x4(vx, vy, vz, 0));
  v128.store(at, f32x4(wx, wy, wz, 0), 16);
}

/** Moves every `step`th point to where the sensor would have seen it from at mid-sweep. */
export function deskew(points: usize, count: i32, step: i32): i32 {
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
  let written = 0;
  for (let i = 0; i < count; i += step) {
    v128.store(deskewed + written++ * POINT_BYTES, v128.load(points + i * POINT_BYTES));
  }
  return written;
}
