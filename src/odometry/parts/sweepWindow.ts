import { POINT_FLOATS } from '../kernel/kernel.js';
import type { Scan } from '../scan/scan.js';

/** A cloud, kept for the sweep that it is a part of. */
export interface Part {
  /** The middle of the cloud's span. */
  stampNs: bigint;
  /** Its thinned points, timed from there. */
  floats: Float32Array;
}

/** A little under the usual sweep, so that a part does not meet its like from the sweep before. */
export const WINDOW_SECONDS = 0.095;
const WINDOW_NS = BigInt(Math.round(WINDOW_SECONDS * 1e9));
/** A window is full with this share of the most parts that one held in the last so many. */
const FULL = { share: 0.6, windows: 64 };

/** The latest parts, which together make about one sweep. */
export class SweepWindow {
  parts: Part[] = [];
  private recentSizes: number[] = [];

  /** It is not after a dropout, nor while one sensor of two has yet to send. */
  get isFull(): boolean {
    return this.parts.length > FULL.share * Math.max(...this.recentSizes);
  }

  add(part: Part): void {
    this.parts = [...this.parts.filter(({ stampNs }) => part.stampNs - stampNs < WINDOW_NS), part];
    this.recentSizes = [...this.recentSizes, this.parts.length].slice(-FULL.windows);
  }

  clear(): void {
    this.parts = [];
  }

  /** One scan of all the parts, with the newest one's stamp. */
  join(): Scan {
    const { stampNs } = this.parts.at(-1)!;
    const length = this.parts.reduce((sum, { floats }) => sum + floats.length, 0);
    const points = new Float32Array(length);
    const times = new Float32Array(length / POINT_FLOATS);
    let index = 0;
    for (const { floats, stampNs: partNs } of this.parts) {
      const offset = Number(partNs - stampNs) / 1e9;
      points.set(floats, index * POINT_FLOATS);
      for (let at = 3; at < floats.length; at += POINT_FLOATS) times[index++] = floats[at] + offset;
    }
    return { stampNs, points, stride: POINT_FLOATS, times };
  }
}
