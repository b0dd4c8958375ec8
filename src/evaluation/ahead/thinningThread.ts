import { Worker } from 'node:worker_threads';
import type { PointCloud } from '../../formats/clouds/pointCloud.js';
import { MAX_THINNED_FLOATS } from '../../odometry/kernel/thinning.js';
import type { OdometryParameters } from '../../odometry/parameters.js';
import type { ThinningJob, ThinningReply } from './thinningWorker.js';

/** Hands clouds to the worker through two pieces of shared memory, which take turns. */
export class ThinningThread {
  private worker?: Worker;
  private readonly waiting: ((reply: ThinningReply) => void)[] = [];
  private readonly slots = [0, 1].map(() => ({
    bytes: new Uint8Array(new SharedArrayBuffer(0)),
    room: new Float32Array(new SharedArrayBuffer(4 * MAX_THINNED_FLOATS)),
  }));

  constructor(parameters: OdometryParameters) {
    const script = new URL('./thinningWorker.js', import.meta.url);
    // A worker that fails costs only time: every later reply is null.
    this.worker = new Worker(script, { workerData: parameters })
      .on('message', (reply: ThinningReply) => this.waiting.shift()?.(reply))
      .on('error', () => {})
      .on('exit', () => {
        this.worker = undefined;
        for (const resolve of this.waiting.splice(0)) resolve(null);
      });
  }

  /** The copy of the cloud, and the scan in the reply, last until the call after the next. */
  start(original: PointCloud): { cloud: PointCloud; reply: Promise<ThinningReply> } {
    const [slot] = this.slots.reverse();
    const size = original.data.length;
    if (slot.bytes.length < size) {
      slot.bytes = new Uint8Array(new SharedArrayBuffer(size + (size >> 2)));
    }
    slot.bytes.set(original.data);
    const cloud = { ...original, data: slot.bytes.subarray(0, size) };
    const reply = new Promise<ThinningReply>((resolve) => {
      if (!this.worker) return resolve(null);
      this.waiting.push(resolve);
      this.worker.postMessage({ cloud, room: slot.room } satisfies ThinningJob);
    });
    return { cloud, reply };
  }

  close(): void {
    void this.worker?.terminate();
  }
}
