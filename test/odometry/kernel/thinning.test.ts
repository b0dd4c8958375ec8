import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Kernel, POINT_FLOATS } from '../../../src/odometry/kernel/kernel.js';
import { takeSample, thin, type Grid } from '../../../src/odometry/kernel/thinning.js';

const kernel = new Kernel();
const GRID: Grid = { cellSize: 0.25, closeRange: 2, minRange: 0.5, maxRange: 4, elevation: 0 };
const BODY = [-1, -0.5, -2, 1.5, 0.75, 0];

/** Rows of x, y, z and the time, by cell, in the order of each cell's first row. */
function byCell(rows: number[][], sizeAt: (row: number[]) => number): number[][][] {
  const cells = new Map<string, number[][]>();
  for (const row of rows) {
    const size = sizeAt(row);
    const key = [size, ...row.slice(0, 3).map((value) => Math.floor(value / size))].join();
    cells.set(key, [...(cells.get(key) ?? []), row]);
  }
  return [...cells.values()];
}

function rowsOf(floats: Float32Array): number[][] {
  return Array.from({ length: floats.length / POINT_FLOATS }, (_, k) => [
    ...floats.subarray(k * POINT_FLOATS, (k + 1) * POINT_FLOATS),
  ]);
}

const rangeOf = ([x, y, z]: number[]) => Math.sqrt(x * x + y * y + z * z);
const isInBody = (row: number[]) =>
  [0, 1, 2].every((k) => row[k] >= BODY[k] && row[k] <= BODY[k + 3]);

// Sixteenths are exact in float32, and often lie on the faces of cells.
const number = fc.oneof(
  { weight: 60, arbitrary: fc.integer({ min: -48, max: 48 }).map((value) => value / 16) },
  { weight: 1, arbitrary: fc.constantFrom(NaN, Infinity, -Infinity) },
);
const run = fc.tuple(fc.tuple(number, number, number, number), fc.integer({ min: 1, max: 4 }));
const scan = fc
  .array(run, { maxLength: 700, size: 'max' })
  .map((runs) => runs.flatMap(([row, length]) => Array.from({ length }, () => row)));

it('gives the centroid of the valid points of each cell, for any stride and count', () => {
  const strides = fc.constantFrom(3, 4, 7, 12, 1500, 4096);
  fc.assert(
    fc.property(scan, strides, fc.boolean(), (rows, stride, hasBody) => {
      const points = new Float32Array(rows.length * stride).fill(1);
      rows.forEach((row, k) => points.set(row.slice(0, 3), k * stride));
      const times = Float32Array.from(rows, (row) => row[3]);
      const grid = { ...GRID, body: hasBody ? BODY : undefined };
      const thinned = thin(kernel, { points, stride, times }, grid);

      const valid = rows
        .filter((row) => rangeOf(row) > GRID.minRange && rangeOf(row) <= GRID.maxRange)
        .filter((row) => Number.isFinite(row[3]) && !(hasBody && isInBody(row)));
      expect(thinned.validCount).toBe(valid.length);
      const validTimes = valid.length ? valid.map((row) => row[3]) : [0];
      expect(thinned.duration).toBe(Math.max(...validTimes) - Math.min(...validTimes));
      const cells = byCell(valid, (row) => (rangeOf(row) < GRID.closeRange ? 0.125 : 0.25));
      const centroids = rowsOf(kernel.view(thinned.points));
      expect(centroids).toHaveLength(cells.length);
      const errors = cells.flatMap((cell, index) =>
        [0, 0, 0, thinned.midTime].map((origin, k) => {
          const mean = cell.reduce((sum, row) => sum + row[k], 0) / cell.length;
          return Math.abs(centroids[index][k] + origin - mean);
        }),
      );
      expect(Math.max(0, ...errors)).toBeLessThan(1e-5);

      const firsts = byCell(centroids, () => 1).map(([first]) => first);
      expect(rowsOf(kernel.view(takeSample(kernel, thinned.points, 1)))).toEqual(firsts);
    }),
    { seed: 17, numRuns: 40 },
  );
});

it('keeps every cell of a crowded grid apart, and coarsens one that overflows', () => {
  const cube = (side: number) =>
    Float32Array.from({ length: 3 * side ** 3 }, (_, at) => {
      return (Math.floor(Math.floor(at / 3) / side ** (at % 3)) % side) - side / 2 + 0.5;
    });
  const grid = { ...GRID, cellSize: 1, closeRange: 0, minRange: 0, maxRange: 100 };
  const twice = Float32Array.from([...cube(44), ...cube(44)]);
  expect(thin(kernel, { points: twice, stride: 3 }, grid).points.count).toBe(44 ** 3);

  const overflowing = thin(kernel, { points: cube(48), stride: 3 }, grid);
  expect(overflowing.validCount).toBe(48 ** 3);
  expect(overflowing.points.count).toBe(32 ** 3);
});
