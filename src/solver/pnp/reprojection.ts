import { compose, identityPose, transformPoint, type Pose } from '../../geometry/pose.js';
import { rotate, rotationExp } from '../../geometry/rotation.js';
import { symmetricEigen, type Eigenpair } from '../../geometry/symmetricEigen.js';
import { add, cross, norm, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import { centreOf } from './pnpCost.js';
import type { Intrinsics, Observation } from './pnpProblem.js';

const MAX_STEPS = 200;
const SETTLED = 1e-12;
/** Relative to the largest curvature. The least keeps undetermined directions still. */
const DAMPINGS = [1e-12, 1e-9, 1e-6, 1e-4, 1e-2, 1, 1e2];

/** The distance in pixels from an observation to its point's image; infinite behind the camera. */
export function reprojectionError(pose: Pose, seen: Observation, { fx, fy }: Intrinsics): number {
  const [X, Y, Z] = transformPoint(pose, seen.point);
  return Z > 0 ? Math.sqrt((fx * (X / Z - seen.x)) ** 2 + (fy * (Y / Z - seen.y)) ** 2) : Infinity;
}

/** The weighted root mean square of those distances. */
export function rmsReprojectionError(
  pose: Pose,
  observations: readonly Observation[],
  intrinsics: Intrinsics,
): number {
  let [sum, total] = [0, 0];
  for (const seen of observations) {
    sum += seen.factor * reprojectionError(pose, seen, intrinsics) ** 2;
    total += seen.factor;
  }
  return Math.sqrt(sum / total);
}

/**
 * Levenberg-Marquardt on the reprojection error of the points in front of the camera. It takes
 * only steps that lower the error, so none of them ends behind it.
 */
export function refineReprojection(
  start: Pose,
  observations: readonly Observation[],
  intrinsics: Intrinsics,
): Pose {
  // In the start's own frame the coordinates are small, wherever the world's origin lies.
  const local = observations
    .map((seen) => ({ ...seen, point: transformPoint(start, seen.point) }))
    .filter(({ point }) => point[2] > 0);
  const centre = centreOf(local);
  let motion = identityPose();
  let error = rmsReprojectionError(motion, local, intrinsics);

  for (let step = 0; step < MAX_STEPS; step++) {
    const before = error;
    // The pivot moves with the points: a turn about any other place would mostly shift them.
    const pivot = transformPoint(motion, centre);
    const { curvatures, gradient } = linearize(motion, local, pivot, intrinsics);
    for (const damping of DAMPINGS) {
      const trial = compose(stepAbout(pivot, dampedStep(curvatures, gradient, damping)), motion);
      const trialError = rmsReprojectionError(trial, local, intrinsics);
      if (trialError < error) [motion, error] = [trial, trialError];
      if (trialError <= before * (1 + SETTLED)) break;
    }
    if (!(error < before * (1 - SETTLED))) break;
  }
  return compose(motion, start);
}

/** A turn about the pivot, then a shift in units of its distance, so that no length unit matters. */
function stepAbout(pivot: Vector3, step: number[]): Pose {
  const rotation = rotationExp(step.slice(0, 3));
  const shifted = add(pivot, scale(step.slice(3), norm(pivot)));
  return { rotation, translation: subtract(shifted, rotate(rotation, pivot)) };
}

/** The Gauss-Newton model over the six numbers of `stepAbout`. */
function linearize(pose: Pose, local: Observation[], pivot: Vector3, { fx, fy }: Intrinsics) {
  const hessian = new Float64Array(36);
  const gradient = new Float64Array(6);
  const distance = norm(pivot);
  const addResidual = (residual: number, slope: Vector3, arm: Vector3, factor: number) => {
    const row = cross(arm, slope).concat(scale(slope, distance));
    for (let i = 0; i < 6; i++) {
      gradient[i] += factor * row[i] * residual;
      for (let j = 0; j < 6; j++) hessian[6 * i + j] += factor * row[i] * row[j];
    }
  };
  for (const { point, x, y, factor } of local) {
    const moved = transformPoint(pose, point);
    const arm = subtract(moved, pivot);
    const [u, v, depth] = [moved[0] / moved[2], moved[1] / moved[2], moved[2]];
    addResidual(fx * (u - x), scale([1, 0, -u], fx / depth), arm, factor);
    addResidual(fy * (v - y), scale([0, 1, -v], fy / depth), arm, factor);
  }
  return { curvatures: symmetricEigen(hessian, 6), gradient };
}

function dampedStep(curvatures: Eigenpair[], gradient: Float64Array, damping: number): number[] {
  const step = [0, 0, 0, 0, 0, 0];
  for (const { value, vector } of curvatures) {
    const slope = vector.reduce((sum, entry, i) => sum + entry * gradient[i], 0);
    const length = -slope / (value + damping * curvatures[5].value);
    for (let i = 0; i < 6; i++) step[i] += length * vector[i];
  }
  return step;
}
