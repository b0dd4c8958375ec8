import {
  addOuter,
  congruence,
  diagonal6,
  invertPositive,
  rotation6,
} from '../../geometry/matrix6.js';
import type { Matrix3 } from '../../geometry/rotation.js';
import type { Fit } from './fit.js';
import type { Verdict } from './verdict.js';
import type { PoseHistory } from '../motion/poseHistory.js';

export interface Covariances {
  poseCovariance: number[];
  twistCovariance: number[];
}

// Each list holds three linear and three angular entries.
/** The uncertainty of a velocity that no scan measured, in m/s and rad/s. */
const BLIND_SPEED = [1, 1, 1, 0.5, 0.5, 0.5];
/** No pose is claimed to be better than this, in metres and radians. */
const BEST_POSE = [1e-4, 1e-4, 1e-4, 1e-6, 1e-6, 1e-6];
// These two are calibrated on the simulator.
/** The share of a jerk that deskewing at constant acceleration misses. */
const MISSED_JERK = [0.05, 0.05, 0.05, 0.015, 0.015, 0.015];
/** The map's own error and Tukey's flat tail, neither of which the residuals show. */
const INFLATION = 2.7;
/** Under this sharpness the deviations grow with the square of its inverse, as far as the least. */
const SHARP = 0.8;
const LEAST_SHARPNESS = 0.2;
/** A suspect pose may be off by this much, beyond what the sensor could do unseen. */
const SUSPECT_POSE = [0.2, 0.2, 0.2, 0.05, 0.05, 0.05];

/** For a pose that is only a prediction, `seconds` after the last measured one. */
export function blindCovariances(seconds: number): Covariances {
  return {
    poseCovariance: diagonal6(BLIND_SPEED.map((v, k) => (v * seconds + BEST_POSE[k]) ** 2)),
    twistCovariance: diagonal6(BLIND_SPEED.map((v) => (10 * v) ** 2)),
  };
}

/** For the latest fit, carried on at its velocity for `ahead` seconds. */
export function fitCovariances(
  fit: Fit,
  { kind, sharpness }: Verdict,
  history: PoseHistory,
  odomFromSensor: Matrix3,
  ahead = 0,
): Covariances {
  const { interval, heldFor, squaredJerk } = history;
  const inflation = INFLATION * Math.max(1, SHARP / Math.max(sharpness, LEAST_SHARPNESS)) ** 4;
  // The sandwich H⁻¹·S·H⁻¹ sees when the few matches that carry a direction are the noisy ones.
  const pose = congruence(invertPositive(fit.information), fit.scatter).map((v) => inflation * v);
  for (let k = 0; k < 6; k++) {
    pose[k * 7] += BEST_POSE[k] ** 2 + ((MISSED_JERK[k] * interval) ** 2 * squaredJerk[k]) / 2;
    if (kind !== 'sound') pose[k * 7] += (SUSPECT_POSE[k] + BLIND_SPEED[k] * interval) ** 2;
  }
  // A twist is the difference of two poses.
  const twist = pose.map((value) => (2 * value) / interval ** 2);
  for (let k = 0; k < 6; k++) {
    const change = history.squaredChange[k < 3 ? 'linear' : 'angular'] / 3;
    pose[k * 7] += (twist[k * 7] + change) * ahead ** 2;
  }
  for (const { step: direction } of fit.open) {
    const blind = 1 / Math.hypot(...direction.map((part, k) => part / BLIND_SPEED[k]));
    addOuter(twist, direction, blind ** 2);
    addOuter(pose, direction, (blind * heldFor) ** 2);
  }
  return { poseCovariance: congruence(rotation6(odomFromSensor), pose), twistCovariance: twist };
}
