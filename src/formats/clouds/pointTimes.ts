import type { Scan } from '../../odometry/scan/scan.js';
import { SECONDS_PER_UNIT } from '../../odometry/scan/secondsAfterStamp.js';
import type { CloudReader } from './cloudReader.js';
import type { PointField } from './pointCloud.js';
import {
  detectConvention,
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
    const sweep = estimateSweep(reader, field, scan);
    const convention = detectConvention(field, sweep, Number(scan.stampNs) / 1e9, options);
    if (convention) return { times: readOffsets(reader, scan, sweep, convention), convention };
  }
  return undefined;
}

function candidateFields(reader: CloudReader, chosen: string): PointField[] {
  if (chosen) return [reader.requireField(chosen)];
  return TIME_FIELD_NAMES.flatMap((name) => reader.findField(name) ?? []).filter(
    (field) => !reader.faultOf(field),
  );
}

function isValid(points: Float32Array, at: number): boolean {
  const size = Math.abs(points[at]) + Math.abs(points[at + 1]) + Math.abs(points[at + 2]);
  return size > 0 && size < Infinity;
}

/** From the first and last deciles of a sample, widened to where an even sweep would end. */
function estimateSweep(
  reader: CloudReader,
  field: PointField,
  { points, stride = 3 }: Scan,
): Sweep {
  const sample = new Float64Array(SAMPLE_SIZE);
  let size = 0;
  // Steps of the golden ratio never fall in with the rows of an organised cloud.
  for (let k = 0; k < 2 * reader.count && size < SAMPLE_SIZE; k++) {
    const index = Math.floor(((k * GOLDEN_RATIO) % 1) * reader.count);
    const value = isValid(points, index * stride) ? reader.value(field, index) : NaN;
    if (Number.isFinite(value)) sample[size++] = value;
  }
  const sorted = sample.subarray(0, size).sort();
  const decile = Math.floor(size / 10);
  const [low, high] = [sorted[decile], sorted[size - 1 - decile]];
  return { start: low - (high - low) / 8, end: high + (high - low) / 8 };
}

function readOffsets(
  reader: CloudReader,
  { points, stride = 3, stampNs }: Scan,
  { start, end }: Sweep,
  { field, unit, origin }: TimeConvention,
): Float32Array {
  if (scratch.length < reader.count) scratch = new Float64Array(Math.ceil(1.25 * reader.count));
  const values = scratch.subarray(0, reader.count);
  reader.readColumn(field, values);

  const scale = SECONDS_PER_UNIT[unit];
  const margin = Math.max(end - start, JUNK_MARGIN_SECONDS / scale);
  const [earliest, latest] = blankJunk(values, points, stride, start - margin, end + margin);
  const zero = { stamp: 0, epoch: Number(stampNs) / 1e9 / scale, 'other clock': earliest }[origin];
  // Mid-sweep is the least wrong time for a point without one, and leaves the range as it is.
  return rescale(values, zero, scale, (earliest + latest) / 2);
}

/** Sets the times of invalid points, and those out of bounds, to NaN. Gives the range of the rest. */
function blankJunk(
  values: Float64Array,
  points: Float32Array,
  stride: number,
  low: number,
  high: number,
) {
  const range = Float64Array.of(Infinity, -Infinity);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value >= low && value <= high && isValid(points, i * stride)) {
      if (value < range[0]) range[0] = value;
      if (value > range[1]) range[1] = value;
    } else {
      values[i] = NaN;
    }
  }
  return range;
}

function rescale(values: Float64Array, zero: number, scale: number, fallback: number) {
  const times = new Float32Array(values.length);
  const blank = (fallback - zero) * scale;
  for (let i = 0; i < values.length; i++) {
    const time = (values[i] - zero) * scale;
    times[i] = Number.isNaN(time) ? blank : time;
  }
  return times;
}
