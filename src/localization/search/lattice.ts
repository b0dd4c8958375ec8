import { identityMatrix, rotate, type Matrix3 } from '../../geometry/rotation.js';
import { dot, subtract, type Vector3 } from '../../geometry/vector.js';
import { CellTable } from '../map/cellTable.js';
import type { SavedMap } from '../map/savedMap.js';
import { blankSurfel, FLAT, SurfelGrid, type Surfel } from '../map/surfelGrid.js';
import { DirectionBins, faceOf } from '../map/directions.js';
import { levelling, uprightAxes } from './uprightAxes.js';

/** About 14° wide. */
export const NORMAL_BINS = new DirectionBins(7);
/** How far from its middle a view may reach, in cells. */
export const VIEW_REACH = 20;
/** In cells. Votes are counted a tile at a time, so that empty space costs nothing. */
const TILE_SIZE = 160;
const AXIS_SAMPLES = 3000;

/** The positions of a view's middle from `low` to `high`, and all that it could see from them. */
export interface Tile {
  low: Vector3;
  high: Vector3;
  /** For each bin of normals, three coordinates for each cell. */
  cellsByBin: Int32Array[];
}

/** A map's surfaces as whole cells with coarse normals, in a level frame about `origin`. */
export class Lattice {
  readonly origin: Vector3;
  readonly levelFromMap: Matrix3;
  readonly tiles: Tile[];

  /** `blocks` are the numbers of the map's blocks to take. */
  constructor(
    map: SavedMap,
    blocks: number[],
    readonly size: number,
  ) {
    const grid = new SurfelGrid(size);
    for (const block of blocks) map.blocks.forEachIn(block, grid.add);
    this.origin = map.blockCenter(blocks[0]);
    this.levelFromMap = levellingOf(grid);
    this.tiles = tilesOf(this.entriesOf(grid));
  }

  /** A surface enters the cells on both of its sides, since a view is placed only to a cell. */
  private entriesOf(grid: SurfelGrid): number[] {
    const entries: number[] = [];
    const taken = new CellTable();
    const surfel = blankSurfel();
    for (let cell = 0; cell < grid.table.count; cell++) {
      if (!grid.read(cell, surfel)) continue;
      const center = rotate(this.levelFromMap, subtract(surfel.center, this.origin));
      const normal = rotate(this.levelFromMap, surfel.normal);
      for (let side = -0.5; side < 1; side++) {
        const i = Math.round(center[0] / this.size + side * normal[0]);
        const j = Math.round(center[1] / this.size + side * normal[1]);
        const k = Math.round(center[2] / this.size + side * normal[2]);
        if (taken.claim(i, j, 3 * k + faceOf(normal))) {
          entries.push(i, j, k, NORMAL_BINS.binOf(normal));
        }
      }
    }
    return entries;
  }
}

/** Of the axes that could be the vertical, takes the one along which the map is thinnest. */
function levellingOf(grid: SurfelGrid): Matrix3 {
  const flats: Surfel[] = [];
  const stride = Math.ceil(grid.table.count / AXIS_SAMPLES);
  for (let cell = 0; cell < grid.table.count; cell += stride) {
    const surfel = blankSurfel();
    if (grid.read(cell, surfel) && surfel.thickness < FLAT * grid.size) flats.push(surfel);
  }
  const axes = uprightAxes(flats.map(({ normal }) => normal));
  const extentAlong = (direction: Vector3) => {
    const heights = Float64Array.from(flats, ({ center }) => dot(center, direction)).sort();
    return heights[Math.floor(0.9 * flats.length)] - heights[Math.floor(0.1 * flats.length)];
  };
  const [up] = axes.sort((a, b) => extentAlong(a) - extentAlong(b));
  return up ? levelling(up) : identityMatrix();
}

function tilesOf(entries: number[]): Tile[] {
  const least = [Infinity, Infinity, Infinity];
  for (let at = 0; at < entries.length; at += 4) {
    for (let axis = 0; axis < 3; axis++) least[axis] = Math.min(least[axis], entries[at + axis]);
  }
  const start = least.map((value) => value - VIEW_REACH);
  const tileOf = (at: number, axis: number, shift: number) =>
    Math.floor((entries[at + axis] + shift - start[axis]) / TILE_SIZE);

  const table = new CellTable();
  const lists: number[][][] = [];
  for (let at = 0; at < entries.length; at += 4) {
    for (let i = tileOf(at, 0, -VIEW_REACH); i <= tileOf(at, 0, VIEW_REACH); i++) {
      for (let j = tileOf(at, 1, -VIEW_REACH); j <= tileOf(at, 1, VIEW_REACH); j++) {
        for (let k = tileOf(at, 2, -VIEW_REACH); k <= tileOf(at, 2, VIEW_REACH); k++) {
          const bins = (lists[table.add(i, j, k)] ??= NORMAL_BINS.centers.map(() => []));
          bins[entries[at + 3]].push(entries[at], entries[at + 1], entries[at + 2]);
        }
      }
    }
  }
  return lists.map((bins, tile) => {
    const low = start.map((first, axis) => first + table.cells[3 * tile + axis] * TILE_SIZE);
    const high = low.map((value) => value + TILE_SIZE - 1);
    const cellsByBin = bins.map((cells) => Int32Array.from(cells));
    return { low: low as Vector3, high: high as Vector3, cellsByBin };
  });
}
