import type { Vector3 } from '../../geometry/vector.js';
import { CellTable } from './cellTable.js';
import { BLOCK_SIZE, PointBlocks } from './pointBlocks.js';
import { SurfelGrid } from './surfelGrid.js';

/** x, y, z in metres for each point, in one array or in several. */
export type MapPoints = Float32Array | Float64Array | Iterable<Float32Array | Float64Array>;

const MIN_POINTS = 100;
const FINEST_CELL = 0.25;
const COARSEST_FINE_CELL = 1;
/** The finest grid is the first in which cells hold this many points on average. */
const POINTS_PER_CELL = 2;
const BLOCKS_SAMPLED = 500;
/** A grid with more cells starts anew, which bounds the memory on a long drive. */
const MAX_CACHED_CELLS = 500_000;

/** A saved cloud, and the surfaces in it at any scale. */
export class SavedMap {
  readonly blocks = new PointBlocks();
  /** The smallest cells that the map is dense enough for, in metres. */
  readonly finestCell: number;
  private readonly grids = new Map<number, SurfelGrid>();

  /** Throws a RangeError for a map that is nearly empty or far too wide. */
  constructor(points: MapPoints) {
    for (const chunk of ArrayBuffer.isView(points) ? [points] : points) {
      if (!ArrayBuffer.isView(chunk) || chunk.length % 3 !== 0) {
        throw new TypeError('a map is x, y, z triples in a Float32Array or a Float64Array');
      }
      this.blocks.add(chunk);
    }
    const { pointCount } = this.blocks;
    if (pointCount < MIN_POINTS) {
      throw new RangeError(`the map has ${pointCount} usable points, and needs ${MIN_POINTS}`);
    }
    let size = FINEST_CELL;
    while (size < COARSEST_FINE_CELL && this.pointsPerCell(size) < POINTS_PER_CELL) size *= 2;
    this.finestCell = size;
  }

  /** The surfaces in cells of `size` metres. Ask again for each scan, and do not keep the grid. */
  grid(size: number): SurfelGrid {
    let grid = this.grids.get(size);
    if (!grid || grid.table.count > MAX_CACHED_CELLS) {
      this.grids.set(size, (grid = new SurfelGrid(size, this.blocks)));
    }
    return grid;
  }

  blockCenter(block: number): Vector3 {
    const [i, j, k] = this.blocks.table.cells.subarray(3 * block, 3 * block + 3);
    return [(i + 0.5) * BLOCK_SIZE, (j + 0.5) * BLOCK_SIZE, (k + 0.5) * BLOCK_SIZE];
  }

  /** About `count` of the points at most, for display. */
  sample(count: number): Float64Array {
    const { blocks } = this;
    const stride = Math.ceil(blocks.pointCount / count);
    const xyz: number[] = [];
    for (let block = 0; block < blocks.table.count; block++) {
      blocks.forEachIn(block, (x, y, z) => xyz.push(x, y, z), stride);
    }
    return Float64Array.from(xyz);
  }

  private pointsPerCell(size: number): number {
    const { blocks } = this;
    const cells = new CellTable();
    let points = 0;
    const stride = Math.ceil(blocks.table.count / BLOCKS_SAMPLED);
    for (let block = 0; block < blocks.table.count; block += stride) {
      blocks.forEachIn(block, (x, y, z) => {
        cells.add(Math.floor(x / size), Math.floor(y / size), Math.floor(z / size));
        points++;
      });
    }
    return points / cells.count;
  }
}
