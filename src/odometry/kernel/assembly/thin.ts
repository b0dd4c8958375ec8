// Thinning on a grid: a scan becomes the centroids of its cells, and those a sample to register.
import {
  dot,
  hashCell,
  keepLoads,
  lastOf,
  POINT_BYTES,
  reserve,
  sameCell,
  times,
  toIntegers,
  withLast,
} from './simd';
import { knotCount, straighten } from './straighten';

export const CHUNK_FLOATS: i32 = 4096;
export const MAX_POINTS: i32 = 98304;
const TABLE_BITS: u32 = 17;
const TABLE_BYTES: usize = 4 << TABLE_BITS;

/** The scan passes through these in pieces that stay in the cache. */
export const chunk = reserve(CHUNK_FLOATS * 4 + 4);
export const chunkTimes = reserve(CHUNK_FLOATS * 4);
export const thinned = reserve(MAX_POINTS * POINT_BYTES);
export const sample = reserve(MAX_POINTS * POINT_BYTES);

// A cell is its integer x, y, z and its count, then the sum of its points. One more takes overflow.
const CELL_BYTES: usize = 32;
const cells = reserve((MAX_POINTS + 1) * CELL_BYTES);
/** Like cells, for consecutive points of one chunk. The first goes on from the chunk before. */
const runs = reserve(CHUNK_FLOATS * CELL_BYTES);
const table = reserve(TABLE_BYTES);
let cellCount: i32 = 0;

export let earliest: f32 = 0;
export let latest: f32 = 0;

/** The corners of the box in which points are ignored. */
const body = reserve(32);
let hasBody = false;

export function setBody(x0: f32, y0: f32, z0: f32, x1: f32, y1: f32, z1: f32): void {
  v128.store(body, f32x4(x0, y0, z0, -Infinity));
  v128.store(body, f32x4(x1, y1, z1, Infinity), 16);
  hasBody = x0 < x1;
}

function isInBody(point: v128): bool {
  const inside = v128.and(f32x4.ge(point, v128.load(body)), f32x4.le(point, v128.load(body, 16)));
  return i32x4.all_true(inside);
}

export function clearGrid(): void {
  memory.fill(table, 0, TABLE_BYTES);
  memory.fill(runs, 0, CELL_BYTES);
  cellCount = 0;
  earliest = Infinity;
  latest = -Infinity;
}

function cellOf(key: v128): usize {
  let slot = hashCell(key, TABLE_BITS) << 2;
  let cell = load<usize>(table + slot);
  while (cell) {
    if (sameCell(v128.load(cell), key)) return cell;
    slot = (slot + 4) & (TABLE_BYTES - 1);
    cell = load<usize>(table + slot);
  }
  cell = cells + cellCount * CELL_BYTES;
  v128.store(cell, i32x4.replace_lane(key, 3, 0));
  v128.store(cell, f32x4.splat(0), 16);
  if (cellCount < MAX_POINTS) {
    store<usize>(table + slot, cell);
    cellCount++;
  }
  return cell;
}

/** Adds the chunk's valid points to the grid, and returns how many they are. */
export function addChunk(
  count: i32,
  stride: i32,
  size: f32,
  near: f32,
  far: f32,
  closeRange: f32,
): i32 {
  const perMetre = f32x4.splat(1 / size);
  const squaredClose = f32x4.splat(closeRange * closeRange);
  let first = f32x4.splat(earliest);
  let last = f32x4.splat(latest);
  let valid = 0;

  // Neighbours in the scan often share a cell. Summing such runs needs no table and no branch.
  let run = runs;
  let runKey = v128.load(run);
  let runSum = v128.load(run, 16);
  let runLength = i32x4.extract_lane(runKey, 3);
  for (let i = 0; i < count; i++) {
    const time = load<f32>(chunkTimes + i * 4);
    let point = withLast(v128.load(chunk + i * stride * 4), time);
    // NaN and infinity, in the time too, fail this test; so does (0, 0, 0).
    const squaredRange = dot(point, point) + (time - time);
    if (!(squaredRange > near * near && squaredRange <= far * far)) continue;
    if (hasBody && isInBody(point)) continue;
    first = f32x4.pmin(first, point);
    last = f32x4.pmax(last, point);
    valid++;
    if (knotCount) point = straighten(point);

    // Close cells are half the size, and their coordinates are set apart.
    const close = f32x4.lt(f32x4.splat(squaredRange), squaredClose);
    const scaled = f32x4.mul(point, f32x4.add(perMetre, v128.and(perMetre, close)));
    const key = v128.xor(toIntegers(f32x4.floor(scaled)), i32x4.shl(close, 24));
    const goesOn = -(<i32>sameCell(key, runKey));
    run += CELL_BYTES & ~goesOn;
    runKey = key;
    runSum = f32x4.add(point, v128.and(runSum, i32x4.splat(goesOn)));
    runLength = (runLength & goesOn) + 1;
    v128.store(run, i32x4.replace_lane(key, 3, runLength));
    v128.store(run, runSum, 16);
  }
  earliest = lastOf(first);
  latest = lastOf(last);
  // The last run stays open, so that the rounding does not depend on where a chunk ends.
  addRuns(run);
  memory.copy(runs, run, CELL_BYTES);
  return valid;
}

function addRuns(end: usize): void {
  let touched = 0;
  for (let run = runs; run < end; run += CELL_BYTES) {
    touched ^= load<i32>(load<usize>(table + (hashCell(v128.load(run), TABLE_BITS) << 2)));
  }
  keepLoads(touched);
  for (let run = runs; run < end; run += CELL_BYTES) {
    const key = v128.load(run);
    if (i32x4.extract_lane(key, 3) == 0) continue;
    const cell = inline.always(cellOf(key));
    v128.store(cell, i32x4.add(v128.load(cell), v128.and(key, i32x4(0, 0, 0, -1))));
    v128.store(cell, f32x4.add(v128.load(cell, 16), v128.load(run, 16)), 16);
  }
}

/** Writes each cell's centroid to `thinned`, raised by an angle and timed from `midTime`. */
export function takeCentroids(sine: f32, cosine: f32, midTime: f32): i32 {
  addRuns(runs + CELL_BYTES);
  for (let i = 0; i < cellCount; i++) {
    const cell = cells + i * CELL_BYTES;
    const mean = times(v128.load(cell, 16), 1 / <f32>load<i32>(cell, 12));
    const x = f32x4.extract_lane(mean, 0);
    const y = f32x4.extract_lane(mean, 1);
    const z = f32x4.extract_lane(mean, 2);
    const across = sqrt(x * x + y * y + 1e-12);
    const shrink = cosine - (sine * z) / across;
    const raised = f32x4(
      x * shrink,
      y * shrink,
      z * cosine + across * sine,
      lastOf(mean) - midTime,
    );
    v128.store(thinned + i * POINT_BYTES, raised);
  }
  return cellCount;
}

/** Writes to `sample` the first of the points in each cell of a coarser grid. */
export function takeSample(points: usize, count: i32, size: f32): i32 {
  clearGrid();
  const perMetre = f32x4.splat(1 / size);
  for (let i = 0; i < count; i++) {
    const point = v128.load(points + i * POINT_BYTES);
    // The next place is overwritten until a point opens a new cell.
    v128.store(sample + cellCount * POINT_BYTES, point);
    cellOf(toIntegers(f32x4.floor(f32x4.mul(point, perMetre))));
  }
  return cellCount;
}
