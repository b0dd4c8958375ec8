import type { Pose } from '../../geometry/pose.js';
import type { Kernel } from '../kernel/kernel.js';
import { scalesOf } from '../scales.js';
import type { Target } from '../target.js';

/** Finest voxels along the edge of a block. */
const BLOCK_CELLS = 8;
/** Far blocks are freed a share at a time, so that no scan pays for the whole map. */
const EVICTION_ROUNDS = 16;

/** Planes around the sensor, in voxels of four sizes. See ./assembly/voxelMap.ts. */
export class LocalMap implements Target {
  private scales = scalesOf(1);
  private round = 0;
  private readonly placement: Float32Array;
  private readonly origin: Int32Array;

  constructor(
    private readonly kernel: Kernel,
    voxelSize: number,
  ) {
    this.clear(voxelSize);
    this.placement = kernel.floats('placement', 28);
    this.origin = new Int32Array(this.placement.buffer, this.placement.byteOffset + 112, 3);
  }

  clear(voxelSize: number): void {
    this.scales = scalesOf(voxelSize);
    this.kernel.wasm.clearMap(this.scales.fine);
  }

  match(count: number, mapFromSensor: Pose, width: number): void {
    this.place(mapFromSensor);
    this.kernel.wasm.matchMap(count, width);
  }

  /** A measure of how much of the deskewed points falls where the map has points of any kind. */
  overlap(count: number, mapFromSensor: Pose): number {
    this.place(mapFromSensor);
    return this.kernel.wasm.overlap(count);
  }

  /** Adds the deskewed points, and forgets what lies beyond `range`. */
  add(count: number, mapFromSensor: Pose, range: number): void {
    const { wasm } = this.kernel;
    this.place(mapFromSensor);
    const share = wasm.BUCKETS.value / EVICTION_ROUNDS;
    const margin = BLOCK_CELLS * this.scales.fine;
    wasm.evict((this.round++ % EVICTION_ROUNDS) * share, share, range + margin);
    // A full map gives up its outskirts.
    for (let reach = range; wasm.voxelCount.value > 0.9 * wasm.MAX_VOXELS.value; reach *= 0.9) {
      wasm.evict(0, wasm.BUCKETS.value, reach);
    }
    wasm.insert(wasm.deskewed.value, count, this.scales.closeRange);
  }

  /** One point for each voxel of `voxel_size`, in the frame that `frameFromMap` leads to. */
  centroids({ rotation, translation }: Pose): Float32Array {
    const count = this.kernel.wasm.listCentroids();
    const listed = this.kernel.floats('centroids', count * 4);
    const [originX, originY, originZ] = Array.from(this.origin, (cell) => cell * this.scales.fine);
    const points = new Float32Array(count * 3);
    for (let i = 0; i < count; i++) {
      const x = listed[i * 4] + originX;
      const y = listed[i * 4 + 1] + originY;
      const z = listed[i * 4 + 2] + originZ;
      for (let axis = 0, row = 0; axis < 3; axis++, row += 3) {
        points[i * 3 + axis] =
          rotation[row] * x + rotation[row + 1] * y + rotation[row + 2] * z + translation[axis];
      }
    }
    return points;
  }

  private place({ rotation, translation }: Pose): void {
    for (let row = 0; row < 3; row++) {
      const corner = Math.round(translation[row] / this.scales.fine / BLOCK_CELLS) * BLOCK_CELLS;
      this.origin[row] = corner;
      this.placement[12 + row] = translation[row] - corner * this.scales.fine;
      for (let column = 0; column < 3; column++) {
        this.placement[column * 4 + row] = rotation[row * 3 + column];
        this.placement[16 + row * 4 + column] = rotation[row * 3 + column];
      }
    }
  }
}
