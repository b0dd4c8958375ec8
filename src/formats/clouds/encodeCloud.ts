import type { Scan } from '../../odometry/scan/scan.js';
import { DATATYPE, packFields, rowCloud, type PointCloud } from './pointCloud.js';
import { stampFromNs } from './stamp.js';

/** A PointCloud2 of float32 x, y, z and, if the scan has times, `time` in seconds after the stamp. */
export function encodeCloud(scan: Scan, frameId: string): PointCloud {
  const { points, times, stride = 3 } = scan;
  const names = times ? ['x', 'y', 'z', 'time'] : ['x', 'y', 'z'];
  const count = Math.floor(points.length / stride);
  const values = new Float32Array(count * names.length);
  for (let i = 0, from = 0, to = 0; i < count; i++, from += stride) {
    values[to++] = points[from];
    values[to++] = points[from + 1];
    values[to++] = points[from + 2];
    if (times) values[to++] = times[i];
  }
  const { fields, pointStep } = packFields(
    names.map((name) => ({ name, datatype: DATATYPE.float32 })),
  );
  return {
    ...rowCloud(fields, pointStep, new Uint8Array(values.buffer)),
    header: { stamp: stampFromNs(scan.stampNs), frame_id: frameId },
  };
}
