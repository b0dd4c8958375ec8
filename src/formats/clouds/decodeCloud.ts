import type { Scan } from '../../odometry/scan/scan.js';
import { CloudReader } from './cloudReader.js';
import { DATATYPE, type PointCloud } from './pointCloud.js';
import { readPointTimes } from './pointTimes.js';
import { nsFromStamp } from './stamp.js';
import { DETECT_TIMES, type TimeOptions } from './timeConvention.js';

/**
 * Reads a PointCloud2 by its declared fields. Throws an InputError that names the cause.
 * Invalid points stay in, for `Odometry` to skip. `points` may be a view of the cloud's data.
 */
export function decodeCloud(cloud: PointCloud, options: TimeOptions = DETECT_TIMES): Scan {
  const stampNs = nsFromStamp(cloud.header.stamp);
  const reader = new CloudReader(cloud);
  if (reader.count === 0) return { stampNs, points: new Float32Array(0), stride: 3 };

  const scan: Scan = { stampNs, ...readPoints(reader) };
  const timed = readPointTimes(reader, scan, options);
  return timed ? { ...scan, times: timed.times } : scan;
}

function readPoints(reader: CloudReader): { points: Float32Array; stride: number } {
  const { data, point_step, is_bigendian } = reader.cloud;
  const axes = ['x', 'y', 'z'].map((name) => reader.requireField(name));
  const viewable =
    axes.every((axis, k) => axis.datatype === DATATYPE.float32 && axis.offset === 4 * k) &&
    !is_bigendian &&
    !reader.hasPaddedRows &&
    point_step % 4 === 0 &&
    data.byteOffset % 4 === 0;
  if (viewable) {
    const stride = point_step / 4;
    return {
      points: new Float32Array(data.buffer, data.byteOffset, reader.count * stride),
      stride,
    };
  }
  return { points: reader.readTriples(axes), stride: 3 };
}
