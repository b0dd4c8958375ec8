import type { Scan } from './scan.js';

export interface Tick {
  /** The scan's stamp, or what stands in for it. */
  stampNs: bigint;
  /**
   * `late`: drop the scan. `stepped`: the clock was corrected while the sensor went on, so carry
   * on if the scan fits the map. `rewound`: time itself went back, so start afresh.
   */
  order: 'next' | 'late' | 'stepped' | 'rewound';
  /** How far the stamp lies behind the last one, in seconds. */
  behind: number;
  /** Set once, when stamps turn out to be zero: how far this moves the last scan's stamp. */
  rebasedByNs?: bigint;
  /** When `stepped`: how far, taking the step itself to have lasted one usual interval. */
  steppedByNs?: bigint;
}

/** A stamp is late up to this far back, or five intervals; beyond, the clock may have jumped. */
const LATE_SECONDS = 1;
/** A correction of a live clock goes no further back than this. */
const LONGEST_STEP_SECONDS = 3;
/** This many late scans in order among themselves are no strays: the clock has gone back. */
const LATE_RUN = 3;
const ASSUMED_INTERVAL_NS = 100_000_000n;
/** A clock past this counts from the epoch, and never returns to zero. */
const EPOCH_CLOCK_NS = 10n ** 17n;

/** Decides from the stamps alone whether a scan is the next one. */
export class Timeline {
  private last?: { stampNs: bigint; arrivalNs?: bigint };
  /** The running mean of the seconds between scans; 0 before the second. */
  usualInterval = 0;
  /** Of the first scan in the map. A bag that loops returns to it, or to before it. */
  private firstStampNs = 0n;
  private late = { run: 0, firstStampNs: 0n, stampNs: 0n };
  private unstamped = false;

  judge({ stampNs, arrivalNs }: Pick<Scan, 'stampNs' | 'arrivalNs'>): Tick {
    const { last } = this;
    if (!last) return { stampNs, order: 'next', behind: 0 };

    // One zero may be a recording's true start. Two in a row mean that nothing is stamped.
    if (stampNs === 0n && !this.unstamped && last.stampNs === 0n) {
      this.unstamped = true;
      this.firstStampNs = last.stampNs = last.arrivalNs ?? 0n;
      return { ...this.judge({ stampNs, arrivalNs }), rebasedByNs: last.stampNs };
    }
    if (stampNs === 0n && this.unstamped) stampNs = arrivalNs ?? last.stampNs + ASSUMED_INTERVAL_NS;

    const behindNs = last.stampNs - stampNs;
    const behind = Number(behindNs) / 1e9;
    if (behindNs < 0n) return { stampNs, order: 'next', behind };

    const run = behindNs > 0n && stampNs > this.late.stampNs ? this.late.run + 1 : +(behindNs > 0n);
    const firstStampNs = run > 1 ? this.late.firstStampNs : stampNs;
    this.late = { run, firstStampNs, stampNs };
    const isLoop = firstStampNs <= this.firstStampNs || behind > LONGEST_STEP_SECONDS;
    const stray = stampNs === 0n && last.stampNs > EPOCH_CLOCK_NS;
    const jumped = isLoop && behind > Math.max(LATE_SECONDS, 5 * this.usualInterval) && !stray;
    if (!jumped && run < LATE_RUN) return { stampNs, order: 'late', behind };
    if (isLoop) return { stampNs, order: 'rewound', behind };
    const steppedByNs = firstStampNs - last.stampNs - BigInt(Math.round(this.usualInterval * 1e9));
    return { stampNs, order: 'stepped', behind, steppedByNs };
  }

  /** Records a scan that was used. */
  advance({ stampNs, behind, order }: Tick, arrivalNs?: bigint): void {
    if (!this.last || order === 'rewound') this.firstStampNs = stampNs;
    // One long gap must not pass for the sensor's rate.
    const usual = this.usualInterval || -behind;
    if (behind < 0) this.usualInterval = usual + 0.2 * (Math.min(-behind, 3 * usual) - usual);
    this.last = { stampNs, arrivalNs };
    this.late.run = 0;
  }
}
