import { nsFromStamp } from '../../formats/clouds/stamp.js';
import type { StampedPose } from '../../geometry/pose.js';
import { odomLink } from '../../robot/frames/odomLink.js';
import type { RobotFrames, TransformStamped } from '../../robot/frames/robotFrames.js';
import { frameName, type Transform } from '../../robot/frames/transformTree.js';
import type { Robot } from '../../robot/robot.js';
import { transformMessage } from '../rcl/messages.js';
import type { ThrottledLog } from '../rcl/throttledLog.js';
import type { Closable, Publisher, Topics } from '../rcl/topics.js';
import type { NodeParameters } from './nodeParameters.js';

const TF = 'tf2_msgs/msg/TFMessage';
const DEPTH = 100;
/** The first poses wait this long for TF, which may tell of a parent only after the first cloud. */
const HOLD_MILLISECONDS = 1000;
/** Another publisher of our own link counts as gone after this many poses without a word. */
const POSES_UNTIL_GONE = 50;

type BasePose = StampedPose & { frame: string };

/** The node's dealings with /tf and /tf_static: it fills the robot's tree, and sends the pose. */
export class TfPort {
  /** Why the last pose was withheld, if it was. */
  conflict?: string;
  private readonly frames: RobotFrames;
  private readonly publisher: Publisher<typeof TF>;
  private readonly statics: Closable;
  private moving?: Closable;
  /** What we sent lately, to know it when it comes back to us. */
  private readonly sent: Transform[] = [];
  /** Poses that wait for the hold to end; undefined once it has. */
  private held?: BasePose[] = [];
  private holdTimer?: NodeJS.Timeout;
  /** Another node's link to or from the odom frame, and our poses since it was last heard. */
  private readonly rivals = new Map<string, number>();

  constructor(
    private readonly topics: Topics,
    private readonly robot: Robot,
    private readonly parameters: () => NodeParameters,
    private readonly log: ThrottledLog,
  ) {
    this.frames = robot.frames;
    this.publisher = topics.advertise(TF, '/tf', { depth: DEPTH });
    const latched = { depth: DEPTH, transientLocal: true };
    this.statics = topics.subscribe(TF, '/tf_static', latched, ({ transforms }) =>
      transforms.forEach((transform) => this.hear(transform, true)),
    );
    this.listen(true);
  }

  /** Follows /tf only while the mounting of this sensor, or the check for conflicts, needs it. */
  attend(sensor: string): void {
    const isRigid = this.frames.tree.isRigid(this.frames.baseOf(sensor), sensor);
    this.listen(!isRigid || this.parameters().publish_tf);
  }

  broadcast(base: BasePose): void {
    this.conflict = undefined;
    if (!this.parameters().publish_tf) return;
    if (this.held) {
      this.held.push(base);
      const release = () => this.topics.guard('/tf', () => this.release());
      this.holdTimer ??= setTimeout(release, HOLD_MILLISECONDS);
      return;
    }
    this.forgetSilentRivals();
    const link = odomLink(this.frames, base.frame, base, this.parameters().invert_tf);
    if (link.transform) this.send(link.transform);
    else this.log.warn('TF conflict', (this.conflict = link.conflict));
  }

  close(): void {
    clearTimeout(this.holdTimer);
    for (const entity of [this.publisher, this.statics, this.moving]) entity?.close();
  }

  private listen(wanted: boolean): void {
    if (wanted === (this.moving !== undefined)) return;
    this.moving?.close();
    this.moving = undefined;
    // Whenever the node has not been listening, it must learn the tree before it adds to it.
    clearTimeout(this.holdTimer);
    [this.held, this.holdTimer] = [[], undefined];
    if (!wanted) return;
    // Best effort hears publishers of either kind, and the next transform is never far off.
    const qos = { depth: DEPTH, bestEffort: true };
    this.moving = this.topics.subscribe(TF, '/tf', qos, ({ transforms }) =>
      transforms.forEach((transform) => this.hear(transform, false)),
    );
  }

  private release(): void {
    const held = this.held ?? [];
    this.held = undefined;
    for (const base of held) this.broadcast(base);
  }

  private send(transform: Transform): void {
    const { stampNs, parent, child, pose } = transform;
    if (this.sent.push(transform) > 2 * DEPTH) this.sent.shift();
    this.publisher.publish({ transforms: [transformMessage(stampNs, parent, child, pose)] });
  }

  private hear(message: TransformStamped, isStatic: boolean): void {
    const [parent, child] = [frameName(message.header.frame_id), frameName(message.child_frame_id)];
    if (parent === this.frames.odom || child === this.frames.odom) {
      const stampNs = nsFromStamp(message.header.stamp);
      const isEcho = (own: Transform) =>
        own.stampNs === stampNs && own.parent === parent && own.child === child;
      if (!isStatic && this.sent.some(isEcho)) return;
      if (isStatic) this.rivals.delete(child);
      else this.rivals.set(child, 0);
    }
    const kind = isStatic ? 'tf_static' : 'tf';
    this.robot.addMessage({ kind, message: { transforms: [message] } });
  }

  /** Counted in poses, not in seconds, so that pausing a bag does not make its TF seem gone. */
  private forgetSilentRivals(): void {
    for (const [child, poses] of this.rivals) {
      this.rivals.set(child, poses + 1);
      if (poses < POSES_UNTIL_GONE) continue;
      this.rivals.delete(child);
      const [link] = this.frames.tree.linksAbove(child);
      if (link?.parent === this.frames.odom || child === this.frames.odom) {
        this.frames.tree.remove(child);
      }
    }
  }
}
