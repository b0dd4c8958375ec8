import type { Pose } from '../../geometry/pose.js';
import type { Vector3 } from '../../geometry/vector.js';
import { blankSurfel, type SurfelGrid } from '../map/surfelGrid.js';

/** Finds the map's plane for points of a sensor at one pose. It allocates nothing. */
export class PlaneMatcher {
  /** The last plane found, in the sensor's frame. */
  readonly normal: Vector3 = [0.5, 0.5, 0.5];
  /** The point's signed distance from that plane, in metres. */
  distance = 0.5;
  /** Whether the map had points near the last one, even if they make no plane. */
  isNearMap = false;
  private readonly surfel = blankSurfel();

  constructor(private readonly mapFromSensor: Pose) {}

  get thickness(): number {
    return this.surfel.thickness;
  }

  match(grid: SurfelGrid, point: Vector3): boolean {
    const { rotation: r, translation: t } = this.mapFromSensor;
    const x = r[0] * point[0] + r[1] * point[1] + r[2] * point[2] + t[0];
    const y = r[3] * point[0] + r[4] * point[1] + r[5] * point[2] + t[1];
    const z = r[6] * point[0] + r[7] * point[1] + r[8] * point[2] + t[2];
    const cell = grid.nearest(x, y, z);
    this.isNearMap = cell >= 0;
    if (cell < 0 || !grid.read(cell, this.surfel)) return false;
    const { center, normal: n } = this.surfel;
    this.distance = n[0] * (x - center[0]) + n[1] * (y - center[1]) + n[2] * (z - center[2]);
    for (let k = 0; k < 3; k++) this.normal[k] = r[k] * n[0] + r[3 + k] * n[1] + r[6 + k] * n[2];
    return true;
  }

  tukeyWeight(cutoff: number): number {
    return Math.max(0, 1 - (this.distance / cutoff) ** 2) ** 2;
  }
}
