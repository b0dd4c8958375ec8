import type { StampedPose } from '../../geometry/pose.js';
import type { Robot } from '../../robot/robot.js';

/** However long a recording falls silent, a prediction lasts no longer than this. */
const LONGEST_PREDICTION_NS = 5_000_000_000n;

/** The node's timer for `prediction_rate`, on the clock of a recording. */
export class PredictionTicker {
  private poses: StampedPose[] = [];
  private lastNs?: bigint;

  constructor(
    private readonly robot: Robot,
    private readonly rate: number,
  ) {}

  advanceTo(nowNs: bigint): void {
    if (this.rate === 0) return;
    const periodNs = BigInt(Math.round(Math.min(1e9 / this.rate, Number.MAX_SAFE_INTEGER)));
    const fromNs = this.lastNs ?? nowNs;
    this.lastNs = nowNs;
    let tickNs = (fromNs / periodNs + 1n) * periodNs;
    for (; tickNs <= nowNs && tickNs - fromNs < LONGEST_PREDICTION_NS; tickNs += periodNs) {
      const predicted = this.robot.predict(tickNs);
      if (predicted) this.poses.push({ stampNs: predicted.stampNs, pose: predicted.pose });
    }
  }

  /** The poses since the last call. */
  take(): StampedPose[] {
    return this.poses.splice(0);
  }
}
