import { between } from '../../geometry/pose.js';
import { shiftAt } from '../../geometry/vector6.js';
import type { Prediction } from '../motion/predictor.js';
import type { Sweep } from '../scan/sweep.js';
import type { Fit } from './fit.js';

/** One scan, deskewed and registered by one prediction. */
export interface Attempt {
  prediction: Prediction;
  sweep: Sweep;
  fit?: Fit;
}

/** A prediction that misses the points by less than this many metres needs no second opinion. */
const NEAR_MISS = 0.05;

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
  const { fit } = first;
  if (fit && !isPoor(fit)) {
    const missOf = ({ pose }: Prediction) => shiftAt(fit.arm, between(pose, fit.pose));
    if (missOf(prediction) < Math.max(NEAR_MISS, missOf(fallback) / 2)) return first;
  }
  const second = attempt(fallback);
  if (second.fit && second.fit.score > (fit?.score ?? 0)) return second;
  // The second attempt has replaced the first one's points in the kernel.
  return attempt(prediction);
}
