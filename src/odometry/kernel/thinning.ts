import { CHUNK_FLOATS, MAX_POINTS } from './generated/wasm.js';
import { POINT_FLOATS, type Kernel, type Points } from './kernel.js';
import { straightenBy, type RecordedPath } from './straightening.js';

const NO_BODY = [0, 0, 0, 0, 0, 0];

export interface RawPoints {
  points: Float32Array;
  stride: number;
  times?: Float32Array;
  path?: RecordedPath;
}

/** Lengths are in metres. */
export interface Grid {
  cellSize: number;
  /** Within this range the cells are half the size. */
  closeRange: number;
  minRange: number;
  maxRange: number;
  /** Points inside are ignored: the least x, y and z, then the greatest. */
  body?: number[];
  /** Every centroid is raised by this angle, in radians. */
  elevation: number;
}

export interface Thinned {
  /** One centroid for each cell, timed from mid-sweep. */
  points: Points;
  /** Points of the scan that were valid and within range. */
  validCount: number;
  /** Seconds from the stamp to mid-sweep. */
  midTime: number;
  /** Seconds from the first point to the last; 0 when the points are taken as simultaneous. */
  duration: number;
  /** The range at which rays that hit nothing were reported, and dropped. */
  missRange?: number;
}

/** A thinning outside the kernel that made it. */
export type SavedThinning = Omit<Thinned, 'points'> & { floats: Float32Array };

export const MAX_THINNED_FLOATS = MAX_POINTS * POINT_FLOATS;

/** A scan that overflows the grid is thinned again more coarsely, so that no sector is lost. */
export function thin(kernel: Kernel, raw: RawPoints, grid: Grid): Thinned {
  const { wasm } = kernel;
  straightenBy(kernel, raw.path);
  const validCount = fillGrid(kernel, raw, grid);
  const [first, last] = validCount ? [wasm.earliest.value, wasm.latest.value] : [0, 0];
  const midTime = (first + last) / 2;
  const count = wasm.takeCentroids(Math.sin(grid.elevation), Math.cos(grid.elevation), midTime);
  if (count === MAX_POINTS) return thin(kernel, raw, { ...grid, cellSize: 1.5 * grid.cellSize });
  const points = { address: wasm.thinned.value, count, step: 1 };
  return { points, validCount, midTime, duration: last - first };
}

/** The first of the points in each cell of a grid. */
export function takeSample({ wasm }: Kernel, { address, count }: Points, cellSize: number): Points {
  return { address: wasm.sample.value, count: wasm.takeSample(address, count, cellSize), step: 1 };
}

/** Puts a copy of `Kernel.view` back, in place of the thinned points. */
export function restoreThinned(kernel: Kernel, saved: Float32Array): Points {
  const address = kernel.wasm.thinned.value;
  kernel.floats(address, saved.length).set(saved);
  return { address, count: saved.length / POINT_FLOATS, step: 1 };
}

function fillGrid(kernel: Kernel, { points, stride, times }: RawPoints, grid: Grid): number {
  const { wasm } = kernel;
  const { cellSize, minRange, maxRange, closeRange } = grid;
  const chunk = kernel.floats(wasm.chunk.value, CHUNK_FLOATS);
  const chunkTimes = kernel.floats(wasm.chunkTimes.value, CHUNK_FLOATS);
  const count = Math.floor(points.length / stride);
  const perChunk = Math.floor(CHUNK_FLOATS / stride);
  if (!times) chunkTimes.fill(0);

  const [x0, y0, z0, x1, y1, z1] = grid.body ?? NO_BODY;
  wasm.setBody(x0, y0, z0, x1, y1, z1);
  wasm.clearGrid();
  for (let first = 0; first < count; first += perChunk) {
    const end = Math.min(count, first + perChunk);
    chunk.set(points.subarray(first * stride, end * stride));
    if (times) chunkTimes.set(times.subarray(first, end));
    wasm.addChunk(end - first, stride, cellSize, minRange, maxRange, closeRange);
  }
  wasm.closeGrid();
  return wasm.validCount.value;
}
