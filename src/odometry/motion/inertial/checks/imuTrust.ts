import type { Sample } from '../../readingLog.js';
import { USED, type SensorStatus } from '../../readings.js';
import { repeats } from './imuChecks.js';

/** The share of the way that the running means move towards each new scan. */
const LEARNING_RATE = 0.25;
/** One bad scan counts for at most this many metres, so that it alone sets nothing aside. */
const LARGEST_EXCESS = 0.1;
/** The IMU is set aside when it misses by this many metres more than constant velocity does. */
const TOLERATED_EXCESS = 0.03;
/** It returns after this many scans in a row on which it did as well. */
const SCANS_TO_RECOVER = 8;

/** A squared innovation within this many variances is the IMU's own noise. */
const EXPECTED_SURPRISE = 10;

/** A miss of this many metres hinders the registration, whether or not noise explains it. */
const HARMFUL_EXCESS = 0.25;

/** How the IMU's prediction of one scan fared. */
export interface Comparison {
  /** By how many metres it missed the points more than constant velocity did. */
  excess: number;
  /** The squared innovation, in units of the variance that the readings' noise explains. */
  surprise: number;
  /** Whether the scan fitted better without it. */
  overruled: boolean;
}

const CONTRADICTS: SensorStatus = {
  state: 'inconsistent',
  message: 'its readings contradict the scans',
};
const FROZEN: SensorStatus = {
  state: 'inconsistent',
  message: 'its readings are frozen, while the scans show that the motion changes',
};

/** Decides from the scans whether an IMU whose readings look sound is to be believed. */
export class ImuTrust {
  private contradicted = false;
  private excess = 0;
  private goodScans = 0;
  private freezes = false;

  get status(): SensorStatus {
    return this.contradicted ? CONTRADICTS : USED;
  }

  /** Whether it is set aside, and failed the last scan too. */
  get isFailing(): boolean {
    return this.contradicted && this.goodScans === 0;
  }

  compare({ excess: byPose, surprise, overruled }: Comparison): void {
    // A slow IMU on a smooth road loses to constant velocity, but by no more than it expects to.
    const beyondNoise =
      surprise > EXPECTED_SURPRISE || byPose > HARMFUL_EXCESS ? byPose : Math.min(byPose, 0);
    const excess = overruled ? LARGEST_EXCESS : beyondNoise;
    const counted = Math.max(-LARGEST_EXCESS / 2, Math.min(LARGEST_EXCESS, excess));
    this.excess += LEARNING_RATE * (counted - this.excess);
    this.goodScans = excess < TOLERATED_EXCESS / 2 ? this.goodScans + 1 : 0;
    if (this.excess > TOLERATED_EXCESS) this.contradicted = true;
    else if (this.goodScans >= SCANS_TO_RECOVER) this.contradicted = false;
  }

  /** If the readings that just failed stood still, that is the fault, and it ends when they move. */
  blameFreeze(readings: Sample[]): SensorStatus | undefined {
    if (!this.isFailing || !repeats(readings)) return undefined;
    [this.freezes, this.contradicted, this.excess] = [true, false, 0];
    return FROZEN;
  }

  freeze(readings: Sample[]): SensorStatus | undefined {
    return this.freezes && repeats(readings) ? FROZEN : undefined;
  }
}
