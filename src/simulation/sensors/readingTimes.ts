import type { Simulation } from '../simulation.js';

/** Short against any vibration, and long enough that rounding stays under 10⁻⁶ m/s². */
export const DIFFERENCE_SECONDS = 5e-4;
/** Readings end this long after the last sweep, and by default begin this long before the first. */
export const MARGIN_SECONDS = 0.2;

/** When a sensor beside the LiDAR reads, in seconds. */
export function readingTimes(
  { setup }: Simulation,
  rateHz: number,
  leadSeconds = MARGIN_SECONDS,
): number[] {
  const length = Math.ceil((leadSeconds + setup.seconds + MARGIN_SECONDS) * rateHz) + 1;
  return Array.from({ length }, (_, k) => k / rateHz - leadSeconds);
}
