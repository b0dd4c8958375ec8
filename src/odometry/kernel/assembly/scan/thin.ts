// Thinning on a grid: a scan becomes the centroids of its cells, and those a sample to register.
// Where it says x, y and z, each holds that coordinate of four points.
import {
  lastOf,
  plusTimes,
  POINT_BYTES,
  reserve,
  times,
  withLast,
  xOfFour,
  yOfFour,
  zOfFour,
} from '../simd';
import {
  Cell,
  CELL_BYTES,
  cellAt,
  cellCount,
  cellOf,
  clearCells,
  KEY_BYTES,
  MAX_POINTS,
  NO_KEY,
  writeKeys,
} from './grid';
import { knotCount, straightenAll } from './straighten';

export const CHUNK_FLOATS: i32 = 4096;

/** The scan passes through these in pieces that stay in the cache. The last four may overhang. */
export const chunk = reserve(4 * CHUNK_FLOATS * 4);
export const chunkTimes = reserve(CHUNK_FLOATS * 4);
const chunkPoints = reserve(CHUNK_FLOATS * POINT_BYTES);
const chunkKeys = reserve(CHUNK_FLOATS * KEY_BYTES);
/** Like cells, for consecutive points of one chunk. The first goes on from the chunk before. */
const runs = reserve(CHUNK_FLOATS * CELL_BYTES);
export const thinned = reserve(MAX_POINTS * POINT_BYTES);
export const sample = reserve(MAX_POINTS * POINT_BYTES);

export let validCount: i32 = 0;
export let earliest: f32 = 0;
export let latest: f32 = 0;

/** The box in which points are ignored: the least and the greatest x, then y, then z. */
const body = reserve(6 * 4);
let hasBody = false;

export function setBody(x0: f32, y0: f32, z0: f32, x1: f32, y1: f32, z1: f32): void {
  v128.store(body, f32x4(x0, x1, y0, y1));
  v128.store(body, f32x4(z0, z1, 0, 0), 16);
  hasBody = x0 < x1;
}

function isInBody(x: v128, y: v128, z: v128): v128 {
  return v128.and(isWithin(x, body), v128.and(isWithin(y, body + 8), isWithin(z, body + 16)));
}

function isWithin(values: v128, limits: usize): v128 {
  const above = f32x4.ge(values, v128.load32_splat(limits));
  return v128.and(above, f32x4.le(values, v128.load32_splat(limits, 4)));
}

export function clearGrid(): void {
  clearCells();
  changetype<Cell>(runs).key = NO_KEY;
  validCount = 0;
  earliest = Infinity;
  latest = -Infinity;
}

/** Adds the chunk's valid points to the grid. */
export function addChunk(
  count: i32,
  stride: i32,
  size: f32,
  near: f32,
  far: f32,
  closeRange: f32,
): void {
  v128.store(chunkTimes + count * 4, f32x4.splat(NaN));
  placeChunk(count, stride * 4, 1 / size, near * near, far * far, closeRange * closeRange);
  const open = sumRuns(count);
  // The last run stays open, so that the rounding does not depend on where a chunk ends.
  addRuns(open);
  memory.copy(runs, open, CELL_BYTES);
}

/** Neighbours in the scan often share a cell. Summing such runs needs no table and no branch. */
function sumRuns(count: i32): usize {
  let run = changetype<Cell>(runs);
  let runKey = run.key;
  let runSum = run.sum;
  let runLength = run.count;
  for (let i = 0; i < count; i++) {
    const key = load<u64>(chunkKeys + i * KEY_BYTES);
    const goesOn = -(<i32>(key == runKey));
    run = changetype<Cell>(changetype<usize>(run) + (CELL_BYTES & ~goesOn));
    const point = v128.load(chunkPoints + i * POINT_BYTES);
    runKey = key;
    runSum = f32x4.add(point, v128.and(runSum, i32x4.splat(goesOn)));
    runLength = (runLength & goesOn) + 1;
    run.key = runKey;
    run.sum = runSum;
    run.count = runLength;
  }
  return changetype<usize>(run);
}

function addRuns(end: usize): void {
  for (let at = runs; at < end; at += CELL_BYTES) {
    const run = changetype<Cell>(at);
    if (run.key == NO_KEY) continue;
    const key = run.key;
    const cell = inline.always(cellOf(key));
    cell.sum = f32x4.add(cell.sum, run.sum);
    cell.count += run.count;
    validCount += run.count;
  }
}

/** Writes `chunkPoints` and `chunkKeys`. The ranges are squared. */
function placeChunk(count: i32, stride: i32, perMetre: f32, near: f32, far: f32, close: f32): void {
  let first = f32x4.splat(earliest);
  let last = f32x4.splat(latest);
  for (let i = 0; i < count; i += 4) {
    const four = chunkPoints + i * POINT_BYTES;
    gather(i, stride);
    gather(i + 1, stride);
    gather(i + 2, stride);
    gather(i + 3, stride);
    let x = xOfFour(four);
    let y = yOfFour(four);
    let z = zOfFour(four);
    const time = v128.load(chunkTimes + i * 4);
    const level = f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y));
    // NaN and infinity, in the time too, fail this test; so does (0, 0, 0).
    const range = f32x4.add(f32x4.add(level, f32x4.mul(z, z)), f32x4.sub(time, time));
    let valid = v128.and(f32x4.gt(range, f32x4.splat(near)), f32x4.le(range, f32x4.splat(far)));
    if (hasBody) valid = v128.andnot(valid, isInBody(x, y, z));
    const ignored = v128.not(valid);
    // An ignored time becomes NaN, which these two pass over.
    first = f32x4.pmin(first, v128.or(time, ignored));
    last = f32x4.pmax(last, v128.or(time, ignored));
    if (knotCount) {
      straightenAll(four, 4);
      x = xOfFour(four);
      y = yOfFour(four);
      z = zOfFour(four);
    }

    // Close cells are half the size.
    const isClose = f32x4.lt(range, f32x4.splat(close));
    const scale = f32x4.add(f32x4.splat(perMetre), v128.and(f32x4.splat(perMetre), isClose));
    const keys = chunkKeys + i * KEY_BYTES;
    inline.always(
      writeKeys(
        keys,
        f32x4.mul(x, scale),
        f32x4.mul(y, scale),
        f32x4.mul(z, scale),
        isClose,
        ignored,
      ),
    );
  }
  for (let lane = 0; lane < 4; lane++) {
    earliest = min(earliest, lastOf(first));
    latest = max(latest, lastOf(last));
    first = v128.shuffle<f32>(first, first, 1, 2, 3, 0);
    last = v128.shuffle<f32>(last, last, 1, 2, 3, 0);
  }
}

function gather(i: i32, stride: i32): void {
  const point = withLast(v128.load(chunk + i * stride), load<f32>(chunkTimes + i * 4));
  v128.store(chunkPoints + i * POINT_BYTES, point);
}

export function closeGrid(): void {
  addRuns(runs + CELL_BYTES);
}

/** Writes each cell's centroid to `thinned`, raised by an angle and timed from `midTime`. */
export function takeCentroids(sine: f32, cosine: f32, midTime: f32): i32 {
  const middle = f32x4(0, 0, 0, midTime);
  for (let i = 0; i < cellCount; i++) {
    const cell = cellAt(i);
    const share = f32x4.div(f32x4.splat(1), f32x4.convert_i32x4_s(i32x4.splat(cell.count)));
    v128.store(thinned + i * POINT_BYTES, f32x4.sub(f32x4.mul(cell.sum, share), middle));
  }
  if (sine != 0) raise(thinned, cellCount, sine, cosine);
  return cellCount;
}

function raise(points: usize, count: i32, sine: f32, cosine: f32): void {
  for (let four = points; four < points + count * POINT_BYTES; four += 4 * POINT_BYTES) {
    const x = xOfFour(four);
    const y = yOfFour(four);
    const z = zOfFour(four);
    const level = f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y));
    const across = f32x4.sqrt(f32x4.add(level, f32x4.splat(1e-12)));
    const shrink = f32x4.sub(f32x4.splat(cosine), f32x4.div(times(z, sine), across));
    const height = plusTimes(times(z, cosine), across, sine);
    moveTo(four, f32x4.extract_lane(shrink, 0), f32x4.extract_lane(height, 0));
    moveTo(four + POINT_BYTES, f32x4.extract_lane(shrink, 1), f32x4.extract_lane(height, 1));
    moveTo(four + 2 * POINT_BYTES, f32x4.extract_lane(shrink, 2), f32x4.extract_lane(height, 2));
    moveTo(four + 3 * POINT_BYTES, f32x4.extract_lane(shrink, 3), f32x4.extract_lane(height, 3));
  }
}

function moveTo(point: usize, shrink: f32, height: f32): void {
  v128.store64_lane(point, times(v128.load(point), shrink), 0);
  store<f32>(point, height, 8);
}

/** Writes to `sample` the first of the points in each cell of a coarser grid. */
export function takeSample(points: usize, count: i32, size: f32): i32 {
  clearCells();
  const none = i32x4.splat(0);
  for (let first = 0; first < count; first += CHUNK_FLOATS) {
    const from = points + first * POINT_BYTES;
    const length = min(CHUNK_FLOATS, count - first);
    for (let i = 0; i < length; i += 4) {
      const four = from + i * POINT_BYTES;
      const x = times(xOfFour(four), 1 / size);
      const y = times(yOfFour(four), 1 / size);
      const z = times(zOfFour(four), 1 / size);
      inline.always(writeKeys(chunkKeys + i * KEY_BYTES, x, y, z, none, none));
    }
    for (let i = 0; i < length; i++) {
      // The next place is overwritten until a point opens a new cell.
      v128.store(sample + cellCount * POINT_BYTES, v128.load(from + i * POINT_BYTES));
      inline.always(cellOf(load<u64>(chunkKeys + i * KEY_BYTES)));
    }
  }
  return cellCount;
}
