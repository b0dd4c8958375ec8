import { between, transformPoint, type Pose } from '../geometry/pose.js';
import { angleBetween, RADIANS_PER_DEGREE, rotate } from '../geometry/rotation.js';
import { rotationFromQuaternion } from '../geometry/rotation.js';
import { symmetricEigen } from '../geometry/symmetricEigen.js';
import { add, norm, scale, subtract, type Vector3 } from '../geometry/vector.js';

// Every function here takes two lists of equal length: the same instants, estimated and true.

export interface PoseError {
  metres: number;
  degrees: number;
}

export interface Drift {
  percent: number;
  degreesPer100m: number;
}

export interface TrajectoryErrors {
  /** The root mean square of the position errors after rigid alignment, in metres. */
  ate: number;
  /** The mean error of the motion from one pose to the next. */
  frame: PoseError;
  /** KITTI's metric; undefined on a path under 100 m. */
  drift?: Drift;
}

const DRIFT_LENGTHS_M = [100, 200, 300, 400, 500, 600, 700, 800];
const DRIFT_START_STEP = 10;

/** Needs two poses or more. */
export function trajectoryErrors(estimate: Pose[], reference: Pose[]): TrajectoryErrors {
  if (estimate.length !== reference.length || estimate.length < 2) {
    throw new RangeError(`cannot compare ${estimate.length} poses with ${reference.length}`);
  }
  return {
    ate: Math.sqrt(mean(positionErrors(estimate, reference).map((error) => error ** 2))),
    frame: meanError(frameErrors(estimate, reference)),
    drift: kittiDrift(estimate, reference),
  };
}

/** referenceFromEstimate, least squares over the positions, by Horn's quaternion method (1987). */
export function alignPositions(estimate: Pose[], reference: Pose[]): Pose {
  const [from, to] = [centroid(estimate), centroid(reference)];
  const sums = new Array<number>(9).fill(0);
  estimate.forEach(({ translation }, index) => {
    const [a, b] = [subtract(translation, from), subtract(reference[index].translation, to)];
    for (let k = 0; k < 9; k++) sums[k] += a[Math.floor(k / 3)] * b[k % 3];
  });
  const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = sums;
  // prettier-ignore
  const form = [
    xx + yy + zz, yz - zy, zx - xz, xy - yx,
    yz - zy, xx - yy - zz, xy + yx, zx + xz,
    zx - xz, xy + yx, yy - xx - zz, yz + zy,
    xy - yx, zx + xz, yz + zy, zz - xx - yy,
  ];
  const [w, x, y, z] = symmetricEigen(form, 4)[3].vector;
  const rotation = rotationFromQuaternion({ w, x, y, z });
  return { rotation, translation: subtract(to, rotate(rotation, from)) };
}

/** Each pose's distance from its reference after rigid alignment, in metres. */
export function positionErrors(estimate: Pose[], reference: Pose[]): number[] {
  const referenceFromEstimate = alignPositions(estimate, reference);
  return estimate.map(({ translation }, k) =>
    norm(subtract(transformPoint(referenceFromEstimate, translation), reference[k].translation)),
  );
}

/** The error of each motion from one pose to the next: one fewer than there are poses. */
export function frameErrors(estimate: Pose[], reference: Pose[]): PoseError[] {
  return estimate.slice(1).map((_, from) => motionError(estimate, reference, from, from + 1));
}

/** The mean error per length, over segments of 100 to 800 m that start at every tenth pose. */
export function kittiDrift(estimate: Pose[], reference: Pose[]): Drift | undefined {
  const travelled = distancesAlong(reference);
  const errorsPer100m: PoseError[] = [];
  for (const length of DRIFT_LENGTHS_M) {
    for (let from = 0, to = 0; from < reference.length; from += DRIFT_START_STEP) {
      while (to < reference.length && travelled[to] <= travelled[from] + length) to++;
      if (to === reference.length) break;
      const { metres, degrees } = motionError(estimate, reference, from, to);
      errorsPer100m.push({ metres: (100 * metres) / length, degrees: (100 * degrees) / length });
    }
  }
  if (errorsPer100m.length === 0) return undefined;
  const { metres, degrees } = meanError(errorsPer100m);
  return { percent: metres, degreesPer100m: degrees };
}

/** The length of the path up to each pose, in metres. */
export function distancesAlong(poses: Pose[]): number[] {
  let total = 0;
  return poses.map(({ translation }, k) =>
    k === 0 ? 0 : (total += norm(subtract(translation, poses[k - 1].translation))),
  );
}

function motionError(estimate: Pose[], reference: Pose[], from: number, to: number): PoseError {
  const found = between(estimate[from], estimate[to]);
  const truth = between(reference[from], reference[to]);
  return {
    metres: norm(subtract(found.translation, truth.translation)),
    degrees: angleBetween(found.rotation, truth.rotation) / RADIANS_PER_DEGREE,
  };
}

function centroid(poses: Pose[]): Vector3 {
  const sum = poses.reduce<Vector3>((total, pose) => add(total, pose.translation), [0, 0, 0]);
  return scale(sum, 1 / poses.length);
}

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function meanError(errors: PoseError[]): PoseError {
  return {
    metres: mean(errors.map(({ metres }) => metres)),
    degrees: mean(errors.map(({ degrees }) => degrees)),
  };
}
