// The thread that decodes and thins the next cloud of a replay.
import { parentPort, workerData } from 'node:worker_threads';
import { decodeCloud } from '../../formats/clouds/decodeCloud.js';
import type { PointCloud } from '../../formats/clouds/pointCloud.js';
import { Kernel } from '../../odometry/kernel/kernel.js';
import type { OdometryParameters } from '../../odometry/parameters.js';
import { checkScan } from '../../odometry/scan/argumentChecks.js';
import type { Scan } from '../../odometry/scan/scan.js';
import { thinScan } from '../../odometry/scan/sweep.js';

export interface ThinningJob {
  /** Its data lies in shared memory. */
  cloud: PointCloud;
  /** Shared memory for the thinned points. */
  room: Float32Array;
}

/** Null for a cloud that gave an error. The main thread then meets that error itself. */
export type ThinningReply = { scan: Scan; milliseconds: number } | null;

const parameters = workerData as OdometryParameters;
const kernel = new Kernel();

function prepare({ cloud, room }: ThinningJob): NonNullable<ThinningReply> {
  const start = performance.now();
  const scan = decodeCloud(cloud, parameters);
  const { points, ...measures } = thinScan(kernel, checkScan(scan, parameters), parameters);
  const floats = kernel.view(points);
  room.set(floats);
  scan.thinnedAhead = { ...measures, floats: room.subarray(0, floats.length) };
  return { scan, milliseconds: performance.now() - start };
}

parentPort!.on('message', (job: ThinningJob) => {
  try {
    const reply = prepare(job);
    const buffers = [reply.scan.points.buffer, reply.scan.times?.buffer];
    parentPort!.postMessage(
      reply,
      buffers.filter((buffer) => buffer instanceof ArrayBuffer),
    );
  } catch {
    parentPort!.postMessage(null);
  }
});
