import { between, compose, identityPose, interpolate } from '../../geometry/pose.js';
import type { Pose, StampedPose } from '../../geometry/pose.js';

/** One link of TF at one time. The pose is parentFromChild. */
export interface Transform extends StampedPose {
  parent: string;
  child: string;
}

export interface Link {
  parent: string;
  child: string;
  isStatic: boolean;
  /** parentFromChild, oldest first. */
  samples: StampedPose[];
}

/** A pose, or the reason why there is none. */
export type Lookup = { pose: Pose; fault?: undefined } | { pose?: undefined; fault: string };

/** As in tf2. */
const HISTORY_NS = 10_000_000_000n;
const MAX_SAMPLES = 2000;
/** A joint is known this far outside its samples, or two of their intervals if that is more. */
const REACH_SECONDS = 0.25;
/** A longer interval is a gap, and not the joint's rate. */
const LONGEST_INTERVAL_SECONDS = 1;

/** tf2 ignores the leading slash that ROS 1 put before frame names. */
export function frameName(frameId: string): string {
  return frameId.replace(/^\//, '');
}

/** What tf2's buffer does, which rclnodejs lacks: the transform between any two linked frames. */
export class TransformTree {
  private readonly links = new Map<string, Link>();

  add(parent: string, child: string, sample: StampedPose, isStatic: boolean): void {
    const link = this.links.get(child);
    if (isStatic || link?.parent !== parent || link.isStatic) {
      this.links.set(child, { parent, child, isStatic, samples: [sample] });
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

  remove(child: string): void {
    this.links.delete(child);
  }

  /** The links from the frame up to its root, or to where a faulty tree loops. */
  linksAbove(frame: string): Link[] {
    const chain: Link[] = [];
    let link = this.links.get(frame);
    for (; link && !chain.includes(link); link = this.links.get(link.parent)) chain.push(link);
    return chain;
  }

  hasChildren(frame: string): boolean {
    return [...this.links.values()].some(({ parent }) => parent === frame);
  }

  /** Whether static links alone join the two frames. */
  isRigid(a: string, b: string): boolean {
    const chains = this.chains(a, b);
    return chains?.flat().every(({ isStatic }) => isStatic) ?? false;
  }

  /** targetFromSource at that time. */
  lookup(target: string, source: string, stampNs: bigint): Lookup {
    const chains = this.chains(target, source);
    if (!chains) {
      return { fault: `no transform from ${target} to ${source} on /tf_static or /tf yet` };
    }
    const fault = chains
      .flat()
      .map((link) => reachFault(link, stampNs))
      .find(Boolean);
    if (fault) return { fault };
    const [commonFromTarget, commonFromSource] = chains.map((chain) =>
      chain.map(({ samples }) => poseAt(samples, stampNs)).reduceRight(compose, identityPose()),
    );
    return { pose: between(commonFromTarget, commonFromSource) };
  }

  /** The links from each of two frames up to the lowest frame above both. */
  private chains(a: string, b: string): Link[][] | undefined {
    const chains = [a, b].map((frame) => this.linksAbove(frame));
    const frames = [a, b].map((frame, k) => [frame, ...chains[k].map(({ parent }) => parent)]);
    const common = frames[1].find((frame) => frames[0].includes(frame));
    if (common === undefined) return undefined;
    return chains.map((chain, k) => chain.slice(0, frames[k].indexOf(common)));
  }
}

/** Far outside its samples a joint may stand anywhere, and a guess would pass for the base's turn. */
function reachFault({ parent, child, isStatic, samples }: Link, stampNs: bigint) {
  if (isStatic) return undefined;
  const [first, last] = [samples[0].stampNs, samples.at(-1)!.stampNs];
  const interval =
    samples.length > 1 ? Number(last - first) / 1e9 / (samples.length - 1) : Infinity;
  const reach = Math.max(REACH_SECONDS, 2 * Math.min(interval, LONGEST_INTERVAL_SECONDS));
  const [before, after] = [Number(first - stampNs) / 1e9, Number(stampNs - last) / 1e9];
  if (before <= reach && after <= reach) return undefined;
  const side = after > 0 ? `${after.toFixed(1)} s after` : `${before.toFixed(1)} s before`;
  return (
    `the cloud is stamped ${side} the samples of the joint from ${parent} to ${child} on /tf: ` +
    'check that the joint is published, and set restamp to true if the sensor has its own clock'
  );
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
