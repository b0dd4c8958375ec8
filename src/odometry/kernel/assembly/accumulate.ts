// Sums the matches into Σ w·a·aᵀ. A match's row a holds, in five vectors,
//   nₓ·(p, 1)   n_y·(p, 1)   n_z·(p, 1)   (s·n, distance)   (s·p × n, 0),
// where s is how far a change of velocity moves the point. Its unknowns are differences from the
// current estimate, so nothing cancels and float32 is enough.
import { matchAt, matchCount } from './matches';
import { cross, lastOf, plusTimes, reserve, times, withLast } from './simd';

/** Where the unknowns stand in a row: [R − I | t] by rows, then these. */
export const POSE_ROW_STRIDE: i32 = 4;
export const LINEAR_VELOCITY_AT: i32 = 3 * POSE_ROW_STRIDE;
export const CONSTANT_AT: i32 = LINEAR_VELOCITY_AT + 3;
export const ANGULAR_VELOCITY_AT: i32 = CONSTANT_AT + 1;
export const GRAM_STRIDE: i32 = ANGULAR_VELOCITY_AT + 4;

const ROW_BYTES: usize = 4 * GRAM_STRIDE;
const BATCH: i32 = 256;
const rows = reserve(BATCH * ROW_BYTES);

/** Square, by rows. Only the 4×4 blocks on and above the diagonal are filled. */
export const gram = reserve(GRAM_STRIDE * ROW_BYTES);

/**
 * `interval` is the time since the last pose, over which a change of velocity builds up.
 * `byPull` weighs each match by (w·distance)², the square of its pull on the pose, in place of w.
 */
export function accumulate(withVelocity: bool, interval: f32, byPull: bool): void {
  const vectors: usize = withVelocity ? 5 : 4;
  memory.fill(gram, 0, GRAM_STRIDE * ROW_BYTES);
  for (let first = 0; first < matchCount; first += BATCH) {
    const count = min(BATCH, matchCount - first);
    writeRows(first, count, 1 / interval, byPull);
    for (let i: usize = 0; i < vectors; i++) {
      for (let j = i; j < vectors; j++) addBlock(i * 16, j * 16, count);
    }
  }
}

function writeRows(first: i32, count: i32, perInterval: f32, byPull: bool): void {
  for (let i = 0; i < count; i++) {
    const match = matchAt(first + i);
    const pull = match.weight * lastOf(match.plane);
    const plane = times(match.plane, sqrt(byPull ? pull * pull : match.weight));
    const time = lastOf(match.point);
    const lever = time + time * time * perInterval;
    const point = withLast(match.point, 1);
    const row = rows + i * ROW_BYTES;
    v128.store(row, times(point, f32x4.extract_lane(plane, 0)));
    v128.store(row, times(point, f32x4.extract_lane(plane, 1)), 4 * POSE_ROW_STRIDE);
    v128.store(row, times(point, f32x4.extract_lane(plane, 2)), 8 * POSE_ROW_STRIDE);
    v128.store(row, withLast(times(plane, lever), lastOf(plane)), 4 * LINEAR_VELOCITY_AT);
    v128.store(row, times(cross(point, plane), lever), 4 * ANGULAR_VELOCITY_AT);
  }
}

function addBlock(left: usize, right: usize, count: i32): void {
  const block = gram + (left / 4) * ROW_BYTES + right;
  let a = v128.load(block);
  let b = v128.load(block, ROW_BYTES);
  let c = v128.load(block, 2 * ROW_BYTES);
  let d = v128.load(block, 3 * ROW_BYTES);
  for (let row = rows, end = rows + count * ROW_BYTES; row < end; row += ROW_BYTES) {
    const vector = v128.load(row + right);
    a = plusTimes(a, vector, load<f32>(row + left));
    b = plusTimes(b, vector, load<f32>(row + left, 4));
    c = plusTimes(c, vector, load<f32>(row + left, 8));
    d = plusTimes(d, vector, load<f32>(row + left, 12));
  }
  v128.store(block, a);
  v128.store(block, b, ROW_BYTES);
  v128.store(block, c, 2 * ROW_BYTES);
  v128.store(block, d, 3 * ROW_BYTES);
}
