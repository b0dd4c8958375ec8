import { addOuter, congruence, invertPositive } from '../../../geometry/matrix6.js';
import { norm } from '../../../geometry/vector.js';
import type { Fit } from '../../registration/fit.js';
import type { PoseHistory } from '../poseHistory.js';
import type { Prediction } from '../predictor.js';
import type { PoseMeasurement } from './inertialFilter.js';

/** Matches share the map's errors, which their residuals do not show. */
const CORRELATION = 4;
/** No registered pose counts as better than this, in metres and radians. */
const BEST_POSE = [1.5e-3, 1.5e-3, 1.5e-3, 3e-4, 3e-4, 3e-4];
/** Drivers stamp their scans only to within this many seconds. */
const STAMP_JITTER = 1e-3;
/** The share of a jerk that a sweep deskewed without the IMU misses. */
const MISSED_JERK = 0.05;
/** The standard deviation of a step along an open direction, in metres, by what held it. */
const HELD_DEVIATION = { wheels: 0.005, imu: 0, velocity: 0.1 };

/** What the filter may believe of a fit. */
export function measurementOf(
  fit: Fit,
  { recorded, deskew, heldBy }: Prediction,
  { interval, squaredJerk, twist }: PoseHistory,
  duration: number,
  inflation: number,
): PoseMeasurement {
  const sandwich = congruence(invertPositive(fit.information), fit.scatter);
  const covariance = sandwich.map((value) => CORRELATION * value);
  const missed = deskew && !recorded ? (MISSED_JERK * interval) ** 2 : 0;
  for (let k = 0; k < 6; k++) covariance[k * 7] += BEST_POSE[k] ** 2 + missed * squaredJerk[k];
  const blur = (STAMP_JITTER * norm(twist.linear)) ** 2;
  for (let k = 0; k < 3; k++) covariance[k * 7] += blur;
  const open = fit.open.map(({ step }) => step);
  for (const step of open) addOuter(covariance, step, HELD_DEVIATION[heldBy ?? 'velocity'] ** 2);
  return {
    pose: fit.pose,
    covariance: covariance.map((value) => inflation * value),
    duration,
    unmeasured: heldBy === 'imu' ? open : [],
  };
}
