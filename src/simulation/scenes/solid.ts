import type { Random } from '../../geometry/random.js';
import { rotationExp, type Matrix3 } from '../../geometry/rotation.js';
import { norm, scale, type Vector3, type Vector3Like } from '../../geometry/vector.js';

/** How far a ray travels in foliage, on average, before it meets a leaf; in metres. */
const LEAF_FREE_PATH = 0.6;

/** A cylinder stands along z. Foliage is an ellipsoid that rays enter to a random depth. */
export type Shape = 'box' | 'cylinder' | 'ellipsoid' | 'foliage';

/** A unit shape, stretched, turned and placed in the world. */
export interface Solid {
  shape: Shape;
  center: Vector3;
  halfSize: Vector3;
  worldFromSolid: Matrix3;
  /** Of the sphere around the centre that holds the solid. */
  radius: number;
  /** In m/s, held throughout one sweep. */
  velocity: Vector3;
}

/** A solid of the given length, width and height, whose underside is centred on `foot`. */
export function standing(shape: Shape, foot: Vector3, size: Vector3, yaw = 0): Solid {
  const halfSize = scale(size, 0.5);
  const isRound = shape === 'ellipsoid' || shape === 'foliage';
  return {
    shape,
    center: [foot[0], foot[1], foot[2] + halfSize[2]],
    halfSize,
    worldFromSolid: rotationExp([0, 0, yaw]),
    radius: isRound ? Math.max(...halfSize) : norm(halfSize),
    velocity: [0, 0, 0],
  };
}

/** A world vector in the frame where the solid spans −1 … 1, written into `result`. */
export function toUnitShape(
  { worldFromSolid: m, halfSize }: Solid,
  v: Vector3Like,
  result: Float64Array,
): Float64Array {
  for (let k = 0; k < 3; k++) {
    result[k] = (m[k] * v[0] + m[3 + k] * v[1] + m[6 + k] * v[2]) / halfSize[k];
  }
  return result;
}

/** How far one ray gets into foliage or grass, in metres. */
export function leafDepth(random: Random): number {
  return -LEAF_FREE_PATH * Math.log(1 - random.uniform());
}
