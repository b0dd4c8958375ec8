import { Matrix, solve } from 'ml-matrix';
import { associateByTime } from '../../src/evaluation/associate.js';
import { distancesAlong, trajectoryErrors } from '../../src/evaluation/metrics.js';
import type { PoseError, TrajectoryErrors } from '../../src/evaluation/metrics.js';
import { silentFaults } from '../../src/evaluation/silentFaults.js';
import { trajectoryOf } from '../../src/formats/text/trajectory.js';
import { between, poseLog, type Pose, type StampedPose } from '../../src/geometry/pose.js';
import { norm, subtract } from '../../src/geometry/vector.js';
import { hasNewPose, type OdometryResult } from '../../src/odometry/result.js';
import type { Track } from './tracks.js';

/** χ² with six degrees of freedom is below this 95 times in 100. */
const CHI_SQUARED_95 = 12.592;

export interface Truth {
  truthAt(stampNs: bigint): Pose;
}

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

/** A system that gives no verdict vouches for every pose. */
export function silentFaultCount({ poses, results }: Track, truth: StampedPose[]): number {
  const { estimate, reference } = pairs(poses, truth);
  const judged = estimate.map((pose, k) => ({
    estimate: pose,
    truth: reference[k],
    isTracking: !results || results[k].state === 'tracking',
  }));
  return silentFaults(judged).length;
}

/** The scans after the first for which we did not vouch. */
export function flaggedCount(results: OdometryResult[]): number {
  return results.slice(1).filter(({ state }) => state !== 'tracking').length;
}

/** The farthest that any pose lies from the first, in metres. */
export function creep(poses: StampedPose[]): number {
  const start = poses[0].pose.translation;
  return Math.max(...poses.map(({ pose }) => norm(subtract(pose.translation, start))));
}

/** The share of twists whose error lies inside the 95 % bound of their own covariance. */
export function twistsInsidePercent(all: OdometryResult[], truth: Truth): number {
  const results = all.filter(hasNewPose);
  const inside = results.slice(1).map(({ stampNs, twist, twistCovariance }, k) => {
    const sinceNs = results[k].stampNs;
    const motion = between(truth.truthAt(sinceNs), truth.truthAt(stampNs));
    const { linear, angular } = poseLog(motion, Number(stampNs - sinceNs) / 1e9);
    const error = [...subtract(twist.linear, linear), ...subtract(twist.angular, angular)];
    const column = Matrix.columnVector(error);
    return solve(Matrix.from1DArray(6, 6, twistCovariance), column).dot(column) <= CHI_SQUARED_95;
  });
  return (100 * inside.filter(Boolean).length) / inside.length;
}

/** A reference trajectory at the stamps of `poses`, and at no others. */
export function truthAlong(poses: StampedPose[], truth: StampedPose[]): Truth {
  const { reference } = pairs(poses, truth);
  const byStamp = new Map(poses.map(({ stampNs }, k) => [stampNs, reference[k]]));
  return { truthAt: (stampNs) => byStamp.get(stampNs)! };
}

function pairs(poses: StampedPose[], truth: StampedPose[]) {
  const found = associateByTime(trajectoryOf(poses), trajectoryOf(truth));
  if (found.indices.length !== poses.length) {
    throw new Error(`the reference covers ${found.indices.length} of ${poses.length} poses`);
  }
  return found;
}
