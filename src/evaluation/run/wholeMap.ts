import { transformPoint, type Pose } from '../../geometry/pose.js';

/** All scans of a run in the odom frame, one point a voxel. When it is full the voxels grow. */
export class WholeMap {
  private readonly xyz: Float32Array;
  /** Open addressing: a slot holds where its voxel's point ends in `xyz`, or 0. */
  private readonly slots: Uint32Array;
  private length = 0;

  /** `capacity`, in points, is a power of two. */
  constructor(
    public voxelSize: number,
    capacity = 2 ** 23,
  ) {
    this.xyz = new Float32Array(3 * capacity);
    this.slots = new Uint32Array(2 * capacity);
  }

  /** The map to keep beside an odometry with this `voxel_size`. */
  static beside(voxelSize: number): WholeMap {
    return new WholeMap(voxelSize / 4);
  }

  get points(): Float32Array {
    return this.xyz.subarray(0, this.length);
  }

  /** `scanPoints` are x, y, z in the sensor's frame. */
  add(odomFromSensor: Pose, scanPoints: Float32Array): void {
    for (let at = 0; at < scanPoints.length; at += 3) {
      while (this.length === this.xyz.length) this.coarsen();
      const point = [scanPoints[at], scanPoints[at + 1], scanPoints[at + 2]];
      const [x, y, z] = transformPoint(odomFromSensor, point);
      // Rounded as they are stored, so that a point stays in its voxel.
      this.insert(Math.fround(x), Math.fround(y), Math.fround(z));
    }
  }

  /** On surfaces, a voxel √2 times as large leaves half of the points. */
  private coarsen(): void {
    const { xyz, length } = this;
    this.voxelSize *= Math.SQRT2;
    this.slots.fill(0);
    this.length = 0;
    for (let at = 0; at < length; at += 3) this.insert(xyz[at], xyz[at + 1], xyz[at + 2]);
  }

  private insert(x: number, y: number, z: number): void {
    const { xyz, slots, voxelSize } = this;
    const i = Math.floor(x / voxelSize);
    const j = Math.floor(y / voxelSize);
    const k = Math.floor(z / voxelSize);
    const hash = Math.imul(i, 0x9e3779b1) + Math.imul(j, 0x85ebca77) + Math.imul(k, 0xc2b2ae3d);
    let slot = (hash ^ (hash >>> 15)) & (slots.length - 1);
    for (let end = slots[slot]; end !== 0; end = slots[slot]) {
      const taken =
        Math.floor(xyz[end - 3] / voxelSize) === i &&
        Math.floor(xyz[end - 2] / voxelSize) === j &&
        Math.floor(xyz[end - 1] / voxelSize) === k;
      if (taken) return;
      slot = (slot + 1) & (slots.length - 1);
    }
    xyz[this.length++] = x;
    xyz[this.length++] = y;
    xyz[this.length++] = z;
    slots[slot] = this.length;
  }
}
