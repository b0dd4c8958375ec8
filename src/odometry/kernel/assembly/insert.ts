import { combine, dot, POINT_BYTES, reserve, times, withLast } from './simd';
import { Voxel } from './voxel';
import {
  addBlock,
  allocate,
  BATCH,
  batchCells,
  cellAt,
  centreAt,
  findBlock,
  finestSize,
  MAX_VOXELS,
  placement,
  prefetchBatch,
  revise,
  toMap,
  TOP_LEVEL,
  voxelCount,
} from './voxelMap';

/** For each point of a batch, its offset from its block's centre in metres. */
const offsets = reserve(BATCH * 16);

/** Adds points of the sensor's frame, as long as there is room. Only close ones reach level 0. */
export function insert(points: usize, count: i32, closeRange: f32, travelled: f32): void {
  revise();
  for (let first = 0; first < count; first += BATCH) {
    if (voxelCount > MAX_VOXELS - BATCH * (TOP_LEVEL + 1)) return;
    const size = min(BATCH, count - first);
    locate(points + first * POINT_BYTES, size);
    prefetchBatch(size);
    addBatch(points + first * POINT_BYTES, size, closeRange, travelled);
  }
}

function locate(points: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const position = toMap(v128.load(points + i * POINT_BYTES));
    const offset = f32x4.sub(position, centreAt(position, TOP_LEVEL));
    v128.store(batchCells + i * 16, cellAt(position));
    v128.store(offsets + i * 16, withLast(times(offset, finestSize), 0));
  }
}

function addBatch(points: usize, count: i32, closeRange: f32, travelled: f32): void {
  const signBit = f32x4.splat(-0.0);
  const firstShift = times(f32x4(1, 1, 1, 0), (finestSize * <f32>(1 << TOP_LEVEL)) / 4);
  const half = f32x4.splat(0.5);
  const date = f32x4.splat(travelled);
  for (let i = 0; i < count; i++) {
    const point = v128.load(points + i * POINT_BYTES);
    const range = sqrt(dot(point, point));
    const ray = times(combine(placement, point), 1 / range);
    const finest = range < closeRange ? 0 : 1;
    const cell = v128.load(batchCells + i * 16);
    let voxel = inline.always(findBlock(cell));
    if (!voxel) voxel = addBlock(cell);

    let offset = v128.load(offsets + i * 16);
    let shift = firstShift;
    for (let level = TOP_LEVEL; ; level--) {
      inline.always(changetype<Voxel>(voxel).add(offset, ray, date));
      if (level == finest) break;
      // The offset's signs name the child, whose centre lies a quarter of the edge that way.
      const slot = voxel + ((~i32x4.bitmask(offset) & 7) << 2);
      offset = f32x4.sub(offset, v128.or(shift, v128.and(offset, signBit)));
      shift = f32x4.mul(shift, half);
      if (!load<usize>(slot)) store<usize>(slot, allocate(voxel));
      voxel = load<usize>(slot);
    }
  }
}
