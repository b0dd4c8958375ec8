import { motionOfTwist, type Motion } from '../../geometry/motion.js';
import {
  between,
  compose,
  identityPose,
  poseExp,
  poseLog,
  zeroTwist,
  type Pose,
  type Twist,
} from '../../geometry/pose.js';
import { rotate } from '../../geometry/rotation.js';
import { add, norm, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import type { Fit } from '../registration/fit.js';
import type { SweepMotion } from '../scan/sweep.js';
import { includesTurn } from '../registration/weakDirections.js';

export interface Prediction {
  /** The last pose that came from a scan, and the seconds since. */
  previous: Pose;
  interval: number;
  /** Where the latest velocity leads. Registration starts here. */
  pose: Pose;
  /** Where the smoothed velocity leads. Directions that the scan leaves open are held here. */
  held: Pose;
  /** Whether the last scan left a direction open. */
  holding: boolean;
  /** How far the velocity at mid-sweep tends to be from the mean before it, in m/s and rad/s. */
  agility: { linear: number; angular: number };
  deskew: boolean;
}

/** No velocity is followed blindly for longer than this many seconds, or intervals. */
const HORIZON = 3;
/** Seconds over which the velocity is smoothed, so that a stride or a sway does not show. */
const SMOOTHING = 1;
const LEARNING_RATE = 0.2;
const LEAST_AGILITY = { linear: 0.02, angular: 0.005 };

/** The constant velocity that leads from the last pose to `pose`. */
export function steadyMotion({ previous, interval }: Prediction, pose: Pose): SweepMotion {
  const velocity = poseLog(between(previous, pose), interval);
  return { velocity, meanVelocity: velocity, interval };
}

/** Constant velocity in the sensor's frame, scaled by the real time between scans. */
export class MotionModel {
  pose = identityPose();
  /** The mean velocity between the last two poses. */
  twist = zeroTwist();
  /** For how many seconds some direction has gone unmeasured. */
  heldFor = 0;
  /** The seconds between the last two poses. */
  interval = 0;
  /** For each axis, the running mean of the squared second difference of the twist. */
  readonly squaredJolt: Motion = [0, 0, 0, 0, 0, 0];
  private stampNs = 0n;
  private change: Motion = [0, 0, 0, 0, 0, 0];
  /** Registrations since the start of the map. */
  private age = 0;
  private latest = zeroTwist();
  /** The smoothed velocity, in the map's frame: looking around does not change where one walks. */
  private cruise: Vector3 = [0, 0, 0];
  /** The running mean of the squared change of velocity from scan to scan. */
  private readonly squaredChange = { linear: 0.25, angular: 0.25 };

  /** Goes on, at the same velocity, from a pose that no registration gave. */
  restart(pose: Pose, stampNs: bigint): void {
    this.pose = pose;
    this.stampNs = stampNs;
    this.age = this.heldFor = 0;
  }

  shiftClock(byNs: bigint): void {
    this.stampNs += byNs;
  }

  predict(stampNs: bigint, deskew: boolean): Prediction {
    const interval = this.secondsUntil(stampNs);
    const ahead = Math.min(interval, HORIZON * Math.max(1, this.interval));
    const pose = compose(this.pose, poseExp(this.latest, ahead));
    const translation = add(this.pose.translation, scale(this.cruise, ahead));
    // Mid-sweep is half an interval after the middle of the interval, so half the change applies.
    const agility = (part: 'linear' | 'angular'): number =>
      LEAST_AGILITY[part] + Math.sqrt(this.squaredChange[part]) / 2;
    return {
      previous: this.pose,
      interval,
      pose,
      held: { rotation: pose.rotation, translation },
      holding: this.heldFor > 0,
      agility: { linear: agility('linear'), angular: agility('angular') },
      deskew,
    };
  }

  /** A sweep that was `deskewed` also shows the velocity at its own instant. */
  update({ pose, motion, weak }: Fit, stampNs: bigint, deskewed: boolean): void {
    const interval = this.secondsUntil(stampNs);
    const step = between(this.pose, pose);
    const twist = poseLog(step, interval);
    if (this.age > 0) this.learnAgility(twist);

    const moved = scale(subtract(pose.translation, this.pose.translation), 1 / interval);
    const blend = Math.max(1 - Math.exp(-interval / SMOOTHING), 1 / ++this.age);
    this.cruise = includesTurn(weak)
      ? rotate(pose.rotation, scale(step.translation, 1 / interval)) // Unguided, keep to the curve.
      : add(this.cruise, scale(subtract(moved, this.cruise), blend));

    this.pose = pose;
    this.twist = twist;
    this.latest = deskewed ? motion.velocity : twist;
    this.heldFor = weak.length ? this.heldFor + interval : 0;
    this.stampNs = stampNs;
    this.interval = interval;
  }

  private learnAgility(twist: Twist): void {
    const before = motionOfTwist(this.twist);
    const change = motionOfTwist(twist).map((value, k) => value - before[k]);
    const { squaredChange, squaredJolt } = this;
    squaredChange.linear += LEARNING_RATE * (norm(change) ** 2 - squaredChange.linear);
    squaredChange.angular += LEARNING_RATE * (norm(change.slice(3)) ** 2 - squaredChange.angular);
    for (let k = 0; k < 6; k++) {
      squaredJolt[k] += LEARNING_RATE * ((change[k] - this.change[k]) ** 2 - squaredJolt[k]);
    }
    this.change = change;
  }

  private secondsUntil(stampNs: bigint): number {
    return Math.max(Number(stampNs - this.stampNs) / 1e9, 1e-4);
  }
}
