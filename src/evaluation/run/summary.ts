import type { LocalizationState } from '../../localization/localization.js';
import type { TrackingState } from '../../odometry/result.js';
import type { Comparison } from '../compare.js';
import type { SensorSummary } from './sensorSummary.js';

/** Of summary.json, scans.csv and `eval --json`. New keys and columns leave it as it is. */
export const FORMAT_VERSION = 1;

/** summary.json. docs/replay.md says what each key means. */
export interface Summary extends Partial<SensorSummary> {
  format_version: typeof FORMAT_VERSION;
  software_version: string;
  input: { path: string; format: string; topic: string | null; frame: string | null };
  preset: string | null;
  ended: 'complete' | 'interrupted' | 'failed';
  scans: number;
  poses: number;
  states: Record<TrackingState, number>;
  duration_s: number;
  distance_m: number;
  timing: { mean_ms: number; max_ms: number; total_s: number };
  errors: ErrorSummary | null;
  /** Only with `map_file`. */
  localization?: LocalizationSummary;
  warnings: string[];
}

/** The number of poses in each state, and the seconds from the first pose to the first placed. */
export interface LocalizationSummary extends Record<LocalizationState, number> {
  map: string;
  first_placed_s: number | null;
}

export type ErrorSummary = ReturnType<typeof summarizeErrors>;

export function summarizeErrors({ referenceName, pairs, pairedBy, errors }: Comparison) {
  return {
    reference: referenceName,
    pairs: pairs.indices.length,
    paired_by: pairedBy,
    ate_m: errors.ate,
    frame_m: errors.frame.metres,
    frame_deg: errors.frame.degrees,
    drift_percent: errors.drift?.percent ?? null,
    drift_deg_per_100m: errors.drift?.degreesPer100m ?? null,
  };
}
