// Across a gap in the scans, constant velocity is no evidence of the pose. Dead reckoning is.
import type { Pose } from '../../../geometry/pose.js';
import { angleBetween, RADIANS_PER_DEGREE, rotate } from '../../../geometry/rotation.js';
import { add, cross, norm, normalize, scale, subtract } from '../../../geometry/vector.js';
import type { Prediction } from '../predictor.js';

/** An IMU that is less sure of its position than this, in metres, is no witness. */
const LARGEST_DEVIATION = 1;
const DEVIATIONS = 2;
const LARGEST_TURN = 2 * RADIANS_PER_DEGREE;
const GUESSES = 6;

/** Whether dead reckoning arrived where the scan fits. */
export function imuConfirms(prediction: Prediction, { rotation, translation }: Pose): boolean {
  const { pose } = prediction;
  return (
    norm(subtract(translation, pose.translation)) < DEVIATIONS * (deviationOf(prediction) ?? 0) &&
    angleBetween(rotation, pose.rotation) < LARGEST_TURN
  );
}

/** A ring of poses, one deviation from the prediction. A wide search steps over what lies so near. */
export function imuGuesses(prediction: Prediction): Pose[] {
  const { pose, previous } = prediction;
  const radius = deviationOf(prediction);
  if (!radius) return [];
  const up = rotate(previous.rotation, prediction.up);
  const ahead = normalize(cross(up, Math.abs(up[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  const aside = cross(up, ahead);
  return Array.from({ length: GUESSES }, (_, k) => {
    const angle = (2 * Math.PI * k) / GUESSES;
    const offset = add(scale(ahead, Math.cos(angle)), scale(aside, Math.sin(angle)));
    return { rotation: pose.rotation, translation: add(pose.translation, scale(offset, radius)) };
  });
}

/** Of the position, in metres. */
function deviationOf({ velocityDeviation = Infinity, interval }: Prediction): number | undefined {
  const deviation = velocityDeviation * interval;
  return deviation < LARGEST_DEVIATION ? deviation : undefined;
}
