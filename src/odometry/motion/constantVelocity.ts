import { between, compose, poseExp, zeroTwist } from '../../geometry/pose.js';
import { rotate } from '../../geometry/rotation.js';
import { add, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import type { Fit } from '../registration/fit.js';
import { includesTurn } from '../registration/openDirections.js';
import type { PoseHistory } from './poseHistory.js';
import type { Prediction, Predictor } from './predictor.js';

/** No velocity is followed blindly for longer than this many seconds, or intervals. */
const HORIZON = 3;
/** Seconds over which the velocity is smoothed, so that a stride or a sway does not show. */
const SMOOTHING = 1;
/** Even the steadiest sensor may change its velocity by this much, in m/s and rad/s. */
const LEAST_PROCESS_NOISE = { linear: 0.02, angular: 0.005 };

/** Constant velocity in the sensor's frame, scaled by the real time between scans. */
export class ConstantVelocity implements Predictor {
  private latestVelocity = zeroTwist();
  /** In the map's frame: looking around does not change where one walks. */
  private smoothedVelocity: Vector3 = [0, 0, 0];

  constructor(private readonly history: PoseHistory) {}

  predict(stampNs: bigint, duration: number): Prediction {
    const { history } = this;
    const interval = history.secondsUntil(stampNs);
    const ahead = Math.min(interval, HORIZON * Math.max(1, history.interval));
    const pose = compose(history.pose, poseExp(this.latestVelocity, ahead));
    const translation = add(history.pose.translation, scale(this.smoothedVelocity, ahead));
    // Mid-sweep is half an interval after the middle of the interval, so half the change applies.
    const noise = (part: 'linear' | 'angular'): number =>
      LEAST_PROCESS_NOISE[part] + Math.sqrt(history.squaredChange[part]) / 2;
    return {
      stampNs,
      previous: history.pose,
      interval,
      pose,
      held: { rotation: pose.rotation, translation },
      holding: history.heldFor > 0,
      processNoise: { linear: noise('linear'), angular: noise('angular') },
      deskew: duration > 0,
    };
  }

  correct({ pose, path, open }: Fit, { previous, interval, deskew }: Prediction): void {
    const { history, smoothedVelocity } = this;
    // A deskewed sweep also shows the velocity at its own instant.
    this.latestVelocity = deskew ? path.velocity : history.twist;
    if (includesTurn(open)) {
      // Unguided, keep to the curve.
      const step = between(previous, pose).translation;
      this.smoothedVelocity = rotate(pose.rotation, scale(step, 1 / interval));
      return;
    }
    const moved = scale(subtract(pose.translation, previous.translation), 1 / interval);
    const blend = Math.max(1 - Math.exp(-interval / SMOOTHING), 1 / history.age);
    this.smoothedVelocity = add(smoothedVelocity, scale(subtract(moved, smoothedVelocity), blend));
  }
}
