import { normalize, type Vector3 } from '../../geometry/vector.js';

/** Sorts unsigned directions into squares on three faces of a cube, `side` by `side` on each. */
export class DirectionBins {
  readonly centers: Vector3[];

  constructor(private readonly side: number) {
    this.centers = Array.from({ length: 3 * side * side }, (_, bin) => {
      const face = Math.floor(bin / side ** 2);
      const center: Vector3 = [1, 1, 1];
      center[(face + 1) % 3] = (2 * (Math.floor(bin / side) % side) + 1) / side - 1;
      center[(face + 2) % 3] = (2 * (bin % side) + 1) / side - 1;
      return normalize(center);
    });
  }

  binOf(direction: Vector3): number {
    const { side } = this;
    const face = faceOf(direction);
    const square = (axis: number) =>
      Math.min(side - 1, Math.floor(((direction[axis % 3] / direction[face] + 1) * side) / 2));
    return (face * side + square(face + 1)) * side + square(face + 2);
  }
}

/** The axis that a direction is nearest to. */
export function faceOf(direction: Vector3): number {
  const x = Math.abs(direction[0]);
  const y = Math.abs(direction[1]);
  const z = Math.abs(direction[2]);
  return x >= y && x >= z ? 0 : y >= z ? 1 : 2;
}
