import type { Scan } from '../../odometry/scan/scan.js';

/** The quickest arrival within this long tells the offset; the others were held up on their way. */
const WINDOW_NS = 5_000_000_000n;
/** An interval changes by at most one part in this many. Crystals drift fifty times less. */
const SLEW_DIVISOR = 200n;
/** An offset that is this far out comes from a step of either clock. Slewing would take minutes. */
const STEP_NS = 400_000_000n;
/** Point times that reach further past the stamp than the slowest sweep are in another unit. */
const LONGEST_SWEEP_SECONDS = 0.25;

/**
 * Moves stamps from a sensor's own clock to the clock of their arrival. It adds an offset that
 * changes slowly, so the intervals stay the sensor's, free of the jitter of transport.
 */
export class Restamper {
  private last?: { stampNs: bigint; offsetNs: bigint };
  /** Since when every scan has been late by more than a step. */
  private lateSinceNs?: bigint;
  /** For recent scans, the offset that would end each sweep at its arrival. */
  private recent: { arrivalNs: bigint; offsetNs: bigint }[] = [];

  restamp({ stampNs, times }: Pick<Scan, 'stampNs' | 'times'>, arrivalNs: bigint): bigint {
    // Zero is no time: the cloud is unstamped, or /clock has not been heard yet.
    if (stampNs === 0n || arrivalNs === 0n) return stampNs;
    const ownNs = arrivalNs - stampNs - sweepEndNs(times);
    if (this.hasStepped(stampNs, arrivalNs, ownNs)) [this.last, this.recent] = [undefined, []];
    const last = this.last ?? { stampNs, offsetNs: ownNs };
    let { offsetNs } = last;
    if (ownNs - offsetNs <= STEP_NS) {
      this.lateSinceNs = undefined;
      this.recent = this.recent.filter((scan) => arrivalNs - scan.arrivalNs < WINDOW_NS);
      this.recent.push({ arrivalNs, offsetNs: ownNs });
      const errorNs = this.recent.map((scan) => scan.offsetNs).reduce(min) - offsetNs;
      const limitNs = max(stampNs - last.stampNs, 0n) / SLEW_DIVISOR;
      offsetNs += max(-limitNs, min(errorNs, limitNs));
    }
    this.last = { stampNs, offsetNs };
    return stampNs + offsetNs;
  }

  /** Clouds that were merely held up are late too, but they catch up in a burst. */
  private hasStepped(stampNs: bigint, arrivalNs: bigint, ownNs: bigint): boolean {
    if (!this.last) return false;
    const lateNs = ownNs - this.last.offsetNs;
    const staysLate = lateNs > STEP_NS && arrivalNs - (this.lateSinceNs ??= arrivalNs) > WINDOW_NS;
    return staysLate || lateNs < -STEP_NS || stampNs - this.last.stampNs < -STEP_NS;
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
