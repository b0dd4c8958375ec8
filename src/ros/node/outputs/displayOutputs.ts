import { encodeCloud } from '../../../formats/clouds/encodeCloud.js';
import type { Pose } from '../../../geometry/pose.js';
import { wireText, type Header, type PoseMessage } from '../../rcl/messages.js';
import type { Topics } from '../../rcl/topics.js';
import type { View } from '../../worker/workerProtocol.js';

const CLOUD = 'sensor_msgs/msg/PointCloud2';
const MAP_INTERVAL_NS = 500_000_000n;

/** ~/path, ~/local_map and ~/scan. Nothing is copied or serialized without a subscriber. */
export class DisplayOutputs {
  private readonly path;
  private readonly clouds;
  private poses: { header: Header; pose: PoseMessage }[] = [];
  private mapStampNs?: bigint;

  constructor(topics: Topics) {
    this.path = topics.advertise('nav_msgs/msg/Path', '~/path', { depth: 1 });
    this.clouds = {
      localMap: topics.advertise(CLOUD, '~/local_map', { depth: 1 }),
      lastScan: topics.advertise(CLOUD, '~/scan', { depth: 1 }),
    };
  }

  extendPath(header: Header, pose: PoseMessage, maxLength: number): void {
    this.poses.push({ header, pose });
    while (this.poses.length > maxLength) this.poses.shift();
    if (this.path.hasSubscribers()) this.path.publish({ header, poses: this.poses });
  }

  /** The views to fetch from the worker for the pose with this stamp. */
  wantedViews(stampNs: bigint): View[] {
    const views: View[] = this.clouds.lastScan.hasSubscribers() ? ['lastScan'] : [];
    const mapIsDue = this.mapStampNs === undefined || stampNs - this.mapStampNs >= MAP_INTERVAL_NS;
    if (mapIsDue && this.clouds.localMap.hasSubscribers()) {
      this.mapStampNs = stampNs;
      views.push('localMap');
    }
    return views;
  }

  publishView(view: View, points: Float32Array, stampNs: bigint, frame: string): void {
    this.clouds[view].publish(encodeCloud({ stampNs, points }, wireText(frame)));
  }

  /** For when the pose jumps: what was shown no longer lies in the same frame. */
  clear(): void {
    this.poses = [];
    this.mapStampNs = undefined;
  }

  close(): void {
    for (const publisher of [this.path, ...Object.values(this.clouds)]) publisher.close();
  }
}

/** Transforms x, y, z triples in place. */
export function movePoints<Points extends Float32Array | Float64Array>(
  { rotation: r, translation: t }: Pose,
  points: Points,
): Points {
  for (let at = 0; at < points.length; at += 3) {
    const x = points[at];
    const y = points[at + 1];
    const z = points[at + 2];
    points[at] = r[0] * x + r[1] * y + r[2] * z + t[0];
    points[at + 1] = r[3] * x + r[4] * y + r[5] * z + t[1];
    points[at + 2] = r[6] * x + r[7] * y + r[8] * z + t[2];
  }
  return points;
}
