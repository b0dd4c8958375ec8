import type { Pose } from '../../geometry/pose.js';
import type { Vector3Like } from '../../geometry/vector.js';
import { checkOptions, shown } from '../checks.js';
import { PnPCost } from './pnpCost.js';
import {
  distinctPoints,
  largestWeight,
  observationsOf,
  POINTS_FOR_ONE_POSE,
  type Intrinsics,
  type Observation,
} from './pnpProblem.js';
import { fitWithTukey } from './pnpTukey.js';
import { ransacInliers } from './ransac.js';
import { ransacSettings, type RansacOptions } from './ransacOptions.js';
import { refineReprojection, rmsReprojectionError } from './reprojection.js';
import {
  criticalPoint,
  type CriticalPoint,
  type PoseSolution,
  type SolverOptions,
} from '../solution.js';

export interface PnPOptions extends SolverOptions {
  /** One for each point; it multiplies the residual. Default 1. */
  weights?: ArrayLike<number>;
  /** Solve with the largest set of matches that agree on a pose. Default false. */
  ransac?: boolean | RansacOptions;
  /** Go on from the closed form to the nearest minimum of the reprojection error. Default false. */
  refine?: boolean;
}

export interface PnPSolution extends PoseSolution {
  /** The weighted root mean square over the points used, in pixels. Infinite if one is behind. */
  reprojectionError: number;
  /** `inFront` tells whether a pose has every point used in front of the camera. */
  criticalPoints?: (CriticalPoint & { inFront: boolean })[];
  /** With `ransac`: the indices of the matches used, ascending. */
  inliers?: number[];
}

const PNP_OPTIONS = ['weights', 'ransac', 'refine'];

/**
 * The pose of a pinhole camera, cameraFromWorld, from points and their undistorted pixels
 * [column, row]. It is the least-cost solution in front of the camera of
 * Σ w²·|X − Z·(x, y, 1)|², where X = R·point + t has depth Z and (x, y, 1) is the pixel's ray.
 * Needs four distinct points. Bad input throws an error that names the entry and the cause.
 */
export function solvePnP(
  points: readonly Vector3Like[],
  pixels: readonly ArrayLike<number>[],
  intrinsics: Intrinsics,
  options: PnPOptions = {},
): PnPSolution {
  checkOptions(options, PNP_OPTIONS);
  const { degree, polish, tukey, refine = false } = options;
  if (typeof refine !== 'boolean') {
    throw new TypeError(`options.refine must be true or false, but is ${shown(refine)}`);
  }
  const ransac = ransacSettings(options.ransac);
  const given = observationsOf(points, pixels, intrinsics, options.weights);
  checkEnough(given, Boolean(options.criticalPoints && !ransac && !tukey));

  const used = ransac ? ransacInliers(given, intrinsics, ransac) : given;
  if (ransac && used.length === 0) {
    throw new RangeError(
      `no pose fits ${POINTS_FOR_ONE_POSE} of the ${given.length} matches within ${ransac.threshold} px; check the matches, or raise options.ransac.threshold`,
    );
  }
  const fit = (observations: readonly Observation[]) => {
    const cost = new PnPCost(observations);
    const minimum = cost.minimumInFront({ degree, polish }) ?? failBehindCamera();
    if (!refine) return { cost, minimum, pose: minimum };
    const start = cost.withNearPointsInFront(minimum, { degree, polish });
    return { cost, minimum, pose: refineReprojection(start, observations, intrinsics) };
  };
  const robust = tukey ? fitWithTukey(fit, used, intrinsics, tukey) : undefined;
  const { cost, minimum, pose } = robust?.solution ?? fit(used);

  const costUnit = largestWeight(options.weights) ** 2;
  const solution: PnPSolution = Object.assign(criticalPoint(pose, costUnit * cost.at(pose)), {
    undetermined: cost.undeterminedAt(minimum),
    reprojectionError: rmsReprojectionError(pose, cost.observations, intrinsics),
  });
  if (options.criticalPoints) {
    solution.criticalPoints = describe(cost, costUnit, cost.criticalPoses({ degree, polish }));
  }
  if (robust) solution.robustWeights = points.map((_, i) => robust.factors.get(i) ?? 0);
  if (ransac) solution.inliers = used.map(({ index }) => index);
  return solution;
}

/** Three points will do for a caller who asks to see every pose that fits them. */
function checkEnough(observations: readonly Observation[], allowThree: boolean): void {
  const count = distinctPoints(observations);
  if (count >= (allowThree ? 3 : POINTS_FOR_ONE_POSE)) return;
  const hint = count === 3 ? '; { criticalPoints: true } alone lists the poses that fit three' : '';
  throw new RangeError(
    `too few correspondences: a camera pose needs at least ${POINTS_FOR_ONE_POSE} distinct points with a weight above zero, but points holds ${count}${hint}`,
  );
}

function failBehindCamera(): never {
  throw new RangeError(
    'no solution has the points in front of the camera; check that points and pixels pair up, or set options.ransac',
  );
}

function describe(cost: PnPCost, unit: number, poses: Pose[]): PnPSolution['criticalPoints'] {
  return poses
    .map((pose) => ({
      ...criticalPoint(pose, unit * cost.at(pose)),
      inFront: cost.countInFront(pose) === cost.observations.length,
    }))
    .sort((first, second) => first.cost - second.cost);
}
