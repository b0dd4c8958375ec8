import { zeroTwist, type Twist } from '../../geometry/pose.js';
import { RADIANS_PER_DEGREE } from '../../geometry/rotation.js';
import { scale, subtract } from '../../geometry/vector.js';
import type { Kernel } from '../kernel/kernel.js';
import type { OdometryParameters } from '../parameters.js';
import { scalesOf } from '../scales.js';
import type { Scan } from './scan.js';

/** How the sensor moved around mid-sweep. */
export interface SweepMotion {
  /** The velocity at mid-sweep. */
  velocity: Twist;
  /** The mean velocity over the `interval` seconds before it; the two give the acceleration. */
  meanVelocity: Twist;
  interval: number;
}

export const AT_REST: SweepMotion = {
  velocity: zeroTwist(),
  meanVelocity: zeroTwist(),
  interval: 1,
};

/** The scan being registered: thinned for the map, sampled for matching, deskewed on demand. */
export class Sweep {
  /** Points of the scan that were valid and within range. */
  validCount = 0;
  thinnedCount = 0;
  sampleCount = 0;
  /** Seconds from the stamp to mid-sweep. */
  midTime = 0;
  /** Seconds from the first point to the last; 0 when the points are taken as simultaneous. */
  duration = 0;
  private sampleSize = 1;
  private readonly chunk: Float32Array;
  private readonly chunkTimes: Float32Array;
  private readonly motion: Float32Array;

  constructor(private readonly kernel: Kernel) {
    this.chunk = kernel.floats('chunk', kernel.wasm.CHUNK_FLOATS.value);
    this.chunkTimes = kernel.floats('chunkTimes', kernel.wasm.CHUNK_FLOATS.value);
    this.motion = kernel.floats('sweep', 16);
  }

  load(scan: Scan, parameters: OdometryParameters): void {
    const { wasm } = this.kernel;
    const angle = parameters.elevation_correction * RADIANS_PER_DEGREE;
    const { fine } = scalesOf(parameters.voxel_size);
    // A scan that overflows the grid is thinned again more coarsely, so that no sector is lost.
    for (let cellSize = fine, full = true; full; cellSize *= 1.5) {
      this.validCount = this.fillGrid(scan, cellSize, parameters);
      this.midTime = this.validCount ? (wasm.earliest.value + wasm.latest.value) / 2 : 0;
      this.duration = this.validCount ? wasm.latest.value - wasm.earliest.value : 0;
      this.thinnedCount = wasm.takeCentroids(Math.sin(angle), Math.cos(angle), this.midTime);
      full = this.thinnedCount === wasm.MAX_POINTS.value;
    }
  }

  /** The grid adapts until it gives about `wanted` points, in a cupboard as on a motorway. */
  takeSample({ registration_points: wanted, voxel_size }: OdometryParameters): void {
    const finest = scalesOf(voxel_size).fine / 2;
    for (let attempt = 0; attempt < 4; attempt++) {
      const size = this.sampleSize;
      this.sampleCount = this.kernel.wasm.takeSample(this.thinnedCount, size);
      // Points lie on surfaces, so their number goes with the inverse square of the cell's size.
      const excess = this.sampleCount / wanted;
      this.sampleSize = Math.max(finest, size * Math.sqrt(excess));
      if (Math.abs(this.sampleSize / size - 1) < 0.15) return;
    }
  }

  /** Deskews an even share of the sample, of at most `limit` points, and returns its size. */
  deskewSample(motion: SweepMotion, limit = Infinity): number {
    return this.deskew(this.kernel.wasm.sample.value, this.sampleCount, limit, motion);
  }

  deskewThinned(motion: SweepMotion): number {
    return this.deskew(this.kernel.wasm.thinned.value, this.thinnedCount, Infinity, motion);
  }

  /** A copy of the thinned points, deskewed, as x, y, z. */
  positions(motion: SweepMotion): Float32Array {
    const count = this.deskewThinned(motion);
    this.kernel.wasm.dropTimes(count);
    return this.kernel.floats('deskewed', count * 3).slice();
  }

  /** The thinned points with their times, for `restore`. */
  save(): Float32Array {
    return this.kernel.floats('thinned', this.thinnedCount * 4).slice();
  }

  restore(saved: Float32Array): void {
    this.kernel.floats('thinned', saved.length).set(saved);
    this.thinnedCount = saved.length / 4;
  }

  reset(): void {
    this.sampleSize = 1;
  }

  private fillGrid(scan: Scan, cellSize: number, parameters: OdometryParameters): number {
    const { points, stride = 3 } = scan;
    const { min_range, max_range, deskew } = parameters;
    const { closeRange } = scalesOf(parameters.voxel_size);
    const times = deskew ? scan.times : undefined;
    const count = Math.floor(points.length / stride);
    const perChunk = Math.floor(this.chunk.length / stride);
    if (!times) this.chunkTimes.fill(0);

    this.kernel.wasm.clearGrid();
    let valid = 0;
    for (let first = 0; first < count; first += perChunk) {
      const end = Math.min(count, first + perChunk);
      this.chunk.set(points.subarray(first * stride, end * stride));
      if (times) this.chunkTimes.set(times.subarray(first, end));
      valid += this.kernel.wasm.addChunk(
        end - first,
        stride,
        cellSize,
        min_range,
        max_range,
        closeRange,
      );
    }
    return valid;
  }

  private deskew(points: number, count: number, limit: number, motion: SweepMotion): number {
    const step = Math.max(1, Math.ceil(count / limit));
    if (motion === AT_REST) return this.kernel.wasm.copyPoints(points, count, step);
    const { velocity, meanVelocity, interval } = motion;
    this.motion.set(velocity.linear);
    this.motion.set(velocity.angular, 4);
    // Half the acceleration, such that the motion passes through the previous pose.
    this.motion.set(scale(subtract(velocity.linear, meanVelocity.linear), 1 / interval), 8);
    this.motion.set(scale(subtract(velocity.angular, meanVelocity.angular), 1 / interval), 12);
    return this.kernel.wasm.deskew(points, count, step);
  }
}
