import { between, compose, identityPose, interpolate } from '../geometry/pose.js';
import type { Pose, StampedPose } from '../geometry/pose.js';

interface Link {
  parent: string;
  isStatic: boolean;
  /** parentFromChild, oldest first. */
  samples: StampedPose[];
}

/** As in tf2. */
const HISTORY_NS = 10_000_000_000n;
const MAX_SAMPLES = 2000;

/** What tf2's buffer does, which rclnodejs lacks: the transform between any two linked frames. */
export class TransformTree {
  private readonly links = new Map<string, Link>();

  add(parent: string, child: string, sample: StampedPose, isStatic: boolean): void {
    const link = this.links.get(child);
    if (isStatic || link?.parent !== parent || link.isStatic) {
      this.links.set(child, { parent, isStatic, samples: [sample] });
      return;
    }
    // A stamp that goes back, as when a bag loops, outdates all that claimed to follow it.
    const { samples } = link;
    samples.length = samples.findLastIndex(({ stampNs }) => stampNs < sample.stampNs) + 1;
    samples.push(sample);
    while (samples.length > MAX_SAMPLES || samples[0].stampNs < sample.stampNs - HISTORY_NS) {
      samples.shift();
    }
  }

  parentOf(child: string): string | undefined {
    return this.links.get(child)?.parent;
  }

  /** targetFromSource at that time, or undefined if no chain joins the two. */
  lookup(target: string, source: string, stampNs: bigint): Pose | undefined {
    const [aboveTarget, aboveSource] = [this.ancestry(target), this.ancestry(source)];
    const common = aboveSource.find((frame) => aboveTarget.includes(frame));
    if (common === undefined) return undefined;
    const commonFrom = (frames: string[]) =>
      frames
        .slice(0, frames.indexOf(common))
        .map((frame) => poseAt(this.links.get(frame)!.samples, stampNs))
        .reduceRight(compose, identityPose());
    return between(commonFrom(aboveTarget), commonFrom(aboveSource));
  }

  /** The frame, its parent, and so on up to the root, or to where a faulty tree loops. */
  private ancestry(frame: string): string[] {
    const frames = [frame];
    for (let up = this.parentOf(frame); up && !frames.includes(up); up = this.parentOf(up)) {
      frames.push(up);
    }
    return frames;
  }
}

/**
 * Interpolates. A pose is never held back for TF to catch up: past the last sample the motion
 * goes on for one more interval, and later than that the joint is taken to have stopped there.
 */
function poseAt(samples: StampedPose[], stampNs: bigint): Pose {
  const before = samples.findLastIndex((sample) => sample.stampNs <= stampNs);
  if (before < 0 || samples.length === 1) return samples[0].pose;
  const start = Math.min(before, samples.length - 2);
  const [a, b] = [samples[start], samples[start + 1]];
  const fraction = Number(stampNs - a.stampNs) / Number(b.stampNs - a.stampNs);
  return fraction > 2 ? b.pose : interpolate(a.pose, b.pose, fraction);
}
