import type { Scan } from './scan.js';

export interface Tick {
  /** The scan's stamp, or what stands in for it. */
  stampNs: bigint;
  /** `late`: drop the scan. `rewound`: the clock jumped back, so start afresh. */
  order: 'next' | 'late' | 'rewound';
  /** How far the stamp lies behind the last one, in seconds. */
  behind: number;
  /** Set once, when stamps turn out to be zero: how far this moves the last scan's stamp. */
  rebasedByNs?: bigint;
}

/** A stamp is late up to this far back, or five intervals; beyond, the clock has jumped. */
const LATE_SECONDS = 1;
/** This many late scans in order among themselves are a short recording that looped. */
const LATE_RUN = 3;
const ASSUMED_INTERVAL_NS = 100_000_000n;
/** A clock past this counts from the epoch, and never returns to zero. */
const EPOCH_CLOCK_NS = 10n ** 17n;

/** Decides from the stamps alone whether a scan is the next one. */
export class Timeline {
  private last?: { stampNs: bigint; arrivalNs?: bigint };
  /** The running mean of the seconds between scans; 0 before the second. */
  usualInterval = 0;
  private late = { run: 0, stampNs: 0n };
  private unstamped = false;

  judge({ stampNs, arrivalNs }: Pick<Scan, 'stampNs' | 'arrivalNs'>): Tick {
    const { last } = this;
    if (!last) return { stampNs, order: 'next', behind: 0 };

    // One zero may be a recording's true start. Two in a row mean that nothing is stamped.
    if (stampNs === 0n && !this.unstamped && last.stampNs === 0n) {
      this.unstamped = true;
      last.stampNs = last.arrivalNs ?? 0n;
      return { ...this.judge({ stampNs, arrivalNs }), rebasedByNs: last.stampNs };
    }
    if (stampNs === 0n && this.unstamped) stampNs = arrivalNs ?? last.stampNs + ASSUMED_INTERVAL_NS;

    const behindNs = last.stampNs - stampNs;
    const behind = Number(behindNs) / 1e9;
    if (behindNs < 0n) return { stampNs, order: 'next', behind };

    const run = behindNs > 0n && stampNs > this.late.stampNs ? this.late.run + 1 : +(behindNs > 0n);
    this.late = { run, stampNs };
    const stray = stampNs === 0n && last.stampNs > EPOCH_CLOCK_NS;
    const jumped = behind > Math.max(LATE_SECONDS, 5 * this.usualInterval) && !stray;
    return { stampNs, order: jumped || run >= LATE_RUN ? 'rewound' : 'late', behind };
  }

  /** Records a scan that was used. */
  advance({ stampNs, behind }: Tick, arrivalNs?: bigint): void {
    // One long gap must not pass for the sensor's rate.
    const usual = this.usualInterval || -behind;
    if (behind < 0) this.usualInterval = usual + 0.2 * (Math.min(-behind, 3 * usual) - usual);
    this.last = { stampNs, arrivalNs };
    this.late.run = 0;
  }
}
