import type { Scan } from '../odometry/scan.js';
import type { CloudReader } from './cloudReader.js';
import type { PointField } from './pointCloud.js';
import {
  detectConvention,
  SECONDS_PER_UNIT,
  type Sweep,
  type TimeConvention,
  type TimeOptions,
} from './timeConvention.js';

/** Tried in this order; the first whose values vary like a sweep's is used. */
export const TIME_FIELD_NAMES = [
  'time',
  't',
  'timestamp',
  'stamps',
  'time_stamp',
  'offset_time',
  'timestamps',
  'times',
  'stamp',
  'time_offset',
];

export interface PointTimes {
  /** Seconds after the header stamp. All are finite and within the valid points' range. */
  times: Float32Array;
  convention: TimeConvention;
}

const SAMPLE_SIZE = 512;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
/** A time is junk beyond a sweep's length, and at least this far, from the sweep. */
const JUNK_MARGIN_SECONDS = 0.2;

let scratch = new Float64Array(0);

/** Undefined when no field holds usable times. Only the valid points of `scan` have a say. */
export function readPointTimes(
  reader: CloudReader,
  scan: Scan,
  options: TimeOptions,
): PointTimes | undefined {
  for (const field of candidateFields(reader, options.time_field)) {
    if (scratch.length < reader.count) scratch = new Float64Array(Math.ceil(1.25 * reader.count));
    const values = scratch.subarray(0, reader.count);
    reader.readColumn(field, values);
    blankInvalidPoints(values, scan);

    const stampSeconds = Number(scan.stampNs) / 1e9;
    const sweep = estimateSweep(values);
    const convention = detectConvention(field, sweep, stampSeconds, options);
    if (convention)
      return { times: toOffsets(values, sweep, convention, stampSeconds), convention };
  }
  return undefined;
}

function candidateFields(reader: CloudReader, chosen: string): PointField[] {
  if (chosen) return [reader.requireField(chosen)];
  return TIME_FIELD_NAMES.flatMap((name) => reader.findField(name) ?? []).filter(
    (field) => !reader.faultOf(field),
  );
}

function blankInvalidPoints(values: Float64Array, { points, stride = 3 }: Scan): void {
  for (let i = 0, at = 0; i < values.length; i++, at += stride) {
    const size = Math.abs(points[at]) + Math.abs(points[at + 1]) + Math.abs(points[at + 2]);
    if (!(size > 0 && size < Infinity)) values[i] = NaN;
  }
}

/** From the first and last deciles of a sample, widened to where an even sweep would end. */
function estimateSweep(values: Float64Array): Sweep {
  const sample = new Float64Array(SAMPLE_SIZE);
  let size = 0;
  // Steps of the golden ratio never fall in with the rows of an organised cloud.
  for (let k = 0; k < 2 * values.length && size < SAMPLE_SIZE; k++) {
    const value = values[Math.floor(((k * GOLDEN_RATIO) % 1) * values.length)];
    if (Number.isFinite(value)) sample[size++] = value;
  }
  const sorted = sample.subarray(0, size).sort();
  const decile = Math.floor(size / 10);
  const [low, high] = [sorted[decile], sorted[size - 1 - decile]];
  return { start: low - (high - low) / 8, end: high + (high - low) / 8 };
}

function toOffsets(
  values: Float64Array,
  { start, end }: Sweep,
  { unit, origin }: TimeConvention,
  stampSeconds: number,
): Float32Array {
  const scale = SECONDS_PER_UNIT[unit];
  const margin = Math.max(end - start, JUNK_MARGIN_SECONDS / scale);
  const [earliest, latest] = rangeWithin(values, start - margin, end + margin);
  const zero = { stamp: 0, epoch: stampSeconds / scale, 'other clock': earliest }[origin];
  // Mid-sweep is the least wrong time for a point without one, and leaves the range as it is.
  const middle = (earliest + latest) / 2;
  const times = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    times[i] = ((value >= earliest && value <= latest ? value : middle) - zero) * scale;
  }
  return times;
}

function rangeWithin(values: Float64Array, low: number, high: number): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < least && value >= low) least = value;
    if (value > most && value <= high) most = value;
  }
  return [least, most];
}
