import { USED, type SensorStatus } from '../readings.js';
import type { Finding } from './alignment.js';

/** The share of the way that the running means move towards each new scan. */
const LEARNING_RATE = 0.25;
/** One bad scan counts for at most this many metres, so that it alone sets nothing aside. */
const LARGEST_EXCESS = 0.1;
/** The IMU is set aside when it misses by this many metres more than constant velocity does. */
const TOLERATED_EXCESS = 0.03;
/** It returns after this many scans in a row on which it did as well. */
const SCANS_TO_RECOVER = 8;

const CONTRADICTS: SensorStatus = {
  state: 'inconsistent',
  message: 'its readings contradict the scans',
};

/** Decides from the scans whether an IMU whose readings look sound is to be believed. */
export class ImuTrust {
  /** A wrong mounting or unit. It stands until motion shows otherwise: at rest all agree. */
  private flaw?: SensorStatus;
  private contradicted = false;
  private excess = 0;
  private goodScans = 0;

  get status(): SensorStatus {
    return this.flaw ?? (this.contradicted ? CONTRADICTS : USED);
  }

  get isFlawed(): boolean {
    return this.flaw !== undefined;
  }

  /** How far the IMU's prediction and that of constant velocity missed a scan, in metres. */
  compare(inertialMiss: number, steadyMiss: number, fitsWorse: boolean): void {
    const excess = fitsWorse ? LARGEST_EXCESS : inertialMiss - steadyMiss;
    const counted = Math.max(-LARGEST_EXCESS / 2, Math.min(LARGEST_EXCESS, excess));
    this.excess += LEARNING_RATE * (counted - this.excess);
    this.goodScans = excess < TOLERATED_EXCESS / 2 ? this.goodScans + 1 : 0;
    if (this.excess > TOLERATED_EXCESS) this.contradicted = true;
    else if (this.goodScans >= SCANS_TO_RECOVER) this.contradicted = false;
  }

  consider(finding: Finding): void {
    if (finding.kind === 'turned') this.flaw = { state: 'misaligned', message: finding.message };
    if (finding.kind === 'scaled') this.flaw = { state: 'inconsistent', message: finding.message };
    if (finding.kind === 'aligned') this.flaw = undefined;
    if (finding.kind === 'offset')
      [this.flaw, this.contradicted, this.excess] = [undefined, false, 0];
  }
}
