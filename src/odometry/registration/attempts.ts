import { between } from '../../geometry/pose.js';
import { shiftAt } from '../../geometry/vector6.js';
import type { Prediction } from '../motion/predictor.js';
import type { Sweep } from '../scan/sweep.js';
import type { Fit } from './fit.js';
import { meritOf, type Found } from './search.js';

/** One scan, deskewed and registered by one prediction. */
export interface Attempt {
  prediction: Prediction;
  sweep: Sweep;
  found?: Found;
}

/**
 * A prediction that misses the points by less than this many metres needs no second opinion. A
 * wrong path bends the scan, while a wrong start only has to be within the registration's reach.
 */
const NEAR_MISS = { withPath: 0.05, startOnly: 0.25 };
/** Two registrations of one scan differ in score by this factor through chance alone. */
const MARGIN = 1.03;

/**
 * A sensor may go wrong at any scan. So when its prediction gives a poor fit, or misses by more
 * than the fallback does, the scan is registered again without it, and the better fit is kept.
 */
export function bestAttempt(
  prediction: Prediction,
  attempt: (prediction: Prediction) => Attempt,
  isPoor: (fit: Fit) => boolean,
): Attempt {
  const first = attempt(prediction);
  const { fallback } = prediction;
  if (!fallback) return first;
  const fit = first.found?.fit;
  if (fit && !isPoor(fit)) {
    const missOf = ({ pose }: Prediction) => shiftAt(fit.arm, between(pose, fit.pose));
    const near = prediction.recorded ? NEAR_MISS.withPath : NEAR_MISS.startOnly;
    if (missOf(prediction) < Math.max(near, missOf(fallback) / 2)) return first;
  }
  const second = attempt(fallback);
  if (beats(second, first)) return second;
  // The second attempt has replaced any straightened points in the kernel.
  return prediction.recorded ? attempt(prediction) : first;
}

/**
 * The score rewards overlap with the map, which a narrow sensor in a fast turn has more of at a
 * wrong pose than at the true one. So the prior counts too, and the points must agree as well.
 */
function beats(challenger: Attempt, holder: Attempt): boolean {
  const [fit, held] = [challenger.found?.fit, holder.found?.fit];
  if (!fit || !held) return fit !== undefined;
  const agrees = MARGIN * fit.agreement > held.agreement;
  return agrees && meritOf(challenger, fit) > MARGIN * meritOf(holder, held);
}
