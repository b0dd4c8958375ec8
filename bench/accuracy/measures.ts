import { Matrix, solve } from 'ml-matrix';
import { associateByTime } from '../../src/evaluation/associate.js';
import { distancesAlong, trajectoryErrors } from '../../src/evaluation/metrics.js';
import type { PoseError, TrajectoryErrors } from '../../src/evaluation/metrics.js';
import { trajectoryOf } from '../../src/formats/text/trajectory.js';
import { between, poseLog, type StampedPose } from '../../src/geometry/pose.js';
import { norm, subtract } from '../../src/geometry/vector.js';
import type { OdometryResult } from '../../src/odometry/result.js';
import type { Simulation } from '../../src/simulation/simulation.js';

/** χ² with six degrees of freedom is below this 95 times in 100. */
const CHI_SQUARED_95 = 12.592;

/** Each pose against the reference at the instant that the pose describes. */
export function errorsOf(poses: StampedPose[], truth: StampedPose[]): TrajectoryErrors {
  const { estimate, reference } = pairs(poses, truth);
  return trajectoryErrors(estimate, reference);
}

/** How far two runs over the same scans, the second from last to first, disagree on each step. */
export function disagreement(forwards: StampedPose[], backwards: StampedPose[]): PoseError {
  return trajectoryErrors(trajectoryOf(forwards).poses, trajectoryOf(backwards).poses.reverse())
    .frame;
}

/** The error of the last position as seen from the first pose, over the path's length. */
export function endErrorPercent(poses: StampedPose[], truth: StampedPose[]): number {
  const { estimate, reference } = pairs(poses, truth);
  const [found, real] = [estimate, reference].map((path) => between(path[0], path.at(-1)!));
  const error = norm(subtract(found.translation, real.translation));
  return (100 * error) / distancesAlong(reference).at(-1)!;
}

/** The farthest that any pose lies from the first, in metres. */
export function creep(poses: StampedPose[]): number {
  const start = poses[0].pose.translation;
  return Math.max(...poses.map(({ pose }) => norm(subtract(pose.translation, start))));
}

/** The share of twists whose error lies inside the 95 % bound of their own covariance. */
export function twistsInsidePercent(results: OdometryResult[], simulation: Simulation): number {
  const inside = results.slice(1).map(({ stampNs, twist, twistCovariance }, k) => {
    const sinceNs = results[k].stampNs;
    const motion = between(simulation.truthAt(sinceNs), simulation.truthAt(stampNs));
    const { linear, angular } = poseLog(motion, Number(stampNs - sinceNs) / 1e9);
    const error = [...subtract(twist.linear, linear), ...subtract(twist.angular, angular)];
    const column = Matrix.columnVector(error);
    return solve(Matrix.from1DArray(6, 6, twistCovariance), column).dot(column) <= CHI_SQUARED_95;
  });
  return (100 * inside.filter(Boolean).length) / inside.length;
}

function pairs(poses: StampedPose[], truth: StampedPose[]) {
  const found = associateByTime(trajectoryOf(poses), trajectoryOf(truth));
  if (found.indices.length !== poses.length) {
    throw new Error(`the reference covers ${found.indices.length} of ${poses.length} poses`);
  }
  return found;
}
