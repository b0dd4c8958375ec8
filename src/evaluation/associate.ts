import { interpolate, type Pose } from '../geometry/pose.js';
import type { Trajectory } from '../formats/text/trajectory.js';

/** Two trajectories at the same instants. */
export interface PosePairs {
  estimate: Pose[];
  reference: Pose[];
  /** For each pair, the index of the estimate's pose at or next to that instant. */
  indices: number[];
}

type Stamped = Required<Trajectory>;

/** A pose this near to an instant serves even at an end or a gap. It is evo's default too. */
const TOLERANCE_NS = 10e6;
/** An interval longer than this many usual ones is a gap, which is not bridged. */
const GAP_INTERVALS = 2.5;
/** At about equal rates it is the reference that is interpolated, whatever the jitter. */
const SPARSER_RATIO = 1.5;

/**
 * Pairs poses by time, interpolating the denser trajectory at the stamps of the sparser one.
 * Instants outside the denser one, or in a gap of it, are left out.
 */
export function associateByTime(estimate: Stamped, reference: Stamped): PosePairs {
  const [estimated, known] = [new Timeline(estimate), new Timeline(reference)];
  const referenceIsSparser = known.intervalNs > SPARSER_RATIO * estimated.intervalNs;
  const pairs: PosePairs = { estimate: [], reference: [], indices: [] };
  const [sparse, dense] = referenceIsSparser ? [reference, estimated] : [estimate, known];
  sparse.stampsNs.forEach((stampNs, index) => {
    const found = dense.at(stampNs);
    if (!found) return;
    pairs.estimate.push(referenceIsSparser ? found.pose : estimate.poses[index]);
    pairs.reference.push(referenceIsSparser ? reference.poses[index] : found.pose);
    pairs.indices.push(referenceIsSparser ? found.index : index);
  });
  return pairs;
}

class Timeline {
  /** The median interval between poses. */
  readonly intervalNs: number;
  private readonly entries: { stampNs: bigint; pose: Pose; index: number }[];

  constructor({ poses, stampsNs }: Stamped) {
    this.entries = poses
      .map((pose, index) => ({ stampNs: stampsNs[index], pose, index }))
      .sort((a, b) => Number(a.stampNs - b.stampNs));
    const intervals = this.entries
      .slice(1)
      .map(({ stampNs }, k) => Number(stampNs - this.entries[k].stampNs))
      .filter((interval) => interval > 0)
      .sort((a, b) => a - b);
    this.intervalNs = intervals[(intervals.length - 1) >> 1] ?? 0;
  }

  at(stampNs: bigint): { pose: Pose; index: number } | undefined {
    if (this.entries.length === 0) return undefined;
    let [low, high] = [0, this.entries.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.entries[middle].stampNs <= stampNs) low = middle;
      else high = middle;
    }
    const [before, after] = [this.entries[low], this.entries[high]];
    const [since, until] = [Number(stampNs - before.stampNs), Number(after.stampNs - stampNs)];
    const nearest = since <= until ? before : after;
    if (since > 0 && until > 0 && since + until <= GAP_INTERVALS * this.intervalNs) {
      const pose = interpolate(before.pose, after.pose, since / (since + until));
      return { pose, index: nearest.index };
    }
    return Math.abs(Number(stampNs - nearest.stampNs)) <= TOLERANCE_NS ? nearest : undefined;
  }
}
