import type { Pose } from '../../geometry/pose.js';
import type { Matrix3 } from '../../geometry/rotation.js';
import { symmetricEigen } from '../../geometry/symmetricEigen.js';
import { scale, type Vector3, type Vector3Like } from '../../geometry/vector.js';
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

/** How matches are weighted. Lengths are in metres. */
export interface Weighting {
  /** Tukey's cut-off on a smooth plane. */
  cutoff: number;
  /** A standard deviation that every match has on top of its plane's. */
  slack?: number;
}

export function applyWeighting({ wasm }: Kernel, weighting: Weighting): void {
  wasm.setWeighting(weighting.cutoff, weighting.slack ?? 0);
}

/** What a scan is registered against. */
export interface Target {
  match(points: Points, mapFromSensor: Pose, weighting: Weighting): Matches;
  /** Adds to the last matches: those of the points that found no plane are matched to points. */
  matchLeftovers?(points: Points, matches: Matches): Matches;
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
  /** Points that were matched to a plane, and those matched to a point. */
  readonly count: number;
  readonly toPoints: number;
  /** Points that had a plane near them, within Tukey's cut-off or not. */
  readonly candidates: number;

  /** The matches that the kernel has just made from this many points. */
  constructor(
    private readonly kernel: Kernel,
    readonly points: number,
  ) {
    this.toPoints = kernel.wasm.pointMatchCount.value;
    this.count = kernel.wasm.matchCount.value - 3 * this.toPoints;
    this.candidates = kernel.wasm.candidateCount.value;
  }

  static from(kernel: Kernel, points: Points, found: PlaneMatch[], weighting: Weighting): Matches {
    applyWeighting(kernel, weighting);
    kernel.wasm.clearMatches();
    for (const { index, normal, distance, weight } of found) {
      const point = points.address + index * layout.POINT_BYTES;
      kernel.wasm.addMatch(point, ...normal, distance, weight);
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

  /** Replaces these by the matches that are left; see ./assembly/profile.ts. `axes[0]` is the corridor's. */
  withoutProfile(points: Points, axes: number[][], cellSize: number): Matches {
    const { wasm } = this.kernel;
    axes.forEach(([x, y, z], k) =>
      wasm.setProfileAxis(k, x / cellSize, y / cellSize, z / cellSize),
    );
    wasm.drawProfile(points.address, points.count);
    // What is dropped may be the scan pattern or a row of real pillars, so it counts half.
    return new Matches(this.kernel, this.points - wasm.dropProfileMatches() / 2);
  }

  /** Takes the say from the points within `nearRange` metres. */
  favourFar(nearRange: number): void {
    this.kernel.wasm.favourFar(nearRange);
  }

  /** Σ trust·n·nᵀ, where trust is Tukey's weight. */
  normalMoments(): Matrix3 {
    this.kernel.wasm.sumNormals();
    return this.moments();
  }

  /** Σ w·n·nᵀ. */
  weightedNormalMoments(): Matrix3 {
    return this.normalMomentsAcross([0, 0, 0], 1);
  }

  /** Σ w·n·nᵀ, of the normals whose cosine with `axis` is under `leaning`. */
  normalMomentsAcross(axis: Vector3Like, leaning: number): Matrix3 {
    this.kernel.wasm.sumNormalsAcross(...scale(axis, 1 / leaning));
    return this.moments();
  }

  /** Of all the points, matched or not, along a unit direction. */
  extentOf({ address, count }: Points, [x, y, z]: number[]): number {
    return this.kernel.wasm.extentAlong(address, count, x, y, z);
  }

  /** Σ p·pᵀ of the matched points. */
  pointMoments(): Matrix3 {
    this.kernel.wasm.sumPositions();
    return this.moments();
  }

  /** The plane normal·p = height that most of the matches' weight lies on: outdoors, the ground. */
  dominantPlane(): { normal: Vector3; height: number } {
    const { wasm } = this.kernel;
    const normal = symmetricEigen(this.weightedNormalMoments(), 3)[2].vector as Vector3;
    wasm.sumFacing(...normal, 0, 0, 0, 0);
    return { normal, height: wasm.facingOffset.value / (wasm.facingWeight.value || 1) };
  }

  private moments(): Matrix3 {
    return Array.from(this.kernel.floats(this.kernel.wasm.moments.value, 9));
  }

  /** The matches `beyond` a range whose plane faces the way that a small step would move them. */
  facing([vx, vy, vz, wx, wy, wz]: Vector6, beyond = 0): { points: number; weight: number } {
    const { wasm } = this.kernel;
    wasm.sumFacing(vx, vy, vz, wx, wy, wz, beyond);
    return { points: wasm.facingPoints.value, weight: wasm.facingWeight.value };
  }

  private sums(velocityInterval: number | undefined, byPull: boolean): Float32Array {
    const { wasm } = this.kernel;
    wasm.accumulate(velocityInterval !== undefined, velocityInterval ?? 1, byPull);
    return this.kernel.floats(wasm.gram.value, UNKNOWNS.size ** 2);
  }
}
