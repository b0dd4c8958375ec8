import type { OdometryParameters } from '../../odometry/parameters.js';
import { SECONDS_PER_UNIT } from '../../odometry/scan/secondsAfterStamp.js';
import { DATATYPE, type PointField } from './pointCloud.js';

export type TimeOptions = Pick<OdometryParameters, 'time_field' | 'time_unit' | 'time_origin'>;

export const DETECT_TIMES: TimeOptions = { time_field: '', time_unit: 'auto', time_origin: 'auto' };

export type TimeUnit = keyof typeof SECONDS_PER_UNIT;

/** How a cloud's points tell their time. */
export interface TimeConvention {
  field: PointField;
  unit: TimeUnit;
  /** `other clock`: absolute times far from the header stamp, which is then the sweep's start. */
  origin: 'stamp' | 'epoch' | 'other clock';
}

/** The values at the sweep's two ends, estimated so that a few junk values don't move them. */
export interface Sweep {
  start: number;
  end: number;
}

/**
 * Units are a thousand apart, so the first that keeps the sweep this short is the one. The rare
 * units get less room: too short a sweep only forgoes deskewing, while too long a one bends the scan.
 */
const LONGEST_SWEEP_SECONDS = { s: 2, ms: 0.6, us: 0.6, ns: 2 };
/** How far offsets may stay from zero: a cloud cropped to a sector need not reach its stamp. */
const MAX_OFFSET_GAP_SECONDS = 0.15;
/** How far absolute times may lie from the header stamp and still be on its clock. */
const MAX_LATENCY_SECONDS = 1;
const TIE_SECONDS = 0.02;
const FLOAT32_EPSILON = 2 ** -23;

/** Undefined when the values cannot be the times of one sweep. */
export function detectConvention(
  field: PointField,
  sweep: Sweep,
  stampSeconds: number,
  { time_unit, time_origin }: TimeOptions,
): TimeConvention | undefined {
  const span = sweep.end - sweep.start;
  // Absolute times in a float32 are rounded to steps as long as the sweep, or longer.
  const step = field.datatype === DATATYPE.float32 ? Math.abs(sweep.end) * FLOAT32_EPSILON : 0;
  if (!(span > 8 * step)) return undefined;

  const unit = time_unit === 'auto' ? unitOfSpan(span) : time_unit;
  if (!unit) return undefined;
  if (time_origin === 'stamp') return { field, unit, origin: 'stamp' };

  const [start, end] = [sweep.start * SECONDS_PER_UNIT[unit], sweep.end * SECONDS_PER_UNIT[unit]];
  const gapTo = (seconds: number) => Math.max(start - seconds, seconds - end, 0);
  const onStampsClock = stampSeconds !== 0 && gapTo(stampSeconds) <= MAX_LATENCY_SECONDS;
  if (time_origin === 'auto' && gapTo(0) <= MAX_OFFSET_GAP_SECONDS) {
    // On a clock that has just started both readings fit; `timestamp` is the drivers' absolute one.
    const bias = field.name === 'timestamp' ? TIE_SECONDS : -TIE_SECONDS;
    const absolute = onStampsClock && gapTo(stampSeconds) < gapTo(0) + bias;
    if (!absolute) return { field, unit, origin: 'stamp' };
  }
  return { field, unit, origin: onStampsClock ? 'epoch' : 'other clock' };
}

function unitOfSpan(span: number): TimeUnit | undefined {
  const units = Object.keys(SECONDS_PER_UNIT) as TimeUnit[];
  return units.find((unit) => span * SECONDS_PER_UNIT[unit] <= LONGEST_SWEEP_SECONDS[unit]);
}
