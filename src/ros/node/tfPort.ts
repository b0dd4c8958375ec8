import { nsFromStamp } from '../../formats/clouds/stamp.js';
import type { TfMessage } from '../../formats/robotMessages.js';
import type { StampedPose } from '../../geometry/pose.js';
import { odomLink } from '../../robot/frames/odomLink.js';
import type { TransformStamped } from '../../robot/frames/robotFrames.js';
import { frameName, type Transform } from '../../robot/frames/transformTree.js';
import type { Robot } from '../../robot/robot.js';
import { transformMessage } from '../rcl/messages.js';
import type { ThrottledLog } from '../rcl/throttledLog.js';
import type { Topics } from '../rcl/topics.js';
import { TfInput, type TfNeed } from './inputs/tfInput.js';
import type { NodeParameters } from './nodeParameters.js';

const DEPTH = 100;
/** The first poses wait this long for TF, which may tell of a parent only after the first cloud. */
const HOLD_MILLISECONDS = 1000;
/** Another publisher of our own link counts as gone after this many poses without a word. */
const POSES_UNTIL_GONE = 50;

type BasePose = StampedPose & { frame: string };

/** The node's dealings with TF: it fills the robot's tree, and sends the pose where that is safe. */
export class TfPort {
  /** Why the last pose was withheld, if it was. */
  conflict?: string;
  /** The frame of the clouds, once it is known. */
  sensor?: string;
  private readonly publisher;
  private readonly input: TfInput;
  /** What we sent lately, to know it when it comes back to us. */
  private readonly sent: Transform[] = [];
  /** Poses that wait for the hold to end; undefined once it has. */
  private held?: BasePose[] = [];
  private holdTimer?: NodeJS.Timeout;
  /** By its child, another node's link to or from the odom frame: our poses since it was heard. */
  private readonly rivals = new Map<string, number>();

  constructor(
    private readonly topics: Topics,
    private readonly robot: Robot,
    private readonly parameters: () => NodeParameters,
    private readonly log: ThrottledLog,
  ) {
    this.publisher = topics.advertise('tf2_msgs/msg/TFMessage', '/tf', { depth: DEPTH });
    this.input = new TfInput(
      topics,
      () => this.need(),
      (message, isStatic) => this.hear(message, isStatic),
    );
  }

  broadcast(base: BasePose): void {
    this.conflict = undefined;
    const { publish_tf, invert_tf } = this.parameters();
    if (!publish_tf) {
      // The tree is not followed meanwhile, so it has to be learnt anew before we add to it.
      clearTimeout(this.holdTimer);
      this.held = [];
    } else if (this.held) {
      this.hold(this.held, base);
    } else {
      const link = odomLink(this.robot.frames, base.frame, base, invert_tf);
      if (link.transform) this.send(link.transform);
      else this.log.warn('TF conflict', (this.conflict = link.conflict));
    }
  }

  /** For each scan that placed the base, however often poses are broadcast. */
  noteScan(): void {
    if (this.parameters().publish_tf && !this.held) this.forgetSilentRivals();
  }

  close(): void {
    clearTimeout(this.holdTimer);
    this.publisher.close();
    this.input.close();
  }

  private need(): TfNeed {
    const { namedBase, tree } = this.robot.frames;
    const isRigid = !namedBase || (this.sensor && tree.isRigid(namedBase, this.sensor));
    const { publish_tf, map_file, publish_map_tf } = this.parameters();
    // map → odom is then worked out from another node's odom → base.
    const followsOdom = map_file && publish_map_tf && !publish_tf;
    if (!isRigid || this.conflict || this.robot.feed.needsMovingTf || followsOdom) return 'all';
    return publish_tf ? 'links' : 'none';
  }

  private hold(held: BasePose[], base: BasePose): void {
    if (held.push(base) > 1) return;
    this.input.look();
    const release = () => {
      this.held = undefined;
      for (const pose of held) this.broadcast(pose);
    };
    this.holdTimer = setTimeout(() => this.topics.guard('/tf', release), HOLD_MILLISECONDS);
  }

  send(transform: Transform): void {
    const { stampNs, parent, child, pose } = transform;
    if (this.sent.push(transform) > 2 * DEPTH) this.sent.shift();
    this.publisher.publish({ transforms: [transformMessage(stampNs, parent, child, pose)] });
  }

  private hear({ transforms }: TfMessage, isStatic: boolean): void {
    const foreign = isStatic ? transforms : transforms.filter((each) => !this.isEcho(each));
    const { odom } = this.robot.frames;
    for (const { header, child_frame_id } of foreign) {
      const child = frameName(child_frame_id);
      const isRival = !isStatic && (child === odom || frameName(header.frame_id) === odom);
      if (isRival) this.rivals.set(child, 0);
      else this.rivals.delete(child);
    }
    const kind = isStatic ? 'tf_static' : 'tf';
    this.robot.addMessage({ kind, message: { transforms: foreign } });
  }

  private isEcho({ header, child_frame_id }: TransformStamped): boolean {
    const stampNs = nsFromStamp(header.stamp);
    return this.sent.some(
      (own) =>
        own.child === child_frame_id && own.parent === header.frame_id && own.stampNs === stampNs,
    );
  }

  /** Counted in poses, not in seconds, so that pausing a bag does not make its TF seem gone. */
  private forgetSilentRivals(): void {
    for (const [child, poses] of this.rivals) {
      this.rivals.set(child, poses + 1);
      if (poses < POSES_UNTIL_GONE) continue;
      this.rivals.delete(child);
      this.robot.frames.tree.remove(child);
    }
  }
}
