import kdTreePackage from 'kd-tree-javascript';
import { between, identityPose, transformPoint, type Pose } from '../../geometry/pose.js';
import { rotate, transpose } from '../../geometry/rotation.js';
import { symmetricEigen } from '../../geometry/symmetricEigen.js';
import { add, dot, norm, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import { GRAZING, POINT_FLOATS, RANGE_NOISE, type Kernel, type Points } from '../kernel/kernel.js';
import { Matches, type PlaneMatch, type Target } from '../kernel/matches.js';

interface Point {
  x: number;
  y: number;
  z: number;
  /** Fitted when first matched; null where the neighbours make no plane. */
  plane?: Plane | null;
}

interface Plane {
  centroid: Vector3;
  normal: Vector3;
  weight: number;
}

const NEIGHBOURS = 8;
/** A point farther than this from the previous scan, in metres, has no counterpart there. */
const REACH = 1;
/** A point keeps its counterpart until the pose has moved it this far, in metres. */
const REMATCH = 0.05;

// The tree also calls this with the distance to a splitting plane, so any monotonic form serves.
const squaredDistance = (a: Point, b: Point): number =>
  (a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2;

/** The paper's target: each point meets the plane around its nearest point of the last scan. */
export class PreviousScan implements Target {
  private tree = new kdTreePackage.kdTree<Point>([], squaredDistance, ['x', 'y', 'z']);
  private searched: { asked: Point; nearest?: Point }[] = [];
  private mapFromPrevious = identityPose();

  constructor(private readonly kernel: Kernel) {}

  replace(scan: Points, mapFromSensor: Pose): void {
    const floats = this.kernel.view(scan);
    const points = Array.from({ length: scan.count }, (_, i) => {
      const at = i * POINT_FLOATS;
      return { x: floats[at], y: floats[at + 1], z: floats[at + 2], plane: undefined };
    });
    this.tree = new kdTreePackage.kdTree<Point>(points, squaredDistance, ['x', 'y', 'z']);
    this.mapFromPrevious = mapFromSensor;
    this.searched = [];
  }

  match(points: Points, mapFromSensor: Pose, cutoff: number): Matches {
    const floats = this.kernel.view(points);
    const previousFromSensor = between(this.mapFromPrevious, mapFromSensor);
    const toSensor = transpose(previousFromSensor.rotation);
    const found: PlaneMatch[] = [];
    for (let index = 0; index < points.count; index++) {
      const position = transformPoint(previousFromSensor, floats.subarray(index * POINT_FLOATS));
      const nearest = this.counterpart(index, position);
      if (!nearest) continue;
      if (nearest.plane === undefined) nearest.plane = this.fitPlane(nearest);
      if (!nearest.plane) continue;
      const { centroid, normal, weight } = nearest.plane;
      const distance = dot(normal, subtract(position, centroid));
      found.push({ index, normal: rotate(toSensor, normal), distance, weight });
    }
    return Matches.from(this.kernel, points, found, cutoff);
  }

  private counterpart(index: number, [x, y, z]: Vector3): Point | undefined {
    const asked = { x, y, z };
    const known = this.searched[index];
    if (known && squaredDistance(known.asked, asked) < REMATCH ** 2) return known.nearest;
    const nearest = this.tree.nearest(asked, 1, REACH ** 2).at(0)?.[0];
    this.searched[index] = { asked, nearest };
    return nearest;
  }

  private fitPlane(point: Point): Plane | null {
    const neighbours = this.tree.nearest(point, NEIGHBOURS).map(([p]): Vector3 => [p.x, p.y, p.z]);
    const centroid = scale(neighbours.reduce(add), 1 / neighbours.length);
    const covariance = new Array<number>(9).fill(0);
    for (const neighbour of neighbours) {
      const offset = subtract(neighbour, centroid);
      for (let i = 0; i < 9; i++) {
        covariance[i] += (offset[i % 3] * offset[Math.floor(i / 3)]) / neighbours.length;
      }
    }
    const [least, middle, most] = symmetricEigen(covariance, 3);
    // Points of one laser ring make a line, not a plane.
    if (least.value > 0.3 * middle.value || middle.value <= 0.05 * most.value) return null;
    if (Math.abs(dot(least.vector, centroid)) < GRAZING * norm(centroid)) return null;
    const weight = 1 / (RANGE_NOISE ** 2 + least.value);
    return { centroid, normal: least.vector as Vector3, weight };
  }
}
