import { deskewed } from './deskew';
import { clearMatches, keepMatch } from './matches';
import { combine, dot, lastOf, POINT_BYTES, withLast } from './simd';
import { Voxel } from './voxel';
import {
  cellAt,
  centreAt,
  childSlot,
  findBlock,
  placement,
  ROWS,
  toMap,
  TOP_LEVEL,
  voxelSize,
} from './voxelMap';

export let GRAZING: f32 = 0.02;
let finest: i32 = 0;
let found: Voxel = changetype<Voxel>(0);
let foundDistance: f32 = 0;

/** Takes the finest planar voxel that holds `probe`, if its plane is nearer to `position`. */
function consider(probe: v128, position: v128): void {
  const cell = cellAt(probe);
  let voxel = changetype<Voxel>(findBlock(cell));
  if (!changetype<usize>(voxel)) return;
  let level = TOP_LEVEL;
  for (; level > finest; level--) {
    const child = load<usize>(childSlot(changetype<usize>(voxel), cell, level - 1));
    if (!child) break;
    voxel = changetype<Voxel>(child);
  }
  for (; !voxel.isPlanar(level); level++) {
    if (level == TOP_LEVEL) return;
    voxel = changetype<Voxel>(voxel.next);
  }
  const offset = f32x4.sub(position, centreAt(probe, level));
  const distance = dot(voxel.plane, offset) * voxelSize - lastOf(voxel.plane);
  if (abs(distance) < abs(foundDistance)) {
    found = voxel;
    foundDistance = distance;
  }
}

/** How deep into occupied voxels the deskewed points fall. Bushes and poles count here too. */
export function overlap(count: i32): i32 {
  let depth = 0;
  for (let i = 0; i < count; i++) {
    const cell = cellAt(toMap(v128.load(deskewed + i * POINT_BYTES)));
    let voxel = findBlock(cell);
    for (let level = TOP_LEVEL - 1; voxel && level >= OV; level--) {
      depth++;
      voxel = load<usize>(childSlot(voxel, cell, level));
    }
  }
  return depth;
}
export let OV: i32 = 1;

/** Matches the deskewed points, placed by `placement`, to the map's planes. */
export function matchMap(count: i32, width: f32, level: i32, from: i32): void {
  finest = from;
  clearMatches();
  for (let i = 0; i < count; i++) {
    const point = v128.load(deskewed + i * POINT_BYTES);
    const position = toMap(point);
    foundDistance = Infinity;
    consider(position, position);
    if (foundDistance == Infinity && level >= 0) {
      // Mirror the point in the three nearest faces of its voxel.
      const centre = centreAt(position, level);
      const sign = v128.and(f32x4.sub(position, centre), f32x4.splat(-0.0));
      const face = f32x4.add(centre, v128.or(sign, f32x4.splat(<f32>(1 << level) / 2 + 0.01)));
      consider(v128.shuffle<f32>(position, face, 4, 1, 2, 3), position);
      consider(v128.shuffle<f32>(position, face, 0, 5, 2, 3), position);
      consider(v128.shuffle<f32>(position, face, 0, 1, 6, 3), position);
    }
    if (foundDistance == Infinity) continue;
    const normal = combine(placement + ROWS, found.plane);
    const facing = dot(normal, point) - foundDistance;
    if (facing * facing < GRAZING * GRAZING * dot(point, point)) continue;
    keepMatch(point, withLast(normal, foundDistance), found.weight, width);
  }
}
