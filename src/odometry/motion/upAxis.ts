import { rotate, transpose, type Matrix3 } from '../../geometry/rotation.js';
import { symmetricEigen, type Eigenpair } from '../../geometry/symmetricEigen.js';
import type { Vector3 } from '../../geometry/vector.js';

/** Seconds over which the votes fade. */
const MEMORY = 10;

/**
 * The axis about which the sensor would turn on the ground. The ground holds many of the points,
 * and most sensors stand about upright on it. In one scan its normal can blend with that of a wall
 * of the same size, so each scan votes by how far the two stand apart.
 */
export class UpAxis {
  /** Σ weight·u·uᵀ in the map's frame. */
  private votes: Matrix3 = [0, 0, 0, 0, 0, 0, 0, 0, 0];

  /** `normals` is Σ n·nᵀ in the sensor's frame, `seconds` after the last. */
  observe(normals: Matrix3, mapFromSensor: Matrix3, seconds: number): void {
    const axes = symmetricEigen(normals, 3);
    const total = axes.reduce((sum, { value }) => sum + value, 0);
    if (!(total > 0)) return;
    const likelihood = ({ value, vector }: Eigenpair) => value / total + Math.abs(vector[2]);
    const [best, ...others] = axes.sort((a, b) => likelihood(b) - likelihood(a));
    const weight = Math.min(...others.map(({ value }) => Math.abs(value - best.value))) / total;
    const up = rotate(mapFromSensor, best.vector);
    const kept = Math.exp(-seconds / MEMORY);
    this.votes = this.votes.map(
      (sum, i) => kept * sum + weight * up[i % 3] * up[Math.floor(i / 3)],
    );
  }

  /** In the sensor's frame, pointing either way. Its z axis until a scan has voted. */
  seenFrom(mapFromSensor: Matrix3): Vector3 {
    const { value, vector } = symmetricEigen(this.votes, 3)[2];
    return value > 0 ? rotate(transpose(mapFromSensor), vector) : [0, 0, 1];
  }
}
