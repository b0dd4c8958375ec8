import { between, identityPose, transformPoint, type Pose } from '../../geometry/pose.js';
import { rotate, transpose } from '../../geometry/rotation.js';
import { symmetricEigen } from '../../geometry/symmetricEigen.js';
import { add, dot, norm, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import { GRAZING, POINT_FLOATS, RANGE_NOISE, type Kernel, type Points } from '../kernel/kernel.js';
import { Matches, type PlaneMatch, type Target, type Weighting } from '../kernel/matches.js';
import { PointTree } from './pointTree.js';

interface Plane {
  centroid: Vector3;
  normal: Vector3;
  weight: number;
}

const NEIGHBOURS = 8;
/** A point farther than this from the previous scan, in metres, has no counterpart there. */
const REACH = 1;
/** A point keeps its counterpart until the pose has moved it this far, in metres. */
const REMATCH = 0.1;

/** The paper's target: each point meets the plane around its nearest point of the last scan. */
export class PreviousScan implements Target {
  private readonly tree = new PointTree();
  private floats = new Float32Array();
  private mapFromPrevious = identityPose();
  /** By the previous scan's points. Fitted when first matched; null where there is no plane. */
  private planes: (Plane | null | undefined)[] = [];
  /** By the present scan's points: where each was when it last looked, and what it found. */
  private searches: ({ position: Vector3; plane: Plane | null } | undefined)[] = [];

  constructor(private readonly kernel: Kernel) {}

  replace(scan: Points, mapFromSensor: Pose): void {
    this.floats = this.kernel.view(scan).slice();
    this.tree.build(this.floats);
    this.mapFromPrevious = mapFromSensor;
    this.planes = new Array<undefined>(scan.count);
    this.searches = [];
  }

  match(points: Points, mapFromSensor: Pose, weighting: Weighting): Matches {
    const floats = this.kernel.view(points);
    const previousFromSensor = between(this.mapFromPrevious, mapFromSensor);
    const toSensor = transpose(previousFromSensor.rotation);
    const found: PlaneMatch[] = [];
    for (let index = 0; index < points.count; index++) {
      const position = transformPoint(previousFromSensor, pointAt(floats, index));
      const plane = this.planeNear(position, index * points.step);
      if (!plane) continue;
      const { centroid, normal, weight } = plane;
      const distance = dot(normal, subtract(position, centroid));
      found.push({ index, normal: rotate(toSensor, normal), distance, weight });
    }
    return Matches.from(this.kernel, points, found, weighting);
  }

  private planeNear(position: Vector3, point: number): Plane | null {
    const last = this.searches[point];
    const moved = last && subtract(position, last.position);
    if (moved && dot(moved, moved) < REMATCH ** 2) return last.plane;
    const [nearest] = this.tree.nearest(position, 1, REACH);
    const plane = nearest === undefined ? null : this.planeAround(nearest);
    this.searches[point] = { position, plane };
    return plane;
  }

  private planeAround(point: number): Plane | null {
    if (this.planes[point] === undefined) {
      const neighbours = this.tree.nearest(pointAt(this.floats, point), NEIGHBOURS);
      this.planes[point] = fitPlane(neighbours.map((index) => pointAt(this.floats, index)));
    }
    return this.planes[point];
  }
}

function pointAt(floats: Float32Array, index: number): Vector3 {
  const at = index * POINT_FLOATS;
  return [floats[at], floats[at + 1], floats[at + 2]];
}

function fitPlane(points: Vector3[]): Plane | null {
  const centroid = scale(points.reduce(add), 1 / points.length);
  const covariance = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (const point of points) {
    const offset = subtract(point, centroid);
    for (let row = 0; row < 3; row++) {
      for (let column = 0; column < 3; column++) {
        covariance[3 * row + column] += (offset[row] * offset[column]) / points.length;
      }
    }
  }
  const [least, middle, most] = symmetricEigen(covariance, 3);
  // Points of one laser ring make a line, not a plane.
  if (least.value > 0.3 * middle.value || middle.value <= 0.05 * most.value) return null;
  if (Math.abs(dot(least.vector, centroid)) < GRAZING * norm(centroid)) return null;
  const weight = 1 / (RANGE_NOISE ** 2 + least.value);
  return { centroid, normal: least.vector as Vector3, weight };
}
