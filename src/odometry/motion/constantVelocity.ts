import {
  between,
  compose,
  poseExp,
  zeroTwist,
  type Pose,
  type Twist,
} from '../../geometry/pose.js';
import { rotate, transpose } from '../../geometry/rotation.js';
import { add, dot, norm, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import type { Fit } from '../registration/fit.js';
import { includesTurn } from '../registration/openDirections.js';
import type { PoseHistory } from './poseHistory.js';
import type { Prediction, Predictor } from './predictor.js';
import { SpeedTrend } from './speedTrend.js';
import { UpAxis } from './upAxis.js';

/** No velocity is followed blindly for longer than this many seconds, or intervals. */
const HORIZON = 3;
/** Seconds over which the velocity is smoothed, so that a stride or a sway does not show. */
const SMOOTHING = 1;
/** Under this speed, in m/s, the way ahead is mostly noise. */
const SLOWEST_DRIVE = 0.05;
/** Even the steadiest sensor may change its velocity by this much, in m/s and rad/s. */
const LEAST_PROCESS_NOISE = { linear: 0.02, angular: 0.005 };

/** A gap lasts this many seconds and usual intervals at least. Any step of over a second is one. */
const SHORTEST_GAP = 0.45;
const GAP_INTERVALS = 2.5;
const LONGEST_STEP = 1;
/** A sway's squared size is up to this many times the squared change from scan to scan. */
const SWAY_CHANGES = 15;
/** Seconds in which a turn is expected to end. */
const TURN_SECONDS = 2;
// What makes a prediction miss: the pose's own error, a share of the speed, an acceleration in
// m/s², and a turn in rad/s. Before the first registration the speed may be a motorway's.
const LEAST_DEVIATION = { metres: 0.2, radians: 0.2 };
const SPEED_CHANGE = 0.3;
const ACCELERATION = 0.7;
const TURN_RATE = 0.5;
const UNKNOWN_SPEED = 60;

/** Constant velocity in the sensor's frame, scaled by the real time between scans. */
export class ConstantVelocity implements Predictor {
  private latestVelocity = zeroTwist();
  /** In the map's frame: looking around does not change where one walks. */
  private smoothedVelocity: Vector3 = [0, 0, 0];

  private readonly trend = new SpeedTrend();
  private smoothedTurnRate: Vector3 = [0, 0, 0];
  /** The seconds between the last poses that no gap parted; 0 before the first registration. */
  private usualInterval = 0;
  private readonly upAxis = new UpAxis();

  constructor(private readonly history: PoseHistory) {}

  predict(stampNs: bigint, duration: number): Prediction {
    const { history } = this;
    const interval = history.secondsUntil(stampNs);
    const ahead = Math.min(interval, HORIZON * Math.max(1, history.interval));
    const afterGap =
      interval > Math.max(SHORTEST_GAP, GAP_INTERVALS * this.usualInterval) ||
      interval > LONGEST_STEP;
    const pose = compose(
      history.pose,
      afterGap && history.age ? this.stepOverGap(ahead) : poseExp(this.latestVelocity, ahead),
    );
    const translation = add(history.pose.translation, scale(this.heldVelocity(ahead / 2), ahead));
    const speed = this.usualInterval ? norm(this.smoothedVelocity) : UNKNOWN_SPEED;
    // A sensor that is swung about may face any way after a gap.
    const swing = afterGap ? Math.sqrt(history.squaredChange.angular) : 0;
    const deviation = {
      metres:
        LEAST_DEVIATION.metres + (SPEED_CHANGE * speed + (ACCELERATION * interval) / 2) * interval,
      radians: LEAST_DEVIATION.radians + Math.max(TURN_RATE, swing) * interval,
    };
    // Mid-sweep is half an interval after the middle of the interval, so half the change applies.
    const noise = (part: 'linear' | 'angular'): number =>
      LEAST_PROCESS_NOISE[part] + Math.sqrt(history.squaredChange[part]) / 2;
    return {
      stampNs,
      previous: history.pose,
      interval,
      pose,
      deviation,
      afterGap,
      up: this.upAxis.seenFrom(history.pose.rotation),
      held: { rotation: pose.rotation, translation },
      holding: history.heldFor > 0,
      processNoise: { linear: noise('linear'), angular: noise('angular') },
      deskew: duration > 0,
    };
  }

  correct(
    { pose, path, open, normals }: Fit,
    { previous, interval, deskew, afterGap }: Prediction,
  ): void {
    const { history, smoothedVelocity } = this;
    this.upAxis.observe(normals, pose.rotation, interval);
    if (!afterGap || !this.usualInterval) this.usualInterval = interval;
    const blend = Math.max(1 - Math.exp(-interval / SMOOTHING), 1 / history.age);
    const turned = subtract(rotate(pose.rotation, history.twist.angular), this.smoothedTurnRate);
    this.smoothedTurnRate = add(this.smoothedTurnRate, scale(turned, blend));
    // A deskewed sweep also shows the velocity at its own instant.
    this.latestVelocity = deskew ? path.velocity : history.twist;
    const moved = scale(subtract(pose.translation, previous.translation), 1 / interval);
    const onward = dot(moved, smoothedVelocity) / (norm(smoothedVelocity) || 1);
    this.trend.add(interval, onward * interval, history.heldFor);
    if (includesTurn(open)) {
      // Unguided, keep to the curve.
      const step = between(previous, pose).translation;
      this.smoothedVelocity = rotate(pose.rotation, scale(step, 1 / interval));
      return;
    }
    this.smoothedVelocity = add(smoothedVelocity, scale(subtract(moved, smoothedVelocity), blend));
  }

  /** In the map's frame, `ahead` seconds after the last pose. */
  private heldVelocity(ahead: number): Vector3 {
    const smoothedSpeed = norm(this.smoothedVelocity);
    const speed = smoothedSpeed > SLOWEST_DRIVE ? this.trend.speedIn(ahead) : undefined;
    return scale(this.smoothedVelocity, speed === undefined ? 1 : speed / smoothedSpeed);
  }

  /**
   * One step is mostly sway, so a gap is crossed at the smoothed velocity, whose turn dies away.
   * The latest counts as far as it differs by more than sway would explain: a car in a bend.
   */
  private stepOverGap(seconds: number): Pose {
    const toSensor = transpose(this.history.pose.rotation);
    const lasting = (part: keyof Twist, smoothedInMap: Vector3) => {
      const smoothed = rotate(toSensor, smoothedInMap);
      const trend = subtract(this.latestVelocity[part], smoothed);
      const sway = SWAY_CHANGES * this.history.squaredChange[part];
      return add(smoothed, scale(trend, dot(trend, trend) / (dot(trend, trend) + sway || 1)));
    };
    const turning = TURN_SECONDS * (1 - Math.exp(-seconds / TURN_SECONDS));
    return poseExp({
      linear: scale(lasting('linear', this.smoothedVelocity), seconds),
      angular: scale(lasting('angular', this.smoothedTurnRate), turning),
    });
  }
}
