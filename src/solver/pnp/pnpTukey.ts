import type { Pose } from '../../geometry/pose.js';
import { fixesOnePose, type Intrinsics, type Observation } from './pnpProblem.js';
import { withoutGrossErrors } from './ransac.js';
import { reprojectionError } from './reprojection.js';
import { reweight } from '../reweight.js';

/** As angles, in radians: below the first an error is rounding, and none counts above the second. */
const EXACT = 1e-9;
const WORST = 10;

/**
 * Tukey reweighting on the reprojection error, around any way to `fit` a pose.
 * `factors` holds the last weight of each observation that had one, by its index.
 */
export function fitWithTukey<Fit extends { pose: Pose }>(
  fit: (observations: readonly Observation[]) => Fit,
  observations: readonly Observation[],
  intrinsics: Intrinsics,
  cutoff: number | true,
): { solution: Fit; factors: Map<number, number> } {
  const [exact, worst] = [EXACT * intrinsics.fx, WORST * intrinsics.fx];
  // The screen's pose is rough, so it reaches farther than the cut-off.
  const kept = withoutGrossErrors(observations, intrinsics, 3 * (cutoff === true ? exact : cutoff));
  const weighted = (factors: number[]) =>
    kept
      .map((seen, i) => ({ ...seen, factor: seen.factor * factors[i] }))
      .filter(({ factor }) => factor > 0);

  const { solution, factors } = reweight(
    {
      solve: (factors) => fit(weighted(factors)),
      isEnough: (factors) => fixesOnePose(weighted(factors)),
      residuals: ({ pose }) =>
        kept.map((seen) => {
          const error = reprojectionError(pose, seen, intrinsics);
          return error < exact ? 0 : Math.min(error, worst);
        }),
    },
    fit(kept),
    cutoff,
  );
  return { solution, factors: new Map(kept.map(({ index }, i) => [index, factors[i]])) };
}
