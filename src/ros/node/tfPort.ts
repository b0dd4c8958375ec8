import { nsFromStamp } from '../../formats/clouds/stamp.js';
import { identityPose, invert, type Pose, type StampedPose } from '../../geometry/pose.js';
import { poseFromMessage, transformMessage } from '../rcl/messages.js';
import type { TransformStamped } from '../rcl/messages.js';
import { frameName, type NodeParameters } from './nodeParameters.js';
import type { ThrottledLog } from '../rcl/throttledLog.js';
import type { Closable, Publisher, Topics } from '../rcl/topics.js';
import { TransformTree } from '../../robot/transformTree.js';

const TF = 'tf2_msgs/msg/TFMessage';
const DEPTH = 100;
/** How long another publisher on /tf counts as present after it was last heard. */
const PRESENT_MILLISECONDS = 5000;

/** The node's dealings with TF: it reads the mounting, sends the pose, and notices conflicts. */
export class RobotFrames {
  readonly odom: string;
  private readonly tree = new TransformTree();
  private readonly publisher: Publisher<typeof TF>;
  private readonly subscriptions: Closable[];
  /** The link that we publish and its latest stamps, to know it when it comes back to us. */
  private own?: { parent: string; child: string };
  private readonly ownStamps: bigint[] = [];
  /** For each child frame, until when another node counts as publishing its link. */
  private readonly claimedUntil = new Map<string, number>();

  constructor(
    topics: Topics,
    private readonly parameters: () => NodeParameters,
    private readonly log: ThrottledLog,
  ) {
    this.odom = frameName(parameters().odom_frame);
    this.publisher = topics.advertise(TF, '/tf', { depth: DEPTH });
    this.subscriptions = [
      // Best effort hears publishers of either kind, and the next transform is never far off.
      topics.subscribe(TF, '/tf', { depth: DEPTH, bestEffort: true }, ({ transforms }) =>
        transforms.forEach((transform) => this.hear(transform, false)),
      ),
      topics.subscribe(TF, '/tf_static', { depth: DEPTH, transientLocal: true }, ({ transforms }) =>
        transforms.forEach((transform) => this.hear(transform, true)),
      ),
    ];
  }

  /** The frame whose motion is published, for clouds in frame `sensor`. */
  baseOf(sensor: string): string {
    return frameName(this.parameters().base_frame) || sensor;
  }

  /** baseFromSensor, once TF has told it. */
  mounting(sensor: string, stampNs: bigint): Pose | undefined {
    const base = this.baseOf(sensor);
    return base === sensor ? identityPose() : this.tree.lookup(base, sensor, stampNs);
  }

  broadcast(base: string, { stampNs, pose }: StampedPose): void {
    const { publish_tf, invert_tf } = this.parameters();
    if (!publish_tf) return;
    const [parent, child] = invert_tf ? [base, this.odom] : [this.odom, base];
    this.own = { parent, child };
    if (this.ownStamps.push(stampNs) > 2 * DEPTH) this.ownStamps.shift();
    const transform = transformMessage(stampNs, parent, child, invert_tf ? invert(pose) : pose);
    this.publisher.publish({ transforms: [transform] });
  }

  /** What is wrong with the TF tree because of the link that we publish, if anything. */
  conflict(): string | undefined {
    if (!this.own || !this.parameters().publish_tf) return undefined;
    const { parent, child } = this.own;
    if (performance.now() > (this.claimedUntil.get(child) ?? 0)) return undefined;
    const other = this.tree.parentOf(child);
    if (other !== parent) {
      const remedy = this.parameters().invert_tf
        ? 'choose another odom_frame'
        : 'set base_frame to the root of the robot’s tree, or invert_tf to true';
      return (
        `${child} already has the parent ${other}, and TF allows only one: ` +
        `${remedy}, or publish_tf to false`
      );
    }
    return (
      `another node also publishes the transform from ${parent} to ${child}: ` +
      'set publish_tf to false, or choose another odom_frame and invert_tf'
    );
  }

  close(): void {
    for (const entity of [this.publisher, ...this.subscriptions]) entity.close();
  }

  private hear({ header, child_frame_id, transform }: TransformStamped, isStatic: boolean): void {
    const [parent, child] = [frameName(header.frame_id), frameName(child_frame_id)];
    const stampNs = nsFromStamp(header.stamp);
    const isOurLink = parent === this.own?.parent && child === this.own.child;
    if (isOurLink && this.ownStamps.includes(stampNs)) return;
    const pose = poseFromMessage(transform.translation, transform.rotation);
    if (pose && parent && child && parent !== child) {
      this.tree.add(parent, child, { stampNs, pose }, isStatic);
      this.claimedUntil.set(child, isStatic ? Infinity : performance.now() + PRESENT_MILLISECONDS);
    } else {
      this.log.warn('invalid TF', `ignoring an invalid transform from "${parent}" to "${child}"`);
    }
  }
}
