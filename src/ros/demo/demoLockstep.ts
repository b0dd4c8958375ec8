import type { RecordedCloud } from '../../formats/recording.js';
import { encodeCloud } from '../../formats/clouds/encodeCloud.js';
import { nsFromStamp } from '../../formats/clouds/stamp.js';
import type { StampedPose } from '../../geometry/pose.js';
import { poseFromMessage } from '../../robot/frames/robotFrames.js';
import type { Messages, Status } from '../rcl/messages.js';
import { NODE_NAME } from '../node/nodeParameters.js';
import type { Player } from '../player/player.js';

/** What the node made of one scan of the recording. */
export interface Answer extends Pick<Status, 'state' | 'message'> {
  /** The scan's place in the recording, from 0. */
  index: number;
  /** As received on ~/odom, if the state comes with a pose. */
  odometry?: StampedPose;
}

/** Unanswered clouds: enough to keep the node busy, and fewer than its queue holds. */
const WINDOW = 3;
const TICK_MS = 100;
/** Counted in ticks, not by the clock, so that a suspended machine is not taken for a dead node. */
const PATIENCE_SECONDS = 120;
const PROBE_FRAME = 'sylvester_demo_probe';
const WITHOUT_POSE = ['rejected', 'dropped', 'waiting'];

/** Plays a recording no faster than the node answers, so that no scan is lost on any machine. */
export class Lockstep {
  private readonly statuses: Status[] = [];
  private readonly odometry: Messages['nav_msgs/msg/Odometry'][] = [];
  private lastProbeAnswered = 0n;
  private wake = () => {};

  constructor(
    private readonly player: Player,
    private readonly stop: AbortSignal,
  ) {
    // In this order: a node that has discovered the second has discovered the first.
    player.topics.subscribe(
      'nav_msgs/msg/Odometry',
      `${NODE_NAME}/odom`,
      { depth: 100 },
      (odom) => {
        this.odometry.push(odom);
        this.wake();
      },
    );
    const type = 'sylvester_odometry/msg/Status';
    player.topics.subscribe(type, `${NODE_NAME}/status`, { depth: 100 }, (status) => {
      if (status.header.frame_id !== PROBE_FRAME) this.statuses.push(status);
      else this.lastProbeAnswered = nsFromStamp(status.cloud_stamp);
      this.wake();
    });
  }

  /**
   * That we see the node does not mean that it sees us, and until it does its answers go nowhere.
   * So it gets empty clouds, which it refuses without a change, until a refusal arrives.
   */
  async connect(): Promise<void> {
    let sent = 0n;
    await this.until(() => {
      if (this.lastProbeAnswered > 0n) return this.lastProbeAnswered === sent;
      const probe = encodeCloud({ stampNs: ++sent, points: new Float32Array() }, PROBE_FRAME);
      this.player.publish(probe, sent);
      return false;
    });
  }

  /** An answer for every entry, in order. */
  async *play(entries: AsyncIterable<RecordedCloud>): AsyncGenerator<Answer> {
    const pending: { index: number; fault?: string }[] = [];
    let index = 0;
    try {
      for await (const { cloud, fault, recordedNs } of entries) {
        pending.push({ index: index++, fault });
        if (cloud) this.player.publish(cloud, recordedNs);
        if (pending.length === WINDOW) yield await this.answer(pending.shift()!);
      }
    } finally {
      // Also when the reading fails: what was sent is still owed.
      while (pending.length > 0 && !this.stop.aborted) yield await this.answer(pending.shift()!);
    }
  }

  private async answer({ index, fault }: { index: number; fault?: string }): Promise<Answer> {
    if (fault !== undefined) return { index, state: 'rejected', message: fault };
    await this.until(() => this.statuses.length > 0);
    const { state, message } = this.statuses.shift()!;
    if (WITHOUT_POSE.includes(state)) return { index, state, message };

    await this.until(() => this.odometry.length > 0);
    const received = this.odometry.shift()!;
    const pose = poseFromMessage(received.pose.pose.position, received.pose.pose.orientation);
    if (!pose) throw new Error(`the node published an invalid pose for scan ${index}`);
    return {
      index,
      state,
      message,
      odometry: { stampNs: nsFromStamp(received.header.stamp), pose },
    };
  }

  private async until(isDone: () => boolean): Promise<void> {
    for (let ticks = 0; !isDone(); ticks++) {
      this.stop.throwIfAborted();
      if (ticks * TICK_MS > PATIENCE_SECONDS * 1000) {
        const advice = 'check that ROS 2 nodes can reach each other on this machine';
        throw new Error(`the node has not answered for ${PATIENCE_SECONDS} s; ${advice}`);
      }
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        setTimeout(resolve, TICK_MS);
      });
    }
  }
}
