import type { Pose } from '../../geometry/pose.js';
import type { Vector3 } from '../../geometry/vector.js';
import { BLOCK_CELLS, BUCKETS, MAX_VOXELS } from './generated/wasm.js';
import { POINT_FLOATS, type Kernel, type Points } from './kernel.js';
import { applyWeighting, Matches, type Target, type Weighting } from './matches.js';

/** Far blocks are freed a share at a time, so that no scan pays for the whole map. */
const EVICTION_ROUNDS = 16;
/** A map this full gives up its outskirts, to leave room for the next scan. */
const CROWDED = 0.9 * MAX_VOXELS;

/** Planes around the sensor, in voxels of five sizes. See ./assembly/voxelMap.ts. */
export class VoxelMap implements Target {
  private round = 0;
  /** The block's corner from which the kernel measures, in finest voxels. */
  private readonly origin: Vector3 = [0, 0, 0];

  constructor(
    private readonly kernel: Kernel,
    private finestSize: number,
  ) {
    this.clear(finestSize);
  }

  clear(finestSize: number): void {
    this.finestSize = finestSize;
    this.kernel.wasm.clearMap(finestSize);
  }

  match({ address, count, step }: Points, mapFromSensor: Pose, weighting: Weighting): Matches {
    applyWeighting(this.kernel, weighting);
    this.place(mapFromSensor);
    this.kernel.wasm.matchMap(address, count, step);
    return new Matches(this.kernel, count);
  }

  matchLeftovers({ address, count, step }: Points, matches: Matches): Matches {
    const { normal, height } = matches.dominantPlane();
    this.kernel.wasm.matchLeftovers(address, count, step, ...normal, height);
    return new Matches(this.kernel, count);
  }

  /** How broad a plane must have looked from the sensor, in metres; see ./assembly/voxel.ts. */
  demandBreadth(metres: number): void {
    this.kernel.wasm.setMinBreadth(metres);
  }

  /** The sine of the least angle at which a plane must have been seen. */
  demandIncidence(sine: number): void {
    this.kernel.wasm.setMinIncidence(sine);
  }

  /** A measure of how much of the points falls where the map has points of any kind. */
  overlap({ address, count }: Points, mapFromSensor: Pose): number {
    this.place(mapFromSensor);
    return this.kernel.wasm.overlap(address, count);
  }

  /** Only points within `closeRange` reach the finest voxels. `travelled` dates them, in metres. */
  insert(
    { address, count }: Points,
    mapFromSensor: Pose,
    closeRange: number,
    travelled: number,
  ): void {
    this.place(mapFromSensor);
    this.kernel.wasm.insert(address, count, closeRange, travelled);
  }

  /** Frees a share of what lies beyond `range`, or was last seen before `since` metres. */
  forget(mapFromSensor: Pose, range: number, since: number): void {
    const { wasm } = this.kernel;
    this.place(mapFromSensor);
    const share = BUCKETS / EVICTION_ROUNDS;
    const margin = BLOCK_CELLS * this.finestSize;
    wasm.evict((this.round++ % EVICTION_ROUNDS) * share, share, range + margin, since);
    for (let reach = range; wasm.voxelCount.value > CROWDED; reach *= 0.9) {
      wasm.evict(0, BUCKETS, reach, since);
    }
  }

  /** One point for each voxel of twice the finest size, in the frame that `frameFromMap` leads to. */
  centroids({ rotation, translation }: Pose): Float32Array {
    const { wasm } = this.kernel;
    const count = wasm.listCentroids();
    const listed = this.kernel.floats(wasm.centroids.value, count * POINT_FLOATS);
    const [originX, originY, originZ] = this.origin.map((cell) => cell * this.finestSize);
    const points = new Float32Array(count * 3);
    for (let i = 0; i < count; i++) {
      const x = listed[i * POINT_FLOATS] + originX;
      const y = listed[i * POINT_FLOATS + 1] + originY;
      const z = listed[i * POINT_FLOATS + 2] + originZ;
      for (let axis = 0, row = 0; axis < 3; axis++, row += 3) {
        points[i * 3 + axis] =
          rotation[row] * x + rotation[row + 1] * y + rotation[row + 2] * z + translation[axis];
      }
    }
    return points;
  }

  private place({ rotation, translation }: Pose): void {
    const { origin, finestSize } = this;
    for (let row = 0, at = 0; row < 3; row++, at += 3) {
      origin[row] = Math.round(translation[row] / finestSize / BLOCK_CELLS) * BLOCK_CELLS;
      const position = translation[row] - origin[row] * finestSize;
      this.kernel.wasm.setPoseRow(row, rotation[at], rotation[at + 1], rotation[at + 2], position);
    }
    this.kernel.wasm.setOrigin(...origin);
  }
}
