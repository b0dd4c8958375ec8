// A hash table of the cells that a scan's points fall into.
import { reserve, toIntegers } from '../simd';

export const MAX_POINTS: i32 = 98304;
const TABLE_BITS: u32 = 17;
const TABLE_BYTES: usize = 4 << TABLE_BITS;

@unmanaged
export class Cell {
  sum: v128;
  key: u64;
  count: i32;
}

export const CELL_BYTES: usize = 32;
/** In the order of their first points. One more takes the overflow. */
const cells = reserve((MAX_POINTS + 1) * CELL_BYTES);
const table = reserve(TABLE_BYTES);
export let cellCount: i32 = 0;

export const KEY_BYTES: usize = 8;
/** The key of a point that belongs to no cell. */
export const NO_KEY: u64 = ~0;

export function clearCells(): void {
  memory.fill(table, 0, TABLE_BYTES);
  cellCount = 0;
}

export function cellAt(index: i32): Cell {
  return changetype<Cell>(cells + index * CELL_BYTES);
}

/**
 * Writes the keys of four points, whose coordinates are in cells. One half of a key is a hash of
 * all three; the other holds x and y, so that the hash gives z away. `apart` marks the points of a
 * second grid, and `ignored` those of none.
 */
export function writeKeys(to: usize, x: v128, y: v128, z: v128, apart: v128, ignored: v128): void {
  const i = toIntegers(f32x4.floor(x));
  const j = toIntegers(f32x4.floor(y));
  const k = i32x4.add(toIntegers(f32x4.floor(z)), i32x4.shl(apart, 24));
  let hash = i32x4.mul(i, i32x4.splat(0x2545f491));
  hash = i32x4.add(hash, i32x4.mul(j, i32x4.splat(0x4f1bbcdd)));
  hash = i32x4.add(hash, i32x4.mul(k, i32x4.splat(0x6c8e9cf5)));
  hash = v128.or(hash, ignored);
  const column = v128.or(i32x4.add(i32x4.shl(i, 16), j), ignored);
  v128.store(to, v128.shuffle<i32>(column, hash, 0, 4, 1, 5));
  v128.store(to, v128.shuffle<i32>(column, hash, 2, 6, 3, 7), 2 * KEY_BYTES);
}

/** An entry of the table is a cell's index, and above it the hash's bits that the slot leaves out. */
const INDEX_MASK: u32 = (1 << TABLE_BITS) - 1;

/** Finds or opens a cell. The entries' share of the hash spares a look at nearly every other cell. */
export function cellOf(key: u64): Cell {
  const hash = <u32>(key >> 32);
  const tag = hash << TABLE_BITS;
  let slot = (<usize>(hash >> (32 - TABLE_BITS))) << 2;
  for (let entry = load<u32>(table + slot); entry; entry = load<u32>(table + slot)) {
    const index = (entry ^ tag) - 1;
    if (index < INDEX_MASK && cellAt(index).key == key) return cellAt(index);
    slot = (slot + 4) & (TABLE_BYTES - 1);
  }
  const cell = cellAt(cellCount);
  cell.sum = f32x4.splat(0);
  cell.key = key;
  cell.count = 0;
  if (cellCount < MAX_POINTS) store<u32>(table + slot, tag | ++cellCount);
  return cell;
}
