import { MAX_READINGS, ReadingLog } from '../../odometry/motion/readingLog.js';
import type { Reading } from './readingMessages.js';

/** A cloud waits at most this long for the readings that cover its sweep. */
export const PATIENCE_NS = 150_000_000n;
/** After so many clouds in a row have waited in vain, none waits until a reading comes in time. */
const WAITS_IN_VAIN = 3;
/** Stamps this far from their arrival are on the sensor's own clock. */
const OWN_CLOCK_NS = 1_000_000_000n;

/** The readings of one topic, on their way to the estimator. */
export class ReadingStream {
  /** The frame of the readings; undefined before the first. */
  frame?: string;
  received = 0;
  invalid = 0;
  /** Whether the last reading was stamped by a clock other than that of its arrival. */
  hasOwnClock = false;
  /** The recent readings, to predict by. */
  readonly log = new ReadingLog();
  private newestNs?: bigint;
  private pending: Reading[] = [];
  private waitsInVain = 0;
  /** The last cloud that left without its readings. */
  private missed?: { neededNs: bigint; arrivalNs: bigint };

  constructor(
    /** For people: "the IMU on /imu". */
    readonly name: string,
  ) {}

  /** `shiftNs` moves the stamps of a sensor with its own clock; while it is unknown they are lost. */
  add(reading: Reading, frame: string, arrivalNs: bigint, shiftNs: bigint | undefined): void {
    const { stampNs, angular, linear } = reading;
    this.frame = frame;
    this.received++;
    if (!angular.every(Number.isFinite) || !linear.every(Number.isFinite)) this.invalid++;
    this.newestNs = stampNs;
    this.hasOwnClock = isOwnClock(stampNs, arrivalNs);
    if (this.missed && this.covers(this.missed.neededNs)) {
      if (arrivalNs - this.missed.arrivalNs <= PATIENCE_NS) this.waitsInVain = 0;
      this.missed = undefined;
    }

    const shift = this.hasOwnClock ? shiftNs : 0n;
    if (shift === undefined) return;
    this.log.add(stampNs + shift, angular, linear);
    const shifted = shift ? { ...reading, stampNs: stampNs + shift } : reading;
    if (this.pending.push(shifted) > MAX_READINGS) this.pending.splice(0, MAX_READINGS / 16);
  }

  /** Whether a cloud that needs the readings up to `neededNs` should wait for them. */
  isDue(neededNs: bigint): boolean {
    return !this.covers(neededNs) && this.waitsInVain < WAITS_IN_VAIN;
  }

  /** The readings since the last cloud, for one that leaves now. */
  take(neededNs: bigint, arrivalNs: bigint): Reading[] {
    if (this.covers(neededNs)) [this.waitsInVain, this.missed] = [0, undefined];
    else {
      this.waitsInVain++;
      const isFresh = this.missed && arrivalNs - this.missed.arrivalNs <= PATIENCE_NS;
      if (!isFresh) this.missed = { neededNs, arrivalNs };
    }
    return this.pending.splice(0);
  }

  private covers(neededNs: bigint): boolean {
    return this.newestNs !== undefined && this.newestNs >= neededNs;
  }
}

export function isOwnClock(stampNs: bigint, arrivalNs: bigint): boolean {
  return stampNs - arrivalNs > OWN_CLOCK_NS || arrivalNs - stampNs > OWN_CLOCK_NS;
}
