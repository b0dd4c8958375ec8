import type { PointCloud } from '../../formats/clouds/pointCloud.js';
import type { ThinningReply } from './thinningWorker.js';

/** What the second thread made of each cloud, and copies of the clouds that must outlast the reader's bytes. */
export class PreparedClouds extends WeakMap<PointCloud, ThinningReply | undefined> {
  private readonly copies = new WeakMap<PointCloud, ArrayBuffer>();
  private spare = new ArrayBuffer(0);

  /** The same cloud, and what was made of it, in memory that lasts until `release`. */
  keep(cloud: PointCloud): PointCloud {
    const { data } = cloud;
    const fits = this.spare.byteLength >= data.length;
    const buffer = fits ? this.spare : new ArrayBuffer(data.length + (data.length >> 2));
    this.spare = new ArrayBuffer(0);
    const copy = { ...cloud, data: new Uint8Array(buffer, 0, data.length) };
    copy.data.set(data);
    this.copies.set(copy, buffer);

    const prepared = this.get(cloud);
    if (!prepared) return copy;
    const { points, thinnedAhead } = prepared.scan;
    // Points in shared memory are a view of the cloud's data.
    const isView = points.buffer instanceof SharedArrayBuffer;
    const scan = {
      ...prepared.scan,
      points: isView ? new Float32Array(buffer, 0, points.length) : points,
      thinnedAhead: thinnedAhead && { ...thinnedAhead, floats: thinnedAhead.floats.slice() },
    };
    this.set(copy, { ...prepared, scan });
    return copy;
  }

  release(cloud: PointCloud): void {
    this.spare = this.copies.get(cloud) ?? this.spare;
  }
}
