import type { PointCloud } from '../../formats/clouds/pointCloud.js';
import type { EstimatorCommand, Outcome } from '../../robot/estimatorLink.js';

/** The clouds that can be shown beside a pose. */
export type View = 'localMap' | 'lastScan';

/** The worker takes these in order. The first is a `configure`. */
export type WorkerRequest =
  | EstimatorCommand
  | { kind: 'register'; cloud: PointCloud; arrivalNs: bigint }
  | { kind: 'view'; view: View }
  /** From now on each outcome brings its scan's points. */
  | { kind: 'shareScans' };

export type WorkerReply =
  { kind: 'ready' } | Outcome | { kind: 'view'; view: View; points: Float32Array };
