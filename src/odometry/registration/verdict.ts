import { rotate } from '../../geometry/rotation.js';
import { symmetricEigen } from '../../geometry/symmetricEigen.js';
import { dot, norm, subtract } from '../../geometry/vector.js';
import type { VoxelMap } from '../kernel/voxelMap.js';
import { scalesOf } from '../parameters.js';
import type { Fit } from './fit.js';
import type { FitBaseline } from './fitBaseline.js';
import type { Problem } from './registration.js';
import type { Found } from './search.js';

/**
 * - `sound`: nothing speaks against the fit.
 * - `unproven`: nothing does, but little speaks for it either, as after a gap or with few points.
 * - `suspect`: it is the best pose there is, but it may be wrong.
 * - `wrong`: the prediction is the better guess.
 */
export interface Verdict {
  kind: 'sound' | 'unproven' | 'suspect' | 'wrong';
  /** For people to read; empty if sound. */
  cause: string;
  /** See `sharpnessOf`; 0 if wrong. */
  sharpness: number;
}

/** Another pose may be the true one if its share of the fit's merit is this far over the sharpness… */
const RIVAL_MARGIN = 0.2;
/** …or this large. */
const CLOSE_RIVAL = 0.92;
/** A map of one scan has few planes but the ground's, which fit any pose along it. */
const FIRST_RIVAL = 0.985;
/** The sharpness under which a fit is suspect: in any case, and with a poor agreement. */
const BLURRED = { always: 0.33, withPoorAgreement: 0.65 };
const POOR_AGREEMENT = 0.8;
/** What makes a pose certain after a gap or a leap. */
const PROVEN = { rivalry: 0.65, sharpness: 0.65 };
/** So few points find planes at a wrong pose too, and must fit this sharply. */
const FEW = { points: 800, sharpness: 0.55 };
/** A point is near a plane within this multiple of Tukey's cut-off. */
const NEAR = 10;
const WITNESS_POINTS = 1000;
/** Evens out the planes' weights, so that the thinnest do not speak for all. In cut-offs. */
const WITNESS_SLACK = 1 / 3;

/**
 * A wrong pose smears the map to suit itself, and its score soon looks usual. So beside the
 * baseline stand two witnesses that know no past: the points that the fit left out, and the best
 * pose elsewhere.
 */
export function judge(
  problem: Problem,
  map: VoxelMap,
  found: Found | undefined,
  baseline: FitBaseline,
): Verdict {
  if (!found || baseline.isWrong(found.fit)) {
    const cause = `only ${percent(found?.fit.coverage ?? 0)} of the points lie on planes of the map`;
    return { kind: 'wrong', cause, sharpness: 0 };
  }
  const { afterGap, interval } = problem.prediction;
  const { fit, rivalry = 0 } = found;
  const sharpness = sharpnessOf(problem, map, fit);
  const least = fit.agreement < POOR_AGREEMENT ? BLURRED.withPoorAgreement : BLURRED.always;
  if (sharpness < least) {
    const cause = `along one direction, only ${percent(sharpness)} of the points near planes lie on them`;
    return { kind: 'suspect', cause, sharpness };
  }
  // Along an open direction every pose is a rival, and the state says so already.
  const closeRival = baseline.isEmpty
    ? FIRST_RIVAL
    : Math.min(CLOSE_RIVAL, sharpness + RIVAL_MARGIN);
  if (rivalry > closeRival && !fit.open.length) {
    return { kind: 'suspect', cause: 'another pose fits the map about as well', sharpness };
  }
  const leap = norm(subtract(fit.pose.translation, problem.prediction.pose.translation));
  const hasLeapt = !afterGap && !baseline.isEmpty && leap > problem.prediction.deviation.metres;
  if (hasLeapt && sharpness < PROVEN.sharpness) {
    return { kind: 'unproven', cause: 'the pose leapt, and fits only loosely', sharpness };
  }
  if (problem.sweep.sample.count < FEW.points && sharpness < FEW.sharpness) {
    return { kind: 'unproven', cause: 'the points are few, and fit only loosely', sharpness };
  }
  const doubt = afterGap && !baseline.isEmpty && doubtAfterGap(problem, found, sharpness);
  if (!doubt) return { kind: 'sound', cause: '', sharpness };
  const cause = `the map was found again after ${interval.toFixed(1)} s, but ${doubt}`;
  return { kind: 'unproven', cause, sharpness };
}

function doubtAfterGap(
  { sweep, prediction }: Problem,
  { fit, rivalry = 0 }: Found,
  sharpness: number,
): string {
  if (fit.agreement < POOR_AGREEMENT) return 'many points miss its planes';
  if (rivalry >= PROVEN.rivalry || sharpness <= PROVEN.sharpness) return 'by a narrow margin';
  // A cone of half-angle α has a mean ray of (1 + cos α) / 2. Off the map, the truth is no rival.
  const halfView = Math.acos(2 * sweep.narrowness - 1);
  const mayBeOff = halfView < Math.min(prediction.deviation.radians, Math.PI / 2);
  return mayBeOff ? 'the view may have turned off it' : '';
}

/**
 * Of the points near planes that face some direction, the share that lies on them, for the worst
 * direction. Floor and walls can fit while the few things that fix the motion along them do not.
 */
function sharpnessOf({ sweep, parameters, nearRange }: Problem, map: VoxelMap, fit: Fit): number {
  const { cutoff } = scalesOf(parameters);
  const points = sweep.deskewSample(fit.path, WITNESS_POINTS);
  const [on, near] = [cutoff, NEAR * cutoff].map((within) => {
    const matches = map.match(points, fit.pose, { cutoff: within, slack: WITNESS_SLACK * cutoff });
    if (nearRange) matches.favourFar(nearRange);
    return matches.weightedNormalMoments();
  });
  const shares = symmetricEigen(near, 3)
    .slice(Math.min(fit.open.length, 2))
    .map(({ value, vector }) => (value > 0 ? dot(vector, rotate(on, vector)) / value : 1));
  return Math.min(...shares);
}

function percent(share: number): string {
  return `${Math.round(100 * share)} %`;
}
