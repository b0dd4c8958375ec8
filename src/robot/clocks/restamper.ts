import type { Scan } from '../../odometry/scan/scan.js';

/** The quickest arrival within this long tells the offset; the others were held up on their way. */
const WINDOW_NS = 5_000_000_000n;
/** An interval changes by at most one part in this many. Crystals drift fifty times less. */
const SLEW_DIVISOR = 200n;
/** A stamp that runs this far ahead of the arrivals, or this far back, is a step of the clock. */
const STEP_NS = 400_000_000n;
/** Point times that reach further past the stamp than the slowest sweep are in another unit. */
const LONGEST_SWEEP_SECONDS = 0.25;

/**
 * Moves stamps from a sensor's own clock to the clock of their arrival. It adds an offset that
 * changes slowly, so the intervals stay the sensor's, free of the jitter of transport.
 */
export class Restamper {
  private last?: { stampNs: bigint; arrivalNs: bigint; offsetNs: bigint };
  /** For recent scans, the offset that would end each sweep at its arrival. */
  private recent: { arrivalNs: bigint; offsetNs: bigint }[] = [];

  restamp({ stampNs, times }: Pick<Scan, 'stampNs' | 'times'>, arrivalNs: bigint): bigint {
    // Zero is no time: the cloud is unstamped, or /clock has not been heard yet.
    if (stampNs === 0n || arrivalNs === 0n) return stampNs;
    if (this.hasStepped(stampNs, arrivalNs)) [this.last, this.recent] = [undefined, []];
    this.recent = this.recent.filter((scan) => arrivalNs - scan.arrivalNs < WINDOW_NS);
    this.recent.push({ arrivalNs, offsetNs: arrivalNs - stampNs - sweepEndNs(times) });
    const measuredNs = this.recent.map(({ offsetNs }) => offsetNs).reduce(min);
    const offsetNs = this.approach(measuredNs, stampNs);
    this.last = { stampNs, arrivalNs, offsetNs };
    return stampNs + offsetNs;
  }

  /** Clouds that are merely held up arrive late, and then in a burst of ordinary intervals. */
  private hasStepped(stampNs: bigint, arrivalNs: bigint): boolean {
    if (!this.last) return false;
    const intervalNs = stampNs - this.last.stampNs;
    const waitNs = arrivalNs - this.last.arrivalNs;
    return intervalNs < -STEP_NS || waitNs < -STEP_NS || intervalNs - waitNs > STEP_NS;
  }

  private approach(measuredNs: bigint, stampNs: bigint): bigint {
    if (!this.last) return measuredNs;
    const errorNs = measuredNs - this.last.offsetNs;
    // Late for a whole window: it is ROS time that has stepped. Slewing would take minutes.
    if (errorNs > STEP_NS && this.recent.length > 1) return measuredNs;
    const limitNs = max(stampNs - this.last.stampNs, 0n) / SLEW_DIVISOR;
    return this.last.offsetNs + max(-limitNs, min(errorNs, limitNs));
  }
}

const min = (a: bigint, b: bigint) => (a < b ? a : b);
const max = (a: bigint, b: bigint) => (a > b ? a : b);

/** How long after its stamp a sweep ends. A cloud cannot arrive before that. */
function sweepEndNs(times: Float32Array = new Float32Array()): bigint {
  let end = 0;
  for (let index = 0; index < times.length; index++) if (times[index] > end) end = times[index];
  return end > LONGEST_SWEEP_SECONDS ? 0n : BigInt(Math.round(end * 1e9));
}
