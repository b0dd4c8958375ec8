import type { Pose } from '../../geometry/pose.js';
import type { Vector3 } from '../../geometry/vector.js';
import type { Vector6 } from '../../geometry/vector6.js';
import * as layout from './generated/wasm.js';
import type { Kernel, Points } from './kernel.js';

const AXES = [0, 1, 2];
const poseEntry = (row: number, column: number) => row * layout.POSE_ROW_STRIDE + column;

/** Where each unknown stands in the sums of the matches. */
export const UNKNOWNS = {
  /** The entries of R − I, by rows. */
  rotation: AXES.flatMap((row) => AXES.map((column) => poseEntry(row, column))),
  translation: AXES.map((row) => poseEntry(row, 3)),
  one: layout.CONSTANT_AT,
  /** The change of the velocity within the sweep: linear, then angular. */
  velocity: [layout.LINEAR_VELOCITY_AT, layout.ANGULAR_VELOCITY_AT].flatMap((first) =>
    AXES.map((axis) => first + axis),
  ),
  /** The numbers in one row of the sums. */
  size: layout.GRAM_STRIDE,
};

/** What a scan is registered against. */
export interface Target {
  /** Matches the points to planes, and weights them with Tukey's cut-off in metres. */
  match(points: Points, mapFromSensor: Pose, cutoff: number): Matches;
}

/** A match that was found outside the kernel, in the sensor's frame. */
export interface PlaneMatch {
  index: number;
  normal: Vector3;
  distance: number;
  /** The inverse variance of a distance to the plane. */
  weight: number;
}

/** Points paired with planes. They last until the next matching, and reading them changes nothing. */
export class Matches {
  readonly count: number;
  /** Points that had a plane near them, within Tukey's cut-off or not. */
  readonly candidates: number;

  /** The matches that the kernel has just made from this many points. */
  constructor(
    private readonly kernel: Kernel,
    readonly points: number,
  ) {
    this.count = kernel.wasm.matchCount.value;
    this.candidates = kernel.wasm.candidateCount.value;
  }

  static from(kernel: Kernel, points: Points, found: PlaneMatch[], cutoff: number): Matches {
    kernel.wasm.clearMatches();
    for (const { index, normal, distance, weight } of found) {
      const point = points.address + index * layout.POINT_BYTES;
      kernel.wasm.addMatch(point, ...normal, distance, weight, cutoff);
    }
    return new Matches(kernel, points.count);
  }

  /**
   * The upper triangle of Σ w·a·aᵀ over the `UNKNOWNS`. The velocity is among them if the seconds
   * are given over which a change of it builds up.
   */
  weightedSums(velocityInterval?: number): Float32Array {
    return this.sums(velocityInterval, false);
  }

  /** The same with (w·distance)², the square of each match's pull on the pose, in place of w. */
  pullSums(): Float32Array {
    return this.sums(undefined, true);
  }

  /** The determinant of Σ trust·n·nᵀ + floor·I, where trust is Tukey's weight. */
  normalVolume(floor: number): number {
    return this.kernel.wasm.normalVolume(floor);
  }

  /** The matches whose plane faces the way that a small step would move their point. */
  facing([vx, vy, vz, wx, wy, wz]: Vector6): { points: number; weight: number } {
    const { wasm } = this.kernel;
    wasm.sumFacing(vx, vy, vz, wx, wy, wz);
    return { points: wasm.facingPoints.value, weight: wasm.facingWeight.value };
  }

  private sums(velocityInterval: number | undefined, byPull: boolean): Float32Array {
    const { wasm } = this.kernel;
    wasm.accumulate(velocityInterval !== undefined, velocityInterval ?? 1, byPull);
    return this.kernel.floats(wasm.gram.value, UNKNOWNS.size ** 2);
  }
}
