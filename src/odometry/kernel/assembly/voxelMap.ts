// The local map: a hash table of blocks, each an octree with voxels of 16, 8, 4, 2 and 1 times
// the finest size (levels 4 to 0). Positions here are in finest voxels from `origin`.
import {
  combine,
  dot,
  hashCell,
  keepLoads,
  POINT_BYTES,
  reserve,
  sameCell,
  times,
  toIntegers,
} from './simd';
import { Voxel, VOXEL_BYTES } from './voxel';

export const TOP_LEVEL: i32 = 4;
/** Finest voxels along the edge of a block. */
export const BLOCK_CELLS: i32 = 1 << TOP_LEVEL;
export const MAX_VOXELS: i32 = 400000;
const BUCKET_BITS: u32 = 16;
export const BUCKETS: i32 = 1 << BUCKET_BITS;

const pool = reserve(MAX_VOXELS * VOXEL_BYTES);
const buckets = reserve(BUCKETS * 4);
let untouched = pool;
let freeList: usize = 0;
export let voxelCount: i32 = 0;
/** Counts the changes of the map, so that what was looked up before one can be told apart. */
export let revision: i32 = 0;
export let finestSize: f32 = 1;

/**
 * The sensor's pose: the rotation's columns, the position in metres from `origin`, the rotation's
 * rows, and `origin` itself, a block's corner near the sensor. Float32 then suffices anywhere.
 */
export const placement = reserve(128);
const POSITION: usize = 48;
export const ROWS: usize = 64;
const ORIGIN: usize = 112;

/** One row of the sensor's pose [R | t], with t in metres from `origin`. */
export function setPoseRow(row: i32, x: f32, y: f32, z: f32, position: f32): void {
  store<f32>(placement + row * 4, x);
  store<f32>(placement + row * 4, y, 16);
  store<f32>(placement + row * 4, z, 32);
  store<f32>(placement + row * 4, position, POSITION);
  v128.store(placement + row * 16, f32x4(x, y, z, 0), ROWS);
}

export function setOrigin(x: i32, y: i32, z: i32): void {
  v128.store(placement, i32x4(x, y, z, 0), ORIGIN);
}

function origin(): v128 {
  return v128.load(placement, ORIGIN);
}

export function toMap(point: v128): v128 {
  return times(
    f32x4.add(combine(placement, point), v128.load(placement, POSITION)),
    1 / finestSize,
  );
}

export function revise(): void {
  revision++;
}

export function clearMap(size: f32): void {
  memory.fill(buckets, 0, BUCKETS * 4);
  untouched = pool;
  freeList = 0;
  voxelCount = 0;
  finestSize = size;
  revision++;
}

export function allocate(next: usize): usize {
  let address = freeList;
  if (address) {
    freeList = changetype<Voxel>(address).next;
  } else {
    address = untouched;
    untouched += VOXEL_BYTES;
  }
  for (let at: usize = 0; at < VOXEL_BYTES; at += 16) v128.store(address + at, i32x4.splat(0));
  changetype<Voxel>(address).next = next;
  voxelCount++;
  return address;
}

function release(address: usize): void {
  for (let octant: usize = 0; octant < 8; octant++) {
    const child = load<usize>(address + octant * 4);
    if (child) release(child);
  }
  changetype<Voxel>(address).next = freeList;
  freeList = address;
  voxelCount--;
}

function bucketOf(blockCell: v128): usize {
  return buckets + (hashCell(blockCell, BUCKET_BITS) << 2);
}

/** The block that holds a finest cell, or 0. */
export function findBlock(cell: v128): usize {
  const key = i32x4.shr_s(cell, TOP_LEVEL);
  let block = load<usize>(bucketOf(key));
  // One test, which is seldom true, in place of two that nothing could predict.
  while ((<i32>(block != 0)) & (<i32>!sameCell(changetype<Voxel>(block).cell, key))) {
    block = changetype<Voxel>(block).next;
  }
  return block;
}

export function addBlock(cell: v128): usize {
  const key = i32x4.shr_s(cell, TOP_LEVEL);
  const block = allocate(load<usize>(bucketOf(key)));
  changetype<Voxel>(block).cellX = i32x4.extract_lane(key, 0);
  changetype<Voxel>(block).cellY = i32x4.extract_lane(key, 1);
  changetype<Voxel>(block).cellZ = i32x4.extract_lane(key, 2);
  store<usize>(bucketOf(key), block);
  return block;
}

/** Where `parent` keeps the address of its child at `level` that holds `cell`. */
export function childSlot(parent: usize, cell: v128, level: i32): usize {
  return parent + ((i32x4.bitmask(i32x4.shl(cell, 31 - level)) & 7) << 2);
}

/** The map outgrows the cache, so it is visited in batches of this many cells. */
export const BATCH: i32 = 128;
export const batchCells = reserve(BATCH * 16);
const paths = reserve(BATCH * 4);

/** Walks down to all `batchCells` at once. Address 0 holds zeros, so a missing voxel leads to 0. */
export function prefetchBatch(count: i32): void {
  for (let i = 0; i < count; i++) {
    const block = i32x4.shr_s(v128.load(batchCells + i * 16), TOP_LEVEL);
    store<usize>(paths + i * 4, load<usize>(bucketOf(block)));
  }
  let touched = 0;
  for (let level = TOP_LEVEL - 1; level >= 0; level--) {
    for (let i = 0; i < count; i++) {
      const voxel = load<usize>(paths + i * 4);
      const slot = childSlot(voxel, v128.load(batchCells + i * 16), level);
      store<usize>(paths + i * 4, load<usize>(slot));
      touched ^= load<i32>(voxel, 64);
    }
  }
  keepLoads(touched);
}

/** How many voxels above level 0 hold `batchCells`. It walks as `prefetchBatch` does. */
export function countVoxelsOfBatch(count: i32): i32 {
  let voxels = 0;
  for (let i = 0; i < count; i++) {
    const cell = v128.load(batchCells + i * 16);
    const block = inline.always(findBlock(cell));
    store<usize>(paths + i * 4, block);
    voxels += <i32>(block != 0);
  }
  for (let level = TOP_LEVEL - 1; level > 0; level--) {
    for (let i = 0; i < count; i++) {
      const slot = childSlot(load<usize>(paths + i * 4), v128.load(batchCells + i * 16), level);
      const child = load<usize>(slot);
      store<usize>(paths + i * 4, child);
      voxels += <i32>(child != 0);
    }
  }
  return voxels;
}

/** The centre of the voxel at `level` that holds `position`. */
export function centreAt(position: v128, level: i32): v128 {
  const edge = <f32>(1 << level);
  return times(f32x4.add(f32x4.floor(times(position, 1 / edge)), f32x4.splat(0.5)), edge);
}

/** ±1 on each axis: the way from a voxel's centre to that of a child. */
export function octantSide(octant: i32): v128 {
  return f32x4(octant & 1 ? 1 : -1, octant & 2 ? 1 : -1, octant & 4 ? 1 : -1, 0);
}

export function cellAt(position: v128): v128 {
  return i32x4.add(toIntegers(f32x4.floor(position)), origin());
}

function centreOf(block: Voxel): v128 {
  const corner = f32x4.convert_i32x4_s(i32x4.sub(i32x4.shl(block.cell, TOP_LEVEL), origin()));
  return f32x4.add(corner, f32x4.splat(<f32>(1 << TOP_LEVEL) / 2));
}

/**
 * Frees the blocks of some buckets that lie over `range` metres from the sensor, or were last added
 * to before the sensor had travelled `since` metres.
 */
export function evict(firstBucket: i32, bucketCount: i32, range: f32, since: f32): void {
  revision++;
  const sensor = toMap(f32x4.splat(0));
  for (let bucket = firstBucket; bucket < firstBucket + bucketCount; bucket++) {
    let link = buckets + bucket * 4;
    for (let block = load<usize>(link); block; block = load<usize>(link)) {
      const offset = times(f32x4.sub(centreOf(changetype<Voxel>(block)), sensor), finestSize);
      if (dot(offset, offset) > range * range || changetype<Voxel>(block).travelled < since) {
        store<usize>(link, changetype<Voxel>(block).next);
        release(block);
      } else {
        link = block + offsetof<Voxel>('next');
      }
    }
  }
}

export const centroids = reserve(MAX_VOXELS * POINT_BYTES);

/** Writes the centroids of level 1, in metres from `origin`, and returns their number. */
export function listCentroids(): i32 {
  let end = centroids;
  for (let bucket = 0; bucket < BUCKETS; bucket++) {
    let block = load<Voxel>(buckets + bucket * 4);
    for (; changetype<usize>(block); block = changetype<Voxel>(block.next)) {
      end = listLeaves(changetype<usize>(block), centreOf(block), TOP_LEVEL, end);
    }
  }
  return <i32>((end - centroids) / POINT_BYTES);
}

function listLeaves(voxel: usize, centre: v128, level: i32, end: usize): usize {
  if (level == 1) {
    v128.store(end, f32x4.add(times(centre, finestSize), changetype<Voxel>(voxel).centroid()));
    return end + POINT_BYTES;
  }
  for (let octant = 0; octant < 8; octant++) {
    const child = load<usize>(voxel + octant * 4);
    if (!child) continue;
    const shift = times(octantSide(octant), <f32>(1 << (level - 2)));
    end = listLeaves(child, f32x4.add(centre, shift), level - 1, end);
  }
  return end;
}
