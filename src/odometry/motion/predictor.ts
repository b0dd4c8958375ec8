import { between, compose, poseExp, poseLog, type Pose, type Twist } from '../../geometry/pose.js';
import { rotate } from '../../geometry/rotation.js';
import type { Vector3 } from '../../geometry/vector.js';
import type { SweepPath } from '../kernel/deskewing.js';
import type { Fit } from '../registration/fit.js';

/** What is expected of a scan before it is registered. Poses are mapFromSensor. */
export interface Prediction {
  /** The instant that the scan describes. */
  stampNs: bigint;
  /** The last pose that came from a scan, and the seconds since. */
  previous: Pose;
  interval: number;
  /** Registration starts here. */
  pose: Pose;
  /** How far off that may be: one standard deviation of a prior with heavy tails. */
  deviation: { metres: number; radians: number };
  /** Whether so much time has passed that the sensor may have gone another way. */
  afterGap: boolean;
  /** The likeliest vertical, in the sensor's frame at `previous`. */
  up: Vector3;
  /** Directions that the scan leaves open are held here. */
  held: Pose;
  /** Whether the last scan left a direction open. */
  holding: boolean;
  /** How far the velocity at mid-sweep tends to be from the mean before it, in m/s and rad/s. */
  processNoise: { linear: number; angular: number };
  /** Whether the registration is to find the velocity within the sweep, and deskew by it. */
  deskew: boolean;
  /**
   * The sensor's poses through the sweep, as an IMU recorded them. The points are moved by them
   * before all else, and the registration's velocity is then only what the IMU missed.
   */
  recorded?: Pose[];
  /** The sensor that `held` comes from, if any. */
  heldBy?: 'imu' | 'wheels';
  /** The standard deviation of an IMU's velocity, in m/s. */
  velocityDeviation?: number;
  /** What to go by instead, should the sensor behind this prediction be wrong. */
  fallback?: Prediction;
}

/** A source of predictions. What all of them share, the poses so far, is in a `PoseHistory`. */
export interface Predictor {
  /** `duration` is the seconds that the sweep took, or 0 if it is not to be deskewed. */
  predict(stampNs: bigint, duration: number): Prediction;
  /** Learns from an accepted registration. The history already holds it. */
  correct(fit: Fit, prediction: Prediction): void;
}

/** From a pose at least `seconds` back, along `twist`. A nearer one would turn its noise into speed. */
export function overAtLeast(seconds: number, prediction: Prediction, twist: Twist): Prediction {
  const { previous, interval } = prediction;
  if (interval >= seconds) return prediction;
  const earlier = compose(previous, poseExp(twist, interval - seconds));
  return { ...prediction, previous: earlier, interval: seconds };
}

/** The constant velocity that leads from the last pose to `pose`, beyond any recorded path. */
export function steadyPath(prediction: Prediction, pose: Pose): SweepPath {
  const { previous, interval, recorded } = prediction;
  const velocity = poseLog(between(recorded ? prediction.pose : previous, pose), interval);
  return { velocity, meanVelocity: velocity, interval };
}

/** The same for the sweep before. What an IMU missed is a velocity in the map, which does not turn. */
export function previousPath(prediction: Prediction, pose: Pose): SweepPath {
  const path = steadyPath(prediction, pose);
  if (!prediction.recorded) return path;
  const linear = rotate(between(prediction.previous, pose).rotation, path.velocity.linear);
  const velocity = { linear, angular: path.velocity.angular };
  return { ...path, velocity, meanVelocity: velocity };
}
