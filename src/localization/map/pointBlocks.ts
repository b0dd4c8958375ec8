import { CellTable } from './cellTable.js';

/** The edge of a block, in metres. */
export const BLOCK_SIZE = 4;
/** A point is three ten-bit coordinates within its block, so it is kept to 2 mm in four bytes. */
const STEPS = 1024;
const STEP = BLOCK_SIZE / STEPS;
/** A block with more points than this keeps one in each cube of 12.5 cm. */
const CROWDED = 4096;
/** Further than any place on Earth is from its centre or from a UTM origin, in metres. */
const MAX_COORDINATE = 1e8;
/** Enough for 16 km² of surface. A cloud in millimetres would otherwise take a block a point. */
const MAX_BLOCKS = 1_000_000;

export type PointVisitor = (x: number, y: number, z: number) => void;

/** The points of a map, sorted into cubes. Far coordinates, such as UTM's, lose no precision. */
export class PointBlocks {
  readonly table = new CellTable();
  private readonly packed: Uint32Array[] = [];
  private readonly lengths: number[] = [];
  private readonly taken = new Uint8Array(32 ** 3);

  get pointCount(): number {
    return this.lengths.reduce((sum, length) => sum + length, 0);
  }

  /** Takes x, y, z triples, and skips those that are not finite. */
  add(xyz: ArrayLike<number>): void {
    for (let at = 0; at + 2 < xyz.length; at += 3) {
      const x = xyz[at] / BLOCK_SIZE;
      const y = xyz[at + 1] / BLOCK_SIZE;
      const z = xyz[at + 2] / BLOCK_SIZE;
      if (!(Math.abs(x) + Math.abs(y) + Math.abs(z) < MAX_COORDINATE / BLOCK_SIZE)) continue;
      const block = this.table.add(Math.floor(x), Math.floor(y), Math.floor(z));
      if (block === this.packed.length) this.open();
      if (this.lengths[block] === this.packed[block].length) this.makeRoom(block);
      this.packed[block][this.lengths[block]++] = stepOf(x) | (stepOf(y) << 10) | (stepOf(z) << 20);
    }
  }

  /** Calls `visit` with each point of a block, or with every `stride`-th. */
  forEachIn(block: number, visit: PointVisitor, stride = 1): void {
    const { cells } = this.table;
    const x = cells[3 * block] * BLOCK_SIZE + STEP / 2;
    const y = cells[3 * block + 1] * BLOCK_SIZE + STEP / 2;
    const z = cells[3 * block + 2] * BLOCK_SIZE + STEP / 2;
    const packed = this.packed[block];
    for (let n = 0, length = this.lengths[block]; n < length; n += stride) {
      const bits = packed[n];
      visit(x + (bits & 1023) * STEP, y + ((bits >> 10) & 1023) * STEP, z + (bits >> 20) * STEP);
    }
  }

  private open(): void {
    if (this.packed.length === MAX_BLOCKS) {
      throw new RangeError(
        `the map's points fill more than the limit of ${MAX_BLOCKS} cubes of ${BLOCK_SIZE} m; ` +
          'are they in metres?',
      );
    }
    this.packed.push(new Uint32Array(16));
    this.lengths.push(0);
  }

  private makeRoom(block: number): void {
    const full = this.packed[block];
    if (full.length >= CROWDED) this.lengths[block] = this.thin(full);
    if (this.lengths[block] < 0.75 * full.length) return;
    this.packed[block] = new Uint32Array(2 * full.length);
    this.packed[block].set(full);
  }

  /** Moves the first point of each small cube to the front, and returns how many there are. */
  private thin(packed: Uint32Array): number {
    const taken = this.taken.fill(0);
    let kept = 0;
    for (let n = 0; n < packed.length; n++) {
      const bits = packed[n];
      const cube = ((bits >> 5) & 31) | ((bits >> 10) & (31 << 5)) | ((bits >> 15) & (31 << 10));
      if (!taken[cube]) packed[kept++] = bits;
      taken[cube] = 1;
    }
    return kept;
  }
}

function stepOf(inBlocks: number): number {
  return Math.floor(inBlocks * STEPS) & (STEPS - 1);
}
