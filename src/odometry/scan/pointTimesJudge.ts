import type { Thinned } from '../kernel/thinning.js';
import { LONGEST_SWEEP_SECONDS } from './secondsAfterStamp.js';

type SweepTimes = Pick<Thinned, 'midTime' | 'duration'>;

export interface TimesVerdict {
  /** Whether the scan is deskewed. Its pose is then that of mid-sweep. */
  usable: boolean;
  /** Why not. Unset for a first scan that the second may yet clear. */
  fault?: string;
  /** From the cloud's stamp to the pose's. */
  offsetNs: bigint;
  /** How far the last pose's stamp moves, now that the sensor's rate is better known. */
  lastMovedByNs: bigint;
}

/** Point times that span more scan intervals than this are in some other unit. */
const MAX_SWEEP_INTERVALS = 4;
/** Not so up to this long, which two sensors on one topic span however close their stamps are. */
const USUAL_SWEEP_SECONDS = 0.21;
/** Until the rate is known, a longer sweep is more likely one whose times run from 0 to 1. */
const LONGEST_FIRST_SWEEP_SECONDS = 0.9;

/** Decides whether the points' times are those of one sweep. Others must not move a stamp. */
export class PointTimesJudge {
  private last?: { times: SweepTimes; offsetNs: bigint };

  /** `interval` is the usual seconds between scans, or 0 before the second. */
  judge(times: SweepTimes, interval: number): TimesVerdict {
    const { last } = this;
    const offsetNs = offsetOf(times, interval);
    this.last = { times, offsetNs };
    return {
      usable: isUsable(times, interval),
      fault: faultOf(times, interval),
      offsetNs,
      lastMovedByNs: last ? offsetOf(last.times, interval) - last.offsetNs : 0n,
    };
  }
}

function offsetOf(times: SweepTimes, interval: number): bigint {
  return isUsable(times, interval) ? BigInt(Math.round(times.midTime * 1e9)) : 0n;
}

function isUsable(times: SweepTimes, interval: number): boolean {
  const inDoubt = !interval && times.duration > LONGEST_FIRST_SWEEP_SECONDS;
  return !inDoubt && !faultOf(times, interval);
}

function faultOf({ midTime, duration }: SweepTimes, interval: number): string | undefined {
  if (Math.abs(midTime) - duration / 2 > Math.max(LONGEST_SWEEP_SECONDS, duration)) {
    return (
      "the points' times lie far from the cloud's stamp, so scans are not deskewed; " +
      'set time_origin and time_unit, or turn deskew off'
    );
  }
  if (duration === 0) return 'the points carry no distinct times, so scans are not deskewed';
  if (interval && duration > Math.max(MAX_SWEEP_INTERVALS * interval, USUAL_SWEEP_SECONDS)) {
    return (
      "the points' times span several scans, so scans are not deskewed; " +
      'set time_field and time_unit, or turn deskew off'
    );
  }
  return undefined;
}
