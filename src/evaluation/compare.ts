import { InputError } from '../formats/inputError.js';
import { formatSeconds } from '../formats/text/textRows.js';
import type { Trajectory } from '../formats/text/trajectory.js';
import { between } from '../geometry/pose.js';
import { dot, norm } from '../geometry/vector.js';
import { associateByTime, type PosePairs } from './associate.js';
import { trajectoryErrors, type TrajectoryErrors } from './metrics.js';

export interface NamedTrajectory extends Trajectory {
  /** The file, or what else to call it in messages. */
  name: string;
}

/** An estimate that may lack a pose for some scans. */
export interface Estimate extends NamedTrajectory {
  /** The scan of each pose, and how many the input has, where that is known. */
  scans?: { indices: number[]; total?: number };
}

export interface Comparison {
  referenceName: string;
  pairs: PosePairs;
  pairedBy: 'time' | 'order';
  errors: TrajectoryErrors;
  warnings: string[];
}

/** Pairs the poses by time where both have a common clock, else by order, and measures. */
export function compareTrajectories(estimate: Estimate, reference: NamedTrajectory): Comparison {
  const { pairs, pairedBy, warnings } = pairPoses(estimate, reference);
  if (pairs.indices.length < 2) {
    throw new InputError(`${reference.name}: a comparison needs two poses or more in common`);
  }
  if (movesAlongOtherAxes(pairs)) {
    warnings.push(
      `${reference.name} moves along other axes than the estimate, so only the ATE is meaningful; ` +
        'if these are KITTI’s camera poses, add --calib calib.txt',
    );
  }
  const errors = trajectoryErrors(pairs.estimate, pairs.reference);
  return { referenceName: reference.name, pairs, pairedBy, errors, warnings };
}

function pairPoses(
  estimate: Estimate,
  reference: NamedTrajectory,
): Pick<Comparison, 'pairs' | 'pairedBy' | 'warnings'> {
  const { indices, total } = estimate.scans ?? {
    indices: [...estimate.poses.keys()],
    total: estimate.poses.length,
  };
  const sameCount = reference.poses.length === total;
  const warnings: string[] = [];

  if (estimate.stampsNs && reference.stampsNs) {
    const pairs = associateByTime(
      { poses: estimate.poses, stampsNs: estimate.stampsNs },
      { poses: reference.poses, stampsNs: reference.stampsNs },
    );
    const fewest = Math.min(estimate.poses.length, reference.poses.length);
    // Folders of clouds have no clock; their reference is a pose for each file.
    if (pairs.indices.length >= (sameCount ? fewest / 2 : Math.min(2, fewest))) {
      return { pairs, pairedBy: 'time', warnings };
    }
    const spans = `it covers ${span(reference.stampsNs)} and the estimate ${span(estimate.stampsNs)}`;
    if (!sameCount) {
      throw new InputError(`${reference.name}: ${spans}; stamp both in seconds of one clock`);
    }
    warnings.push(`${reference.name}: ${spans}; as the counts agree, poses are paired in order`);
  } else if (!sameCount && (total !== undefined || reference.poses.length <= indices.at(-1)!)) {
    const counts = `${reference.poses.length} poses against ${total ?? 'more'} of ${estimate.name}`;
    throw new InputError(`${reference.name}: ${counts}; without stamps the counts must agree`);
  }
  const pairs = {
    estimate: estimate.poses,
    reference: indices.map((index) => reference.poses[index]),
    indices: [...indices.keys()],
  };
  return { pairs, pairedBy: 'order', warnings };
}

function span(stampsNs: bigint[]): string {
  const seconds = (stampNs: bigint) => formatSeconds(stampNs).slice(0, -7);
  return `${seconds(stampsNs[0])} to ${seconds(stampsNs.at(-1)!)} s`;
}

/**
 * Whether the two agree on how far each step goes but not on which way, as seen from the sensor:
 * the sign of poses of another frame, such as a camera's, whose z is forwards.
 */
export function movesAlongOtherAxes({ estimate, reference }: PosePairs): boolean {
  let [agreement, product, squares] = [0, 0, 0];
  for (let k = 1; k < estimate.length; k++) {
    const found = between(estimate[k - 1], estimate[k]).translation;
    const truth = between(reference[k - 1], reference[k]).translation;
    agreement += dot(found, truth);
    product += norm(found) * norm(truth);
    squares += (dot(found, found) + dot(truth, truth)) / 2;
  }
  // Steps of under a centimetre are a sensor at rest, whose jitter has no direction.
  const moving = squares / (estimate.length - 1) > 0.01 ** 2;
  return moving && product > 0.95 * squares && agreement < 0.7 * product;
}
