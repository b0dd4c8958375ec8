import type { Vector3 } from '../../geometry/vector.js';

/** The count, Σx, Σy, Σz, Σx², Σy², Σz², Σxy, Σyz and Σzx of some points. */
export const MOMENT_COUNT = 10;

export function addPoint(sums: Float32Array, at: number, x: number, y: number, z: number): void {
  sums[at] += 1;
  sums[at + 1] += x;
  sums[at + 2] += y;
  sums[at + 3] += z;
  sums[at + 4] += x * x;
  sums[at + 5] += y * y;
  sums[at + 6] += z * z;
  sums[at + 7] += x * y;
  sums[at + 8] += y * z;
  sums[at + 9] += z * x;
}

/** Fits a plane to the points of several cells, from their moments. It allocates nothing. */
export class PlaneFit {
  readonly mean: Vector3 = [0.5, 0.5, 0.5];
  readonly normal: Vector3 = [0.5, 0.5, 0.5];
  /** The standard deviations along the normal, and along the plane's narrower direction. */
  thickness = 0.5;
  width = 0.5;
  private readonly sums = new Float64Array(MOMENT_COUNT);

  get count(): number {
    return this.sums[0];
  }

  clear(): void {
    this.sums.fill(0);
  }

  /** Adds the points whose moments start at `at`, shifted by (x, y, z). */
  add(moments: Float32Array, at: number, x: number, y: number, z: number): void {
    const { sums } = this;
    const count = moments[at];
    const sumX = moments[at + 1] + count * x;
    const sumY = moments[at + 2] + count * y;
    const sumZ = moments[at + 3] + count * z;
    sums[0] += count;
    sums[1] += sumX;
    sums[2] += sumY;
    sums[3] += sumZ;
    sums[4] += moments[at + 4] + x * (moments[at + 1] + sumX);
    sums[5] += moments[at + 5] + y * (moments[at + 2] + sumY);
    sums[6] += moments[at + 6] + z * (moments[at + 3] + sumZ);
    sums[7] += moments[at + 7] + x * moments[at + 2] + y * sumX;
    sums[8] += moments[at + 8] + y * moments[at + 3] + z * sumY;
    sums[9] += moments[at + 9] + z * moments[at + 1] + x * sumZ;
  }

  /** The covariance's eigenvalues come from the trigonometric roots of its cubic. */
  solve(): void {
    const { sums, mean, normal, count } = this;
    for (let axis = 0; axis < 3; axis++) mean[axis] = sums[axis + 1] / count;
    let xx = sums[4] / count - mean[0] * mean[0];
    let yy = sums[5] / count - mean[1] * mean[1];
    let zz = sums[6] / count - mean[2] * mean[2];
    const xy = sums[7] / count - mean[0] * mean[1];
    const yz = sums[8] / count - mean[1] * mean[2];
    const zx = sums[9] / count - mean[2] * mean[0];
    const third = (xx + yy + zz) / 3;
    xx -= third;
    yy -= third;
    zz -= third;
    const spread = Math.sqrt((xx * xx + yy * yy + zz * zz + 2 * (xy * xy + yz * yz + zx * zx)) / 6);
    const determinant =
      xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * zx) + zx * (xy * yz - yy * zx);
    const cosine = determinant / (2 * spread * spread * spread) || 0;
    const angle = Math.acos(Math.max(-1, Math.min(1, cosine))) / 3;
    const least = 2 * spread * Math.cos(angle + (2 * Math.PI) / 3);
    const middle = -least - 2 * spread * Math.cos(angle);
    this.thickness = Math.sqrt(Math.max(0, third + least));
    this.width = Math.sqrt(Math.max(0, third + middle));

    // The adjugate of C − λ₀·I is a multiple of n·nᵀ, and its longest row the most accurate.
    xx -= least;
    yy -= least;
    zz -= least;
    const nxx = yy * zz - yz * yz;
    const nyy = zz * xx - zx * zx;
    const nzz = xx * yy - xy * xy;
    const nxy = yz * zx - xy * zz;
    const nyz = zx * xy - yz * xx;
    const nzx = xy * yz - zx * yy;
    const row = nxx >= nyy && nxx >= nzz ? 0 : nyy >= nzz ? 1 : 2;
    normal[0] = row === 0 ? nxx : row === 1 ? nxy : nzx;
    normal[1] = row === 0 ? nxy : row === 1 ? nyy : nyz;
    normal[2] = row === 0 ? nzx : row === 1 ? nyz : nzz;
    const length = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2);
    if (length === 0) this.width = 0;
    else for (let axis = 0; axis < 3; axis++) normal[axis] /= length;
  }
}
