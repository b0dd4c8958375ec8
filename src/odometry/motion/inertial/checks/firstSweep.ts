import type { ReadingLog } from '../../readingLog.js';
import { spreadOf } from './bestRotation.js';

/** A sweep whose path was off by more than this many radians spoils the map that it starts. */
const HARMLESS_BEND = 0.003;
/** An older map, in seconds, holds enough other scans. */
const YOUNG = 2;
/** The offset has settled once a scan moves it by less than this share of all its change. */
const SETTLED_SHARE = 0.2;
/** Deskewing at a constant velocity errs about as much as an offset of this share of the sweep. */
const UNRECORDED_SHARE = 0.25;

/**
 * A map's first sweep is deskewed before the time offset is known, or before the readings begin. On
 * a start in motion that bends it, and every later scan is registered against the bend.
 */
export class FirstSweep {
  private latestOffset: number;

  /** `time` is that of mid-sweep, on the log's clock. */
  constructor(
    private readonly scan: { time: number; duration: number },
    private readonly offset: number,
    private readonly wasRecorded: boolean,
  ) {
    this.latestOffset = offset;
  }

  /** Whether the offset found by `time` shows the bend, and is settled enough to do better by. */
  provesBent(log: ReadingLog, time: number, offset: number): boolean {
    const { time: start, duration } = this.scan;
    const step = Math.abs(offset - this.latestOffset);
    this.latestOffset = offset;
    const error =
      Math.abs(offset - this.offset) + (this.wasRecorded ? 0 : UNRECORDED_SHARE * duration);
    if (time - start > YOUNG || time - start < 3.5 * duration || step > SETTLED_SHARE * error)
      return false;
    const samples = log.around(start + offset - duration / 2, start + offset + duration / 2);
    return error * spreadOf(samples.map(({ angular }) => angular)) > HARMLESS_BEND;
  }
}
