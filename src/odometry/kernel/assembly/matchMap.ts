import { clearMatches, keepMatch, keepPointMatch } from './matches';
import { combine, dot, lastOf, POINT_BYTES, reserve, times, withLast } from './simd';
import { MAX_POINTS } from './scan/grid';
import { LINE, RING, Voxel } from './voxel';
import {
  BATCH,
  batchCells,
  cellAt,
  centreAt,
  childSlot,
  countVoxelsOfBatch,
  findBlock,
  finestSize,
  octantSide,
  placement,
  prefetchBatch,
  revision,
  ROWS,
  toMap,
  TOP_LEVEL,
} from './voxelMap';

/** A point with no plane of its own looks across the faces of its voxel of this level. */
const NEIGHBOUR_LEVEL: i32 = 2;
/** So does one that lies this many finest voxels from its own: its wall may be just across a face. */
const OWN_PLANE_REACH: f32 = 3;
/**
 * One laser's returns from several objects form a perfect plane through the sensor, which moves
 * along with it. So a plane must meet the ray at an angle with at least this sine.
 */
export const GRAZING: f32 = 0.02;

/** A point's last plane. It holds until the point leaves its finest cell, or the map changes. */
@unmanaged
class Lookup {
  /** The cell, and the map's revision. */
  key: v128;
  /** The normal, and the plane's offset from the cell's corner. */
  plane: v128;
  /** The plane's; 0 where there is none. */
  weight: f32;
  /** With no plane: whether `plane` holds the nearest centroid, from the cell's corner. */
  point: i32;
  /** The plane's number of points. */
  support: f32;
  views: f32;
}

const NOT_SOUGHT = 0;
const NO_POINT = 1;
const HAS_POINT = 2;

const LOOKUP_BYTES: usize = 48;
const lookups = reserve(MAX_POINTS * LOOKUP_BYTES);

let found: Voxel = changetype<Voxel>(0);
let foundDistance: f32 = 0;

/** Takes the finest planar voxel that holds `probe`, if its plane is nearer to `position`. */
function consider(probe: v128, position: v128): void {
  const cell = cellAt(probe);
  let address = inline.always(findBlock(cell));
  if (!address) return;
  let level = TOP_LEVEL;
  for (; level > 0; level--) {
    const child = load<usize>(childSlot(address, cell, level - 1));
    if (!child) break;
    address = child;
  }
  let voxel = changetype<Voxel>(address);
  for (; !inline.always(voxel.isPlanar()); level++) {
    // A ring spoils the larger planes that it is part of.
    if (level == TOP_LEVEL || voxel.weight == RING) return;
    voxel = changetype<Voxel>(voxel.next);
  }
  const offset = f32x4.sub(position, centreAt(probe, level));
  const distance = dot(voxel.plane, offset) * finestSize - lastOf(voxel.plane);
  if (abs(distance) < abs(foundDistance)) {
    found = voxel;
    foundDistance = distance;
  }
}

/** Finds the plane for a position: that of its own voxel, else the nearest across a face. */
function lookUp(position: v128, lookup: Lookup): void {
  foundDistance = Infinity;
  consider(position, position);
  if (abs(foundDistance) > OWN_PLANE_REACH * finestSize) {
    const centre = centreAt(position, NEIGHBOUR_LEVEL);
    const side = v128.and(f32x4.sub(position, centre), f32x4.splat(-0.0));
    const reach = f32x4.splat(<f32>(1 << NEIGHBOUR_LEVEL) / 2 + 0.01);
    const across = f32x4.add(centre, v128.or(side, reach));
    consider(v128.shuffle<f32>(position, across, 4, 1, 2, 3), position);
    consider(v128.shuffle<f32>(position, across, 0, 5, 2, 3), position);
    consider(v128.shuffle<f32>(position, across, 0, 1, 6, 3), position);
  }
  lookup.weight = 0;
  lookup.point = NOT_SOUGHT;
  if (foundDistance == Infinity) return;
  lookup.plane = withLast(found.plane, heightInCell(found.plane, position) - foundDistance);
  lookup.weight = found.weight;
  lookup.support = lastOf(found.sum);
  lookup.views = found.views;
}

/** The voxel of `NEIGHBOUR_LEVEL` at a position; 0 also where it holds a part of a long line. */
function compactVoxelAt(position: v128): usize {
  const cell = cellAt(position);
  let address = findBlock(cell);
  for (let level = TOP_LEVEL; address && level > NEIGHBOUR_LEVEL; level--) {
    const voxel = changetype<Voxel>(address);
    if (level == NEIGHBOUR_LEVEL + 1 && !voxel.isPlanar() && voxel.weight == LINE) return 0;
    address = load<usize>(childSlot(address, cell, level - 1));
  }
  return address;
}

/** Finds the nearest centroid of level 1 within the eight voxels around a position. */
function lookUpPoint(position: v128, lookup: Lookup): void {
  lookup.point = NO_POINT;
  let least: f32 = Infinity;
  for (let corner = 0; corner < 8; corner++) {
    const probe = f32x4.add(position, times(octantSide(corner), 2));
    const voxel = compactVoxelAt(probe);
    if (!voxel) continue;
    const centre = centreAt(probe, NEIGHBOUR_LEVEL);
    for (let octant = 0; octant < 8; octant++) {
      const child = load<Voxel>(voxel + octant * 4);
      if (!changetype<usize>(child)) continue;
      const within = f32x4.add(octantSide(octant), times(child.centroid(), 1 / finestSize));
      const centroid = f32x4.add(centre, within);
      const apart = f32x4.sub(centroid, position);
      if (dot(apart, apart) >= least) continue;
      least = dot(apart, apart);
      lookup.plane = f32x4.sub(centroid, f32x4.floor(position));
      lookup.point = HAS_POINT;
    }
  }
}

/** How far a position lies along a normal from the corner of its finest cell, in metres. */
function heightInCell(normal: v128, position: v128): f32 {
  return dot(normal, f32x4.sub(position, f32x4.floor(position))) * finestSize;
}

/** For each of `batchCells`: the position, and in its last lane the address of its lookup. */
const outdated = reserve(BATCH * 16);

function renewBatch(count: i32): void {
  prefetchBatch(count);
  for (let i = 0; i < count; i++) {
    const at = outdated + i * 16;
    lookUp(withLast(v128.load(at), 0), load<Lookup>(at, 12));
  }
}

function renewLookups(points: usize, count: i32, step: i32): void {
  let waiting = 0;
  for (let i = 0; i < count; i++) {
    const position = toMap(v128.load(points + i * POINT_BYTES));
    const key = i32x4.replace_lane(cellAt(position), 3, revision);
    const lookup = changetype<Lookup>(lookups + i * step * LOOKUP_BYTES);
    v128.store(batchCells + waiting * 16, key);
    v128.store(outdated + waiting * 16, i32x4.replace_lane(position, 3, changetype<i32>(lookup)));
    waiting += <i32>!i32x4.all_true(i32x4.eq(key, lookup.key));
    lookup.key = key;
    if (waiting < BATCH) continue;
    renewBatch(waiting);
    waiting = 0;
  }
  renewBatch(waiting);
}

/** Matches points, placed by `placement`, to the map's planes. They are every `step`th of a scan. */
export function matchMap(points: usize, count: i32, step: i32): void {
  clearMatches();
  renewLookups(points, count, step);
  for (let i = 0; i < count; i++) {
    const lookup = changetype<Lookup>(lookups + i * step * LOOKUP_BYTES);
    if (lookup.weight == 0) continue;

    const point = v128.load(points + i * POINT_BYTES);
    const distance = heightInCell(lookup.plane, toMap(point)) - lastOf(lookup.plane);
    const normal = combine(placement + ROWS, lookup.plane);
    const fromSensor = dot(normal, point) - distance;
    if (fromSensor * fromSensor < GRAZING * GRAZING * dot(point, point)) continue;
    keepMatch(point, withLast(normal, distance), lookup.weight, lookup.support, lookup.views);
  }
}

/** A point is on the ground within this many finest voxels of it, plus this share of its range. */
const GROUND_MARGIN: f32 = 1;
const GROUND_SLOPE: f32 = 0.002;
/** A point against a centroid has this standard deviation, in finest voxels. */
const POINT_DEVIATION: f32 = 0.9;

/**
 * After `matchMap`, matches the points that found no plane to points. Those on the ground, the
 * plane (x, y, z)·p = height, are left out: their rings would match themselves.
 */
export function matchLeftovers(
  points: usize,
  count: i32,
  step: i32,
  x: f32,
  y: f32,
  z: f32,
  height: f32,
): void {
  for (let i = 0; i < count; i++) {
    const lookup = changetype<Lookup>(lookups + i * step * LOOKUP_BYTES);
    if (lookup.weight != 0) continue;
    const point = v128.load(points + i * POINT_BYTES);
    const margin = GROUND_MARGIN * finestSize + GROUND_SLOPE * sqrt(dot(point, point));
    if (abs(dot(point, f32x4(x, y, z, 0)) - height) < margin) continue;
    const position = toMap(point);
    if (lookup.point == NOT_SOUGHT) lookUpPoint(position, lookup);
    if (lookup.point == NO_POINT) continue;
    const apart = f32x4.sub(f32x4.sub(position, f32x4.floor(position)), lookup.plane);
    const inSensorFrame = combine(placement + ROWS, times(apart, finestSize));
    keepPointMatch(point, inSensorFrame, POINT_DEVIATION * finestSize);
  }
}

/** How many occupied voxels, of all but the finest level, hold the points. */
export function overlap(points: usize, count: i32): i32 {
  let voxels = 0;
  for (let first = 0; first < count; first += BATCH) {
    const size = min(BATCH, count - first);
    for (let i = 0; i < size; i++) {
      v128.store(batchCells + i * 16, cellAt(toMap(v128.load(points + (first + i) * POINT_BYTES))));
    }
    voxels += countVoxelsOfBatch(size);
  }
  return voxels;
}
