import { between, poseLog, type Pose } from '../../geometry/pose.js';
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
  /** Directions that the scan leaves open are held here. */
  held: Pose;
  /** Whether the last scan left a direction open. */
  holding: boolean;
  /** How far the velocity at mid-sweep tends to be from the mean before it, in m/s and rad/s. */
  processNoise: { linear: number; angular: number };
  /** Whether the registration is to find the velocity within the sweep, and deskew by it. */
  deskew: boolean;
}

/** A source of predictions. What all of them share, the poses so far, is in a `PoseHistory`. */
export interface Predictor {
  predict(stampNs: bigint, deskew: boolean): Prediction;
  /** Learns from an accepted registration. The history already holds it. */
  correct(fit: Fit, prediction: Prediction): void;
}

/** The constant velocity that leads from the last pose to `pose`. */
export function steadyPath({ previous, interval }: Prediction, pose: Pose): SweepPath {
  const velocity = poseLog(between(previous, pose), interval);
  return { velocity, meanVelocity: velocity, interval };
}
