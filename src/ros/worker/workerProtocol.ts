import type { PointCloud } from '../../formats/clouds/pointCloud.js';
import type { OdometryParameters } from '../../odometry/parameters.js';
import type { OdometryResult } from '../../odometry/result.js';

/** The clouds that can be shown beside a pose. */
export type View = 'localMap' | 'lastScan';

/** The worker takes these in order. */
export type WorkerRequest =
  | { kind: 'configure'; parameters: OdometryParameters }
  | { kind: 'reset' }
  | { kind: 'register'; cloud: PointCloud; arrivalNs: bigint }
  | { kind: 'view'; view: View };

export type Outcome =
  | { kind: 'registered'; result: OdometryResult; milliseconds: number }
  | { kind: 'refused'; state: 'rejected' | 'dropped'; message: string };

export type WorkerReply =
  { kind: 'ready' } | Outcome | { kind: 'view'; view: View; points: Float32Array };
