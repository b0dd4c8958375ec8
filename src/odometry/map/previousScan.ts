import kdTreePackage from 'kd-tree-javascript';
import { between, identityPose, transformPoint, type Pose } from '../../geometry/pose.js';
import { rotate, transpose } from '../../geometry/rotation.js';
import { symmetricEigen } from '../../geometry/symmetricEigen.js';
import { add, dot, norm, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Target } from '../target.js';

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

  /** Takes the kernel's `count` deskewed points as the previous scan. */
  replace(count: number, mapFromSensor: Pose): void {
    const floats = this.kernel.floats('deskewed', count * 4);
    const points = Array.from({ length: count }, (_, i) => {
      return { x: floats[i * 4], y: floats[i * 4 + 1], z: floats[i * 4 + 2], plane: undefined };
    });
    this.tree = new kdTreePackage.kdTree<Point>(points, squaredDistance, ['x', 'y', 'z']);
    this.mapFromPrevious = mapFromSensor;
    this.searched = [];
  }

  match(count: number, mapFromSensor: Pose, width: number): void {
    const { wasm } = this.kernel;
    const points = this.kernel.floats('deskewed', count * 4);
    const previousFromSensor = between(this.mapFromPrevious, mapFromSensor);
    const toSensor = transpose(previousFromSensor.rotation);
    wasm.clearMatches();
    for (let i = 0; i < count; i++) {
      const position = transformPoint(previousFromSensor, points.subarray(i * 4));
      const nearest = this.counterpart(i, position);
      if (!nearest) continue;
      if (nearest.plane === undefined) nearest.plane = this.fitPlane(nearest);
      if (!nearest.plane) continue;
      const { centroid, normal, weight } = nearest.plane;
      const distance = dot(normal, subtract(position, centroid));
      wasm.addMatch(
        points.byteOffset + i * 16,
        ...rotate(toSensor, normal),
        distance,
        weight,
        width,
      );
    }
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
    const { GRAZING, RANGE_NOISE } = this.kernel.wasm;
    if (Math.abs(dot(least.vector, centroid)) < GRAZING.value * norm(centroid)) return null;
    const weight = 1 / (RANGE_NOISE.value ** 2 + least.value);
    return { centroid, normal: least.vector as Vector3, weight };
  }
}
