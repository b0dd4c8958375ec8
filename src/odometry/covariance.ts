import { dotMotions, type Motion } from '../geometry/motion.js';
import type { Matrix3 } from '../geometry/rotation.js';
import { symmetricEigen } from '../geometry/symmetricEigen.js';
import type { Fit } from './fit.js';
import { T } from './tuning.js';

export interface Covariances {
  poseCovariance: number[];
  twistCovariance: number[];
}

/** The doubt about a velocity that no scan measured: m/s three times, then rad/s. */
const BLIND_SPEED = [1, 1, 1, 0.5, 0.5, 0.5];

const diagonal = (values: number[]): number[] =>
  values.flatMap((value, i) => values.map((_, j) => (i === j ? value : 0)));

function addOuter(matrix: number[], vector: Motion, factor: number): void {
  for (let i = 0; i < 36; i++) matrix[i] += factor * vector[i % 6] * vector[Math.floor(i / 6)];
}

/** Turns both halves of a covariance from the sensor's axes to the odom frame's. */
function turned(covariance: number[], rotation: Matrix3): number[] {
  const result = new Array<number>(36);
  for (let i = 0; i < 6; i++) {
    for (let j = 0; j <= i; j++) {
      const corner = (i - (i % 3)) * 6 + j - (j % 3);
      let sum = 0;
      for (let a = 0; a < 3; a++) {
        for (let b = 0; b < 3; b++) {
          sum +=
            rotation[(i % 3) * 3 + a] * covariance[corner + a * 6 + b] * rotation[(j % 3) * 3 + b];
        }
      }
      result[i * 6 + j] = result[j * 6 + i] = sum;
    }
  }
  return result;
}

/** For a pose that is only a prediction, `seconds` after the last measured one. */
export function blindCovariances(seconds: number): Covariances {
  return {
    poseCovariance: diagonal(BLIND_SPEED.map((speed) => (speed * seconds) ** 2 + 1e-9)),
    twistCovariance: diagonal(BLIND_SPEED.map((speed) => (10 * speed) ** 2)),
  };
}

/** `heldFor` is how many seconds the weak directions have gone unmeasured. */
export function fitCovariances(
  fit: Fit,
  odomFromSensor: Matrix3,
  interval: number,
  heldFor: number,
): Covariances {
  const pose = diagonal([0, 1, 2, 3, 4, 5].map((k) => (k < 3 ? T.covT : T.covR) ** 2));
  // The sandwich H⁻¹·S·H⁻¹, in H's eigenvectors: it sees which matches carry each direction.
  const axes = symmetricEigen(fit.information, 6);
  for (const { value, vector } of symmetricEigen(fit.scatter, 6)) {
    const response = [0, 0, 0, 0, 0, 0];
    for (const axis of axes) {
      const along = dotMotions(axis.vector, vector) / axis.value;
      axis.vector.forEach((part, k) => (response[k] += part * along));
    }
    addOuter(pose, response, (T.kappa ?? 2) * Math.max(value, 0));
  }
  // A twist is the difference of two poses.
  const twist = pose.map((value) => (2 * value) / interval ** 2);
  for (const { motion } of fit.weak) {
    const blind = 1 / Math.hypot(...motion.map((part, k) => part / BLIND_SPEED[k]));
    addOuter(twist, motion, blind ** 2);
    addOuter(pose, motion, (blind * heldFor) ** 2);
  }
  return { poseCovariance: turned(pose, odomFromSensor), twistCovariance: twist };
}
