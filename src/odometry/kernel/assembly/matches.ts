// The matches of the current pose, each a point and a plane in the sensor's frame.
import { cross, dot, lastOf, plusTimes, reserve, withLast, yzx } from './simd';
import { MAX_POINTS } from './thin';

@unmanaged
export class Match {
  point: v128;
  /** The unit normal, and the point's signed distance from the plane. */
  plane: v128;
  /** Tukey's weight, from 0 to 1. */
  trust: f32;
  /** Tukey's weight over the plane's variance. */
  weight: f32;
}

const MATCH_BYTES: usize = 48;
const matches = reserve(MAX_POINTS * MATCH_BYTES);
export let matchCount: i32 = 0;
/** Points that had a plane near them, within Tukey's width or not. */
export let candidateCount: i32 = 0;

export function matchAt(index: i32): Match {
  return changetype<Match>(matches + index * MATCH_BYTES);
}

export function clearMatches(): void {
  matchCount = 0;
  candidateCount = 0;
}

export function keepMatch(point: v128, plane: v128, weight: f32, width: f32): void {
  candidateCount++;
  const ratio = lastOf(plane) / width;
  const nearness: f32 = 1 - ratio * ratio;
  const match = matchAt(matchCount);
  match.point = point;
  match.plane = plane;
  match.trust = nearness * nearness;
  match.weight = nearness * nearness * weight;
  matchCount += <i32>(nearness > 0);
}

/** For a match found outside this module. `point` is its address. */
export function addMatch(
  point: usize,
  x: f32,
  y: f32,
  z: f32,
  distance: f32,
  weight: f32,
  width: f32,
): void {
  keepMatch(v128.load(point), f32x4(x, y, z, distance), weight, width);
}

/** The determinant of Σ trust·n·nᵀ + floor·I. */
export function normalVolume(floor: f64): f64 {
  let squares = f32x4.splat(0);
  let products = f32x4.splat(0);
  for (let i = 0; i < matchCount; i++) {
    const match = matchAt(i);
    const normal = withLast(match.plane, 0);
    squares = plusTimes(squares, f32x4.mul(normal, normal), match.trust);
    products = plusTimes(products, f32x4.mul(normal, yzx(normal)), match.trust);
  }
  const xx = floor + f32x4.extract_lane(squares, 0);
  const yy = floor + f32x4.extract_lane(squares, 1);
  const zz = floor + f32x4.extract_lane(squares, 2);
  const xy: f64 = f32x4.extract_lane(products, 0);
  const yz: f64 = f32x4.extract_lane(products, 1);
  const zx: f64 = f32x4.extract_lane(products, 2);
  return xx * yy * zz + 2 * xy * yz * zx - xx * yz * yz - yy * zx * zx - zz * xy * xy;
}

/** The cosine from which a plane faces a motion. Slightly wrong normals stay well below it. */
const FACING: f32 = 0.35;
export let facingPoints: f32 = 0;
export let facingWeight: f32 = 0;

/** Sums the matches whose plane faces the way that a small motion would move their point. */
export function sumFacing(vx: f32, vy: f32, vz: f32, wx: f32, wy: f32, wz: f32): void {
  const linear = f32x4(vx, vy, vz, 0);
  const angular = f32x4(wx, wy, wz, 0);
  facingPoints = facingWeight = 0;
  for (let i = 0; i < matchCount; i++) {
    const match = matchAt(i);
    const moved = f32x4.add(linear, cross(angular, match.point));
    const along = dot(moved, match.plane);
    if (along * along <= FACING * FACING * dot(moved, moved)) continue;
    facingPoints += match.trust;
    facingWeight += (match.weight * along * along) / dot(moved, moved);
  }
}
