import { between, identityPose, poseLog, zeroTwist, type Twist } from '../../geometry/pose.js';
import type { Pose } from '../../geometry/pose.js';
import { norm } from '../../geometry/vector.js';
import { vectorOfTwist, type Vector6 } from '../../geometry/vector6.js';
import type { Fit } from '../registration/fit.js';

/** The share of the way that the running means move towards each new scan. */
const LEARNING_RATE = 0.2;
/** Keeps a velocity finite when two poses describe almost the same instant, in seconds. */
const SHORTEST_INTERVAL = 1e-4;

/** The last pose, and how the sensor has been moving up to it. */
export class PoseHistory {
  /** mapFromSensor */
  pose = identityPose();
  stampNs = 0n;
  /** The mean velocity between the last two poses, and the seconds between them. */
  twist = zeroTwist();
  interval = 0;
  /** Registrations since the start of the map. */
  age = 0;
  /** For how many seconds some direction has gone unmeasured. */
  heldFor = 0;
  /** The running mean of the squared change of velocity from scan to scan. */
  readonly squaredChange = { linear: 0.25, angular: 0.25 };
  /** For each axis, the running mean of the squared second difference of the twist. */
  readonly squaredJerk: Vector6 = [0, 0, 0, 0, 0, 0];
  private change: Vector6 = [0, 0, 0, 0, 0, 0];

  secondsUntil(stampNs: bigint): number {
    return Math.max(Number(stampNs - this.stampNs) / 1e9, SHORTEST_INTERVAL);
  }

  /** Goes on, at the same velocity, from a pose that no registration gave. */
  restart(pose: Pose, stampNs: bigint): void {
    this.pose = pose;
    this.stampNs = stampNs;
    this.age = this.heldFor = 0;
  }

  add({ pose, open }: Fit, stampNs: bigint): void {
    this.interval = this.secondsUntil(stampNs);
    const twist = poseLog(between(this.pose, pose), this.interval);
    if (this.age++ > 0) this.learnChange(twist);
    this.pose = pose;
    this.stampNs = stampNs;
    this.twist = twist;
    this.heldFor = open.length ? this.heldFor + this.interval : 0;
  }

  private learnChange(twist: Twist): void {
    const before = vectorOfTwist(this.twist);
    const change = vectorOfTwist(twist).map((value, k) => value - before[k]);
    const { squaredChange, squaredJerk } = this;
    squaredChange.linear += LEARNING_RATE * (norm(change) ** 2 - squaredChange.linear);
    squaredChange.angular += LEARNING_RATE * (norm(change.slice(3)) ** 2 - squaredChange.angular);
    for (let k = 0; k < 6; k++) {
      squaredJerk[k] += LEARNING_RATE * ((change[k] - this.change[k]) ** 2 - squaredJerk[k]);
    }
    this.change = change;
  }
}
