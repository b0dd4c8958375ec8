import type { Pose } from '../geometry/pose.js';
import { quaternionFromRotation, type Quaternion } from '../geometry/rotation.js';
import type { Vector3 } from '../geometry/vector.js';

/** The degree in which the polynomial system is solved. All give the same pose; 7 is fastest. */
export type Degree = 7 | 8 | 9;

export interface SolverOptions {
  /** Default 7. */
  degree?: Degree;
  /** Newton steps that bring the closed form's answer to rounding level. Default true. */
  polish?: boolean;
  /** Also return every real critical point of the cost. Default false. */
  criticalPoints?: boolean;
  /**
   * Reweight with Tukey's function. A number is the residual beyond which an entry is ignored;
   * `true` takes it from the median residual. Default false.
   */
  tukey?: boolean | number;
}

/** A pose at which the cost is stationary. */
export interface CriticalPoint extends Pose {
  /** The rotation again, with unit length and w ≥ 0. */
  quaternion: Quaternion;
  /** The sum of (weight·residual)². */
  cost: number;
}

/** A motion that leaves the cost unchanged. */
export interface UndeterminedDirection {
  kind: 'rotation' | 'translation';
  /** The unit axis of the turn or direction of the shift, in the frame that the pose maps into. */
  direction: Vector3;
}

export interface PoseSolution extends CriticalPoint {
  /** Empty when the data fix all six degrees of freedom. */
  undetermined: UndeterminedDirection[];
  /** With `criticalPoints`: minima, saddles and maxima, least cost first. */
  criticalPoints?: CriticalPoint[];
  /** With `tukey`: the last factor on each entry's squared residual, from 1 down to 0 (outlier). */
  robustWeights?: number[];
}

export function criticalPoint({ rotation, translation }: Pose, cost: number): CriticalPoint {
  return { rotation, quaternion: quaternionFromRotation(rotation), translation, cost };
}
