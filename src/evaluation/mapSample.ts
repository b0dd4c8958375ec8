import type { Pose } from '../geometry/pose.js';
import { angleBetween, RADIANS_PER_DEGREE } from '../geometry/rotation.js';
import { norm, subtract } from '../geometry/vector.js';

/** A scan adds to the picture once the sensor has moved or turned this much since the last. */
const NEW_VIEW_METRES = 1.5;
const NEW_VIEW_RADIANS = 15 * RADIANS_PER_DEGREE;

/**
 * An even sample of all that the sensor saw, for the report's picture. When it is full it keeps
 * every other point and samples half as often, so that time and memory barely grow with the run.
 */
export class MapSample {
  private readonly xyz: Float32Array;
  private length = 0;
  private step = 1;
  private lastView?: Pose;

  constructor(capacity = 400_000) {
    this.xyz = new Float32Array(3 * capacity);
  }

  /** x and y in the odom frame, and the height above the sensor, so that hills keep their colours. */
  get points(): Float32Array {
    return this.xyz.subarray(0, this.length);
  }

  /** `scanPoints` gives x, y, z in the sensor's frame. It is called only for a new view. */
  add(odomFromSensor: Pose, scanPoints: () => Float32Array): void {
    if (this.lastView && !isNewView(this.lastView, odomFromSensor)) return;
    this.lastView = odomFromSensor;
    const points = scanPoints();
    while (this.length + points.length / this.step + 3 > this.xyz.length) this.halve();
    const [x, y] = odomFromSensor.translation;
    const levelled: Pose = { rotation: odomFromSensor.rotation, translation: [x, y, 0] };
    this.length = transformPoints(levelled, points, this.step, this.xyz, this.length);
  }

  private halve(): void {
    const { xyz, length } = this;
    let to = 0;
    for (let from = 3; from < length; from += 6, to += 3) {
      xyz[to] = xyz[from];
      xyz[to + 1] = xyz[from + 1];
      xyz[to + 2] = xyz[from + 2];
    }
    this.length = to;
    this.step *= 2;
  }
}

function isNewView(last: Pose, pose: Pose): boolean {
  return (
    norm(subtract(pose.translation, last.translation)) >= NEW_VIEW_METRES ||
    angleBetween(last.rotation, pose.rotation) >= NEW_VIEW_RADIANS
  );
}

/** Writes every `step`-th point, moved by `pose`, into `target` from `at`. Returns where it ends. */
export function transformPoints(
  { rotation, translation }: Pose,
  points: Float32Array,
  step: number,
  target: Float32Array,
  at: number,
): number {
  const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = rotation;
  const [tx, ty, tz] = translation;
  for (let from = 0; from < points.length; from += 3 * step, at += 3) {
    const x = points[from];
    const y = points[from + 1];
    const z = points[from + 2];
    target[at] = xx * x + xy * y + xz * z + tx;
    target[at + 1] = yx * x + yy * y + yz * z + ty;
    target[at + 2] = zx * x + zy * y + zz * z + tz;
  }
  return at;
}
