import { CloudReader } from './cloudReader.js';
import { decodeCloud } from './decodeCloud.js';
import { datatypeName, type PointCloud } from './pointCloud.js';
import { readPointTimes, TIME_FIELD_NAMES } from './pointTimes.js';
import { DETECT_TIMES } from './timeConvention.js';

const ORIGINS = {
  stamp: 'from the header stamp',
  epoch: 'since the epoch',
  'other clock': 'on another clock than the header stamp',
};

/** "x float32, y float32, …; 16 bytes a point". */
export function describeFields({ fields, point_step, is_bigendian }: PointCloud): string {
  const names = fields.map(({ name, datatype }) => `${name} ${datatypeName(datatype)}`);
  return `${names.join(', ')}; ${point_step} bytes a point${is_bigendian ? ', big-endian' : ''}`;
}

/** What `decodeCloud` makes of the cloud's point times. Throws if it refuses the cloud. */
export function describePointTimes(cloud: PointCloud): string {
  const reader = new CloudReader(cloud);
  const timed = readPointTimes(reader, decodeCloud(cloud), DETECT_TIMES);
  if (!timed) {
    const field = TIME_FIELD_NAMES.map((name) => reader.findField(name)).find(Boolean);
    const cause = field ? `"${field.name}" does not vary like a sweep's times` : 'no time field';
    return `none (${cause}), so scans are not deskewed`;
  }
  const { field, unit, origin } = timed.convention;
  const sorted = timed.times.toSorted();
  const [start, end] = [sorted[0], sorted[sorted.length - 1]].map((s) => (1000 * s).toFixed(1));
  const sweep = `the sweep runs from ${start} to ${end} ms after the stamp`;
  return `"${field.name}", in ${unit} ${ORIGINS[origin]}; ${sweep}`;
}
