// Sums over the matches, for judging them.
import { matchAt, matchCount } from './matches';
import { cross, dot, plusTimes, reserve, yzx } from './simd';

/** A symmetric 3×3 matrix by rows, which the three sums below write. */
export const moments = reserve(9 * 4);

function writeMoments(squares: v128, products: v128): void {
  v128.store(moments, v128.shuffle<f32>(squares, products, 0, 4, 6, 4));
  v128.store(moments, v128.shuffle<f32>(squares, products, 1, 5, 6, 5), 16);
  store<f32>(moments, f32x4.extract_lane(squares, 2), 32);
}

/** Σ trust·n·nᵀ. */
export function sumNormals(): void {
  let squares = f32x4.splat(0);
  let products = f32x4.splat(0);
  for (let i = 0; i < matchCount; i++) {
    const match = matchAt(i);
    squares = plusTimes(squares, f32x4.mul(match.plane, match.plane), match.trust);
    products = plusTimes(products, f32x4.mul(match.plane, yzx(match.plane)), match.trust);
  }
  writeMoments(squares, products);
}

/** Σ w·n·nᵀ, of the normals whose product with (x, y, z) is under 1. */
export function sumNormalsAcross(x: f32, y: f32, z: f32): void {
  const axis = f32x4(x, y, z, 0);
  let squares = f32x4.splat(0);
  let products = f32x4.splat(0);
  for (let i = 0; i < matchCount; i++) {
    const match = matchAt(i);
    // Masks, since a branch would be mispredicted.
    const isAcross = f32x4.lt(f32x4.splat(abs(dot(match.plane, axis))), f32x4.splat(1));
    const counts = v128.and(isAcross, f32x4.gt(f32x4.splat(match.trust), f32x4.splat(0)));
    const weight = v128.and(f32x4.splat(match.weight), counts);
    squares = f32x4.add(squares, f32x4.mul(f32x4.mul(match.plane, match.plane), weight));
    products = f32x4.add(products, f32x4.mul(f32x4.mul(match.plane, yzx(match.plane)), weight));
  }
  writeMoments(squares, products);
}

/** Σ p·pᵀ of the matched points. */
export function sumPositions(): void {
  let squares = f32x4.splat(0);
  let products = f32x4.splat(0);
  for (let i = 0; i < matchCount; i++) {
    const point = matchAt(i).point;
    squares = f32x4.add(squares, f32x4.mul(point, point));
    products = f32x4.add(products, f32x4.mul(point, yzx(point)));
  }
  writeMoments(squares, products);
}

/** The cosine from which a plane faces a motion. Slightly wrong normals stay well below it. */
const FACING: f32 = 0.35;
export let facingPoints: f32 = 0;
export let facingWeight: f32 = 0;
/** Σ of each one's weight times how far its point lies along the linear motion. */
export let facingOffset: f32 = 0;

/** Straight down a corridor the scan pattern makes far planes. Others lie this share aside. */
const ASIDE: f32 = 0.4;

function isWitness(point: v128, way: v128, range: f32): bool {
  const across = cross(point, way);
  const least = ASIDE * ASIDE * range * range * dot(way, way);
  return dot(point, point) >= range * range && dot(across, across) >= least;
}

/** Sums the matches `beyond` a range whose plane faces the way that a motion would move them. */
export function sumFacing(vx: f32, vy: f32, vz: f32, wx: f32, wy: f32, wz: f32, beyond: f32): void {
  const linear = f32x4(vx, vy, vz, 0);
  const angular = f32x4(wx, wy, wz, 0);
  facingPoints = facingWeight = facingOffset = 0;
  for (let i = 0; i < matchCount; i++) {
    const match = matchAt(i);
    const moved = f32x4.add(linear, cross(angular, match.point));
    const along = dot(moved, match.plane);
    if (match.trust == 0 || along * along <= FACING * FACING * dot(moved, moved)) continue;
    if (beyond > 0 && !isWitness(match.point, linear, beyond)) continue;
    facingPoints += match.trust;
    const weight = (match.weight * along * along) / dot(moved, moved);
    facingWeight += weight;
    facingOffset += weight * dot(match.point, linear);
  }
}
