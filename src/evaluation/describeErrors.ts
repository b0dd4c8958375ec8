import type { TrajectoryErrors } from './metrics.js';
import type { LocalizationSummary } from './run/summary.js';

/** Three significant digits, and no exponent. */
export function threeDigits(value: number): string {
  const decimals = value === 0 ? 0 : 2 - Math.floor(Math.log10(Math.abs(value)));
  return value.toFixed(Math.max(0, Math.min(6, decimals)));
}

/** The errors as lines for a terminal. */
export function describeErrors({ ate, frame, drift }: TrajectoryErrors): string[] {
  const driftText = drift
    ? `${threeDigits(drift.percent)} %, ${threeDigits(drift.degreesPer100m)}° per 100 m`
    : 'none: the path is under 100 m';
  return [
    `ATE            ${threeDigits(ate)} m`,
    `Error a frame  ${threeDigits(frame.metres)} m, ${threeDigits(frame.degrees)}°`,
    `KITTI drift    ${driftText}`,
  ];
}

export function describePlacing({ placed, off_map, first_placed_s }: LocalizationSummary): string {
  if (first_placed_s === null) return 'never placed';
  const offMap = off_map > 0 ? `, and ${off_map} off the map` : '';
  return `${placed} scans placed, the first after ${first_placed_s.toFixed(1)} s${offMap}`;
}
