import {
  between,
  compose,
  identityPose,
  orthonormalize,
  poseExp,
  poseLog,
  zeroTwist,
  type Pose,
  type Twist,
} from '../geometry/pose.js';
import { rotate, transpose } from '../geometry/rotation.js';
import { add, norm, scale, subtract, type Vector3 } from '../geometry/vector.js';
import { T } from './tuning.js';

export interface Prediction {
  /** The last pose that came from a scan, and the seconds since. */
  previous: Pose;
  interval: number;
  /** Where the latest velocity leads. Registration starts here. */
  pose: Pose;
  /** Where the smoothed velocity leads. Directions that the scan leaves open are held here. */
  held: Pose;
  /** How far the velocity at mid-sweep tends to be from the mean before it, in m/s and rad/s. */
  agility: { linear: number; angular: number };
  /** False while the map's only scan is itself skewed: two alike match better as they are. */
  deskew: boolean;
}

/** No velocity is followed blindly for longer than this many seconds, or intervals. */
const HORIZON = 3;

/** Constant velocity in the sensor's frame, scaled by the real time between scans. */
export class MotionModel {
  pose = identityPose();
  /** The mean velocity between the last two poses. */
  twist = zeroTwist();
  /** Registrations since the velocity was unknown. */
  age = 0;
  private stampNs = 0n;
  private interval = 0;
  private latest = zeroTwist();
  /** The velocity in the map's frame, smoothed so that a stride or a sway does not show. */
  private cruise: Vector3 = [0, 0, 0];
  private squaredChange = { linear: 0.25, angular: 0.25 };

  /** Goes on from a pose that no registration gave, at the same velocity. */
  restart(pose: Pose, stampNs: bigint): void {
    this.pose = pose;
    this.stampNs = stampNs;
    this.age = 0;
  }

  shiftClock(byNs: bigint): void {
    this.stampNs += byNs;
  }

  predict(stampNs: bigint): Prediction {
    const interval = this.secondsUntil(stampNs);
    const ahead = Math.min(interval, HORIZON * Math.max(1, this.interval));
    const pose = compose(this.pose, poseExp(this.latest, ahead));
    const translation = add(this.pose.translation, scale(this.cruise, ahead));
    return {
      previous: this.pose,
      interval,
      pose,
      held: { rotation: pose.rotation, translation },
      agility: {
        linear: T.uTmin + T.uT * Math.sqrt(this.squaredChange.linear),
        angular: T.uRmin + T.uR * Math.sqrt(this.squaredChange.angular),
      },
      deskew: true,
    };
  }

  /** `velocity` is that at the stamp itself, where the sweep showed it. */
  update(pose: Pose, stampNs: bigint, velocity: Twist | undefined, headingHeld: boolean): void {
    const interval = this.secondsUntil(stampNs);
    const step = between(this.pose, pose);
    const twist = poseLog(step, interval);
    if (this.age > 0) {
      for (const part of ['linear', 'angular'] as const) {
        const change = norm(subtract(twist[part], this.twist[part]));
        this.squaredChange[part] += 0.2 * (change ** 2 - this.squaredChange[part]);
      }
    }
    const moved = scale(subtract(pose.translation, this.pose.translation), 1 / interval);
    const blend = Math.max(1 - Math.exp(-interval / T.cruise), 1 / (this.age + 1));
    this.cruise = add(this.cruise, scale(subtract(moved, this.cruise), blend));
    // With nothing to steer by, a vehicle keeps to its curve.
    if (headingHeld) {
      this.cruise = rotate(pose.rotation, rotate(transpose(this.pose.rotation), moved));
    }

    this.pose = orthonormalize(pose);
    this.twist = twist;
    this.latest = (T.predSweep ? velocity : undefined) ?? twist;
    this.stampNs = stampNs;
    this.interval = interval;
    this.age++;
  }

  private secondsUntil(stampNs: bigint): number {
    return Math.max(Number(stampNs - this.stampNs) / 1e9, 1e-4);
  }
}
