import type { OdometryParameters } from '../parameters.js';
import type { Sweep } from '../scan/sweep.js';

/** However slow the sensor, a map is not given up for fewer lost scans. */
const MIN_LOST_SCANS = 3;
/** The view is blocked when its median range is under this many metres, and this share of the last. */
const BLOCKED = { metres: 4, share: 0.5 };
/** Dust settles, and a hand moves away. After this many seconds it is taken for a small room. */
const LONGEST_BLACKOUT = 10;

/** Decides when a map that no longer fits is given up. A map of dust would be worse than waiting. */
export class MapRenewal {
  private lostScans = 0;
  private lastMedianRange = 0;
  /** Seconds from the last pose to the last blocked scan. */
  private blockedFor = 0;

  constructor(private readonly parameters: OdometryParameters) {}

  /** The sweep fitted the map, or started one. */
  settle(sweep: Sweep): void {
    this.lostScans = this.blockedFor = 0;
    this.lastMedianRange = sweep.medianRange;
  }

  isBlocked({ medianRange }: Sweep): boolean {
    return medianRange < Math.min(BLOCKED.metres, BLOCKED.share * this.lastMedianRange);
  }

  /** Counts a lost sweep, `seconds` after the last pose. Whether it is to start a new map. */
  isDue(sweep: Sweep, seconds: number): boolean {
    if (this.isBlocked(sweep) && seconds < LONGEST_BLACKOUT) {
      this.blockedFor = seconds;
      return false;
    }
    const timeout = this.blockedFor + this.parameters.lost_timeout;
    return ++this.lostScans >= MIN_LOST_SCANS && seconds >= timeout;
  }
}
