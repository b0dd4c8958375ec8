import kdTreePackage, { type kdTree } from 'kd-tree-javascript';
import type { Vector3 } from '../../geometry/vector.js';
import { POINT_FLOATS } from '../kernel/kernel.js';

/** Lengths are whole millimetres. V8 boxes every other number, which doubles a search's time. */
interface Point {
  x: number;
  y: number;
  z: number;
  /** The plane that splits the point's cell: the axis that it crosses, and where. */
  axis: number;
  along: number;
  /** Its place among the points that the tree was built from. */
  index: number;
}

/** A node as kd-tree-javascript's `toJSON` writes it, and as its constructor reads it back. */
interface TreeNode {
  obj: Point;
  dimension: 0;
  left: TreeNode | null;
  right: TreeNode | null;
  parent: TreeNode | null;
}

const MILLIMETRES = 1000;
/** This many points show the shape of a cell well enough. */
const SHAPE_SAMPLES = 6;

/**
 * Nearest neighbours, found by kd-tree-javascript. Its own builder sorts at every level and splits
 * by x, y and z in turn, which wastes every third level on a wall or the ground. So it is handed a
 * finished tree, in which each cell is split in the middle of its longest side.
 */
export class PointTree {
  private tree = treeFrom(null);
  /** Kept from one build to the next, since the collector would copy each of them twice. */
  private readonly nodes: TreeNode[] = [];
  /** x, y, z and index of each point, in the order that the build leaves them in. */
  private rows = new Int32Array();

  /** Replaces the points by these, of `POINT_FLOATS` numbers each. */
  build(floats: Float32Array): void {
    const count = floats.length / POINT_FLOATS;
    if (this.rows.length < 4 * count) this.rows = new Int32Array(8 * count);
    for (let index = 0; index < count; index++) {
      for (let axis = 0; axis < 3; axis++) {
        this.rows[4 * index + axis] = MILLIMETRES * floats[POINT_FLOATS * index + axis];
      }
      this.rows[4 * index + 3] = index;
    }
    while (this.nodes.length < count) {
      const obj = newPoint();
      this.nodes.push({ obj, dimension: 0, left: null, right: null, parent: null });
    }
    this.tree = treeFrom(this.split(0, count));
  }

  /** The indices of the `count` points nearest to a position, and within `reach` metres of it. */
  nearest([x, y, z]: Vector3, count: number, reach?: number): number[] {
    const limit = reach && Math.round((MILLIMETRES * reach) ** 2);
    query.x = (MILLIMETRES * x) | 0;
    query.y = (MILLIMETRES * y) | 0;
    query.z = (MILLIMETRES * z) | 0;
    return this.tree.nearest(query, count, limit).map(([{ index }]) => index);
  }

  /** The first row becomes the node's own point, which need not lie on its plane. */
  private split(from: number, to: number): TreeNode | null {
    if (from === to) return null;
    const { rows } = this;
    const node = this.nodes[from];
    const { obj } = node;
    obj.x = rows[4 * from];
    obj.y = rows[4 * from + 1];
    obj.z = rows[4 * from + 2];
    obj.index = rows[4 * from + 3];
    node.left = node.right = null;
    if (to - from === 1) return node;
    chooseSplit(rows, from + 1, to, obj);
    const firstAbove = partition(rows, from + 1, to, obj);
    node.left = this.split(from + 1, firstAbove);
    node.right = this.split(firstAbove, to);
    return node;
  }
}

function newPoint(): Point {
  return { x: 0, y: 0, z: 0, axis: 0, along: 0, index: 0 };
}

function treeFrom(root: TreeNode | null): kdTree<Point> {
  // The library's types know only of an array of points.
  return new kdTreePackage.kdTree((root ?? []) as Point[], squaredDistance, ['along']);
}

const query = newPoint();

/**
 * The library reads coordinates by name, which V8 does quickly only if the name never changes. So
 * it is told of one dimension, `along`. At each node it first asks for the query's distance, which
 * sets the query's `along` for that node, and then for that of a point on the splitting plane.
 */
function squaredDistance(from: Point, node: Point): number {
  if (from !== query) return (from.along - node.along) * (from.along - node.along);
  query.along = node.axis === 0 ? query.x : node.axis === 1 ? query.y : query.z;
  const dx = query.x - node.x;
  const dy = query.y - node.y;
  const dz = query.z - node.z;
  return dx * dx + dy * dy + dz * dz;
}

/** Across the longest side, at the mean. */
function chooseSplit(rows: Int32Array, from: number, to: number, plane: Point): void {
  const step = Math.ceil((to - from) / SHAPE_SAMPLES);
  let longest = -1;
  for (let axis = 0; axis < 3; axis++) {
    let low = rows[4 * from + axis];
    let high = low;
    let sum = low;
    let count = 1;
    for (let row = from + step; row < to; row += step, count++) {
      const value = rows[4 * row + axis];
      low = Math.min(low, value);
      high = Math.max(high, value);
      sum += value;
    }
    if (high - low <= longest) continue;
    longest = high - low;
    plane.axis = axis;
    plane.along = (sum / count) | 0;
  }
}

/** Hoare's partition, which shares ties evenly. Returns the first row of the upper side. */
function partition(rows: Int32Array, from: number, to: number, { axis, along }: Point): number {
  for (let up = from, down = to - 1; ; up++, down--) {
    while (up <= down && rows[4 * up + axis] < along) up++;
    while (up <= down && rows[4 * down + axis] > along) down--;
    if (up >= down) return up;
    for (let column = 0; column < 4; column++) {
      const held = rows[4 * up + column];
      rows[4 * up + column] = rows[4 * down + column];
      rows[4 * down + column] = held;
    }
  }
}
