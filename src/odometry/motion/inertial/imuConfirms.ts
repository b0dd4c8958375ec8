import type { Pose } from '../../../geometry/pose.js';
import { angleBetween, RADIANS_PER_DEGREE } from '../../../geometry/rotation.js';
import { norm, subtract } from '../../../geometry/vector.js';
import type { Prediction } from '../predictor.js';

/** An IMU that is less sure of its position than this, in metres, confirms nothing. */
const LARGEST_DEVIATION = 1;
const DEVIATIONS = 2;
const LARGEST_TURN = 2 * RADIANS_PER_DEGREE;

/** Whether dead reckoning across a gap arrived where the scan fits, and so is a second witness. */
export function imuConfirms(prediction: Prediction, mapFromSensor: Pose): boolean {
  const { pose, interval, velocityDeviation = Infinity } = prediction;
  const deviation = velocityDeviation * interval;
  return (
    deviation < LARGEST_DEVIATION &&
    norm(subtract(mapFromSensor.translation, pose.translation)) < DEVIATIONS * deviation &&
    angleBetween(mapFromSensor.rotation, pose.rotation) < LARGEST_TURN
  );
}
