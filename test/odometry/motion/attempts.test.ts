import { expect, it } from 'vitest';
import { identityPose } from '../../../src/geometry/pose.js';
import { bestAttempt } from '../../../src/odometry/registration/attempts.js';

const fallback = { pose: identityPose(), deviation: { metres: 0.23, radians: 0.25 } };
const byImu = { ...fallback, fallback };
const sweep = { sample: { count: 3000 } };

// Score, agreement, and metres from the prediction. The first two rows are from a narrow sensor in a swing.
it.each([
  ['a richer view that is out of reach', [0.174, 1, 0.05], [0.199, 1, 1.43], byImu],
  ['a larger overlap that agrees less', [0.046, 1, 0.34], [0.101, 0.68, 0.51], byImu],
  ['a fit that is better by chance', [0.3, 1, 0.05], [0.305, 1, 0.05], byImu],
  ['a clearly better fit', [0.15, 0.7, 0.1], [0.3, 0.99, 0.1], fallback],
])('the IMU’s fit against %s', (_, own, other, winner) => {
  const attempt = (prediction) => {
    const [score, agreement, metres] = prediction === byImu ? own : other;
    const pose = { ...identityPose(), translation: [metres, 0, 0] };
    return { prediction, sweep, found: { fit: { score, agreement, pose } } };
  };
  expect(bestAttempt(byImu, attempt, () => true).prediction).toBe(winner);
});
