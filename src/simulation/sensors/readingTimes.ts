import type { Simulation } from '../simulation.js';

/** Short against any vibration, and long enough that rounding stays under 10⁻⁶ m/s². */
export const DIFFERENCE_SECONDS = 5e-4;
/** Readings begin this long before the first sweep, and end this long after the last. */
const MARGIN_SECONDS = 0.2;

/** When a sensor beside the LiDAR reads, in seconds. */
export function readingTimes({ setup }: Simulation, rateHz: number): number[] {
  const length = Math.ceil((setup.seconds + 2 * MARGIN_SECONDS) * rateHz) + 1;
  return Array.from({ length }, (_, k) => k / rateHz - MARGIN_SECONDS);
}
