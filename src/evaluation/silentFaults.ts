import { between, type Pose } from '../geometry/pose.js';
import { angleBetween, RADIANS_PER_DEGREE } from '../geometry/rotation.js';
import { norm, subtract } from '../geometry/vector.js';
import { hasNewPose, type OdometryResult } from '../odometry/result.js';

/** Against the pose before, a jump shows; against the fifth before, a freeze or a slide does. */
const POSES_BACK = [1, 5];
/** An error that would upset a planner, and that no reference's noise explains. */
const FAULT_METRES = 0.3;
const FAULT_DEGREES = 5;
/** Ordinary drift is no fault: this share of the distance moved is allowed on top. */
const DRIFT_SHARE = 0.02;

export interface JudgedPose {
  estimate: Pose;
  truth: Pose;
  /** Whether the system vouched for the pose. One that gives no verdict vouches for all. */
  isTracking: boolean;
}

/**
 * The indices of the poses that end an unbroken run of `tracking` poses over which the motion is
 * wrong. `slack` multiplies the limits, for a reference that is itself rough.
 */
export function silentFaults(poses: readonly JudgedPose[], slack = 1): number[] {
  let unbroken = 0;
  return [...poses.keys()].filter((k) => {
    unbroken = poses[k].isTracking ? unbroken + 1 : 0;
    return POSES_BACK.some((back) => back < unbroken && isWrong(poses[k - back], poses[k], slack));
  });
}

/** The results that are silent faults, each judged at the instant of its own stamp. */
export function silentFaultsAmong<
  Result extends Pick<OdometryResult, 'state' | 'pose' | 'stampNs'>,
>(results: readonly Result[], reference: { truthAt(stampNs: bigint): Pose }, slack = 1): Result[] {
  const placed = results.filter(hasNewPose);
  const judged = placed.map(({ state, pose, stampNs }) => ({
    estimate: pose,
    truth: reference.truthAt(stampNs),
    isTracking: state === 'tracking',
  }));
  return silentFaults(judged, slack).map((k) => placed[k]);
}

function isWrong(from: JudgedPose, to: JudgedPose, slack: number): boolean {
  const found = between(from.estimate, to.estimate);
  const truth = between(from.truth, to.truth);
  const metres = norm(subtract(found.translation, truth.translation));
  const degrees = angleBetween(found.rotation, truth.rotation) / RADIANS_PER_DEGREE;
  const allowed = FAULT_METRES + DRIFT_SHARE * norm(truth.translation);
  // Negated, so that a pose that is not a number is a fault too.
  return !(metres <= slack * allowed && degrees <= slack * FAULT_DEGREES);
}
