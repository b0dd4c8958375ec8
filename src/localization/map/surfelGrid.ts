import type { Vector3 } from '../../geometry/vector.js';
import { CellTable } from './cellTable.js';
import { addPoint, MOMENT_COUNT, PlaneFit } from './moments.js';
import { BLOCK_SIZE, type PointBlocks } from './pointBlocks.js';

/** A small piece of surface. */
export interface Surfel {
  center: Vector3;
  /** Of unit length and either sign. */
  normal: Vector3;
  /** The standard deviation of its points along the normal, in metres. */
  thickness: number;
}

/** A surfel is flat if it is thinner than this share of its cell. */
export const FLAT = 0.12;

export function blankSurfel(): Surfel {
  return { center: [0.5, 0.5, 0.5], normal: [0.5, 0.5, 0.5], thickness: 0.5 };
}

// A cell's record: its moments, then its plane. Lengths are in cells, from the cell's corner.
const NORMAL = MOMENT_COUNT;
const OFFSET = NORMAL + 3;
const THICKNESS = OFFSET + 1;
const STATE = THICKNESS + 1;
const STRIDE = STATE + 1;
const [UNFITTED, PLANAR, SHAPELESS] = [0, 1, 2];

/** A cell with fewer points borrows its neighbours', and with fewer still it has no plane. */
const AMPLE_POINTS = 10;
const MIN_POINTS = 5;
/** Points that spread less than this, in cells, are a line such as one laser's ring. */
const MIN_WIDTH = 0.15;
/** Points this near a face, in cells, belong to a surface that the face may have split. */
const NEAR_FACE = 0.2;

/**
 * Points summed in cubic cells, each with the plane of the surface there. A plane is fitted when
 * first asked for. Given a map's blocks, the grid reads each when it is first needed.
 */
export class SurfelGrid {
  readonly table = new CellTable();
  private records = new Float32Array(64 * STRIDE);
  private readonly blocksRead = new CellTable();
  private readonly blockShift: number;
  private readonly fit = new PlaneFit();

  /** `size` is a power of two, of at most BLOCK_SIZE metres. */
  constructor(
    readonly size: number,
    private readonly blocks?: PointBlocks,
  ) {
    this.blockShift = Math.log2(BLOCK_SIZE / size);
  }

  /** Returns the point's cell. All points come before the first plane is asked for. */
  readonly add = (x: number, y: number, z: number): number => {
    const perMetre = 1 / this.size;
    const i = Math.floor((x *= perMetre));
    const j = Math.floor((y *= perMetre));
    const k = Math.floor((z *= perMetre));
    const cell = this.table.add(i, j, k);
    if (cell * STRIDE === this.records.length) {
      const records = new Float32Array(2 * this.records.length);
      records.set(this.records);
      this.records = records;
    }
    addPoint(this.records, cell * STRIDE, x - i, y - j, z - k);
    return cell;
  };

  /** The cell that holds a position, or −1 if it is empty. */
  cellAt(x: number, y: number, z: number): number {
    const i = Math.floor(x / this.size);
    const j = Math.floor(y / this.size);
    const k = Math.floor(z / this.size);
    this.readBlocks(i, j, k, 0);
    return this.table.find(i, j, k);
  }

  /** Of the eight cells around a position, the one whose centroid is nearest, or −1. */
  nearest(x: number, y: number, z: number): number {
    const i = Math.floor((x /= this.size) - 0.5);
    const j = Math.floor((y /= this.size) - 0.5);
    const k = Math.floor((z /= this.size) - 0.5);
    this.readBlocks(i, j, k, 1);
    const { records, table } = this;
    let best = -1;
    let least = Infinity;
    for (let corner = 0; corner < 8; corner++) {
      const a = i + (corner & 1);
      const b = j + ((corner >> 1) & 1);
      const c = k + (corner >> 2);
      const cell = table.find(a, b, c);
      if (cell < 0) continue;
      const at = cell * STRIDE;
      const share = 1 / records[at];
      const dx = a + records[at + 1] * share - x;
      const dy = b + records[at + 2] * share - y;
      const dz = c + records[at + 3] * share - z;
      const squared = dx * dx + dy * dy + dz * dz;
      if (squared >= least) continue;
      least = squared;
      best = cell;
    }
    return best;
  }

  /** Fills `surfel` from a cell. Returns false, with only the centre set, if it has no plane. */
  read(cell: number, surfel: Surfel): boolean {
    const at = cell * STRIDE;
    if (this.records[at + STATE] === UNFITTED) this.fitPlane(cell);
    const { records, size } = this;
    const { center, normal } = surfel;
    let height = -records[at + OFFSET];
    for (let axis = 0; axis < 3; axis++) {
      normal[axis] = records[at + NORMAL + axis];
      center[axis] = records[at + 1 + axis] / records[at];
      height += normal[axis] * center[axis];
    }
    for (let axis = 0; axis < 3; axis++) {
      const onPlane = center[axis] - height * normal[axis];
      center[axis] = (this.table.cells[3 * cell + axis] + onPlane) * size;
    }
    surfel.thickness = records[at + THICKNESS] * size;
    return records[at + STATE] === PLANAR;
  }

  pointsIn(cell: number): number {
    return this.records[cell * STRIDE];
  }

  private fitPlane(cell: number): void {
    const { fit } = this;
    this.gather(cell, NEAR_FACE);
    if (fit.count < AMPLE_POINTS || fit.width < MIN_WIDTH) this.gather(cell, Infinity);
    const { records } = this;
    const at = cell * STRIDE;
    const isPlanar = fit.count >= MIN_POINTS && fit.width >= MIN_WIDTH;
    records[at + STATE] = isPlanar ? PLANAR : SHAPELESS;
    if (!isPlanar) return;
    for (let axis = 0; axis < 3; axis++) {
      records[at + NORMAL + axis] = fit.normal[axis];
      records[at + OFFSET] += fit.normal[axis] * fit.mean[axis];
    }
    records[at + THICKNESS] = fit.thickness;
  }

  /** Fits the cell together with those across each face that is within `reach` of its centroid. */
  private gather(cell: number, reach: number): void {
    const { fit, table } = this;
    const i = table.cells[3 * cell];
    const j = table.cells[3 * cell + 1];
    const k = table.cells[3 * cell + 2];
    this.readBlocks(i - 1, j - 1, k - 1, 2);
    const { records } = this;
    const at = cell * STRIDE;
    const x = records[at + 1] / records[at];
    const y = records[at + 2] / records[at];
    const z = records[at + 3] / records[at];
    fit.clear();
    for (let a = x < reach ? -1 : 0; a <= (1 - x < reach ? 1 : 0); a++) {
      for (let b = y < reach ? -1 : 0; b <= (1 - y < reach ? 1 : 0); b++) {
        for (let c = z < reach ? -1 : 0; c <= (1 - z < reach ? 1 : 0); c++) {
          const other = table.find(i + a, j + b, k + c);
          if (other >= 0) fit.add(records, other * STRIDE, a, b, c);
        }
      }
    }
    fit.solve();
  }

  /** Reads the blocks that hold the cells from (i, j, k) to `span` cells further on each axis. */
  private readBlocks(i: number, j: number, k: number, span: number): void {
    const { blocks, blockShift: shift } = this;
    if (!blocks) return;
    for (let a = i >> shift; a <= (i + span) >> shift; a++) {
      for (let b = j >> shift; b <= (j + span) >> shift; b++) {
        for (let c = k >> shift; c <= (k + span) >> shift; c++) {
          const block = blocks.table.find(a, b, c);
          if (block >= 0 && this.blocksRead.claim(a, b, c)) blocks.forEachIn(block, this.add);
        }
      }
    }
  }
}
