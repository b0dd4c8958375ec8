import { add, mix, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import type { SensorStatus } from './readings.js';

/** A turning rate, with a specific force (IMU) or a velocity (wheels). */
export interface Rates {
  angular: Vector3;
  linear: Vector3;
}

export interface Sample extends Rates {
  /** Seconds on the log's clock. */
  time: number;
}

/** The most readings kept: 16 s at 1,000 Hz. */
export const MAX_READINGS = 16_384;
/** No gyro, accelerometer or wheel reports more, in any usual unit. */
const MAX_VALUE = 1e4;
/** This many late readings in a row are a clock that went back. */
const LATE_RUN = 3;
/** A hole is bridged for this many of the sensor's periods, and for 40 ms at any rate. */
const HOLE = { periods: 3.5, seconds: 0.04 };
/** The first and the last reading stand for this much time beyond them. */
const REACH = { periods: 1.5, seconds: 0.01 };
/** Any sensor is expected at 10 Hz or more, give or take. */
const LONGEST_PERIOD = 0.125;

/** One sensor's recent readings, as a function of time that is linear between them. */
export class ReadingLog {
  /** The running mean of the seconds between readings. */
  period = LONGEST_PERIOD;
  private originNs?: bigint;
  /** Each with the integral of the rates up to it. */
  private samples: (Sample & { sum: Rates })[] = [];
  private lateRun = 0;
  private invalidAt = -Infinity;

  /** Seconds since the first stamp seen, which keep their digits where seconds since 1970 do not. */
  timeOf(stampNs: bigint): number {
    return Number(stampNs - (this.originNs ??= stampNs)) / 1e9;
  }

  get oldest(): number {
    return this.samples[0]?.time ?? Infinity;
  }

  get newest(): number {
    return this.samples.at(-1)?.time ?? -Infinity;
  }

  /** Keeps a copy. Invalid, late and repeated readings are left out. */
  add(stampNs: bigint, angular: Vector3, linear: Vector3): void {
    const time = this.timeOf(stampNs);
    if (!isValid(angular) || !isValid(linear)) return void (this.invalidAt = time);
    this.lateRun = time < this.newest ? this.lateRun + 1 : 0;
    if (this.lateRun >= LATE_RUN) {
      const kept = this.indexAt(time) + 1;
      // A few were strays from the future. Many are of the old clock, and so are those before them.
      this.samples.length = this.samples.length - kept < LATE_RUN ? kept : 0;
      this.invalidAt = -Infinity;
    }
    if (time <= this.newest) return;

    const last = this.samples.at(-1);
    const sample = { time, angular: scale(angular, 1), linear: scale(linear, 1), sum: NONE };
    if (last) {
      sample.sum = plusTrapezoid(last.sum, last, sample);
      const step = Math.min(time - last.time, LONGEST_PERIOD);
      this.period += (step - this.period) / Math.min(this.samples.length, 50);
    }
    if (this.samples.push(sample) > MAX_READINGS) this.samples.splice(0, MAX_READINGS / 16);
  }

  forgetBefore(time: number): void {
    const count = this.indexAt(time);
    if (count > this.samples.length / 4) this.samples.splice(0, count);
  }

  /** Why the readings do not cover the span, if they do not. */
  fault(from: number, to: number): SensorStatus | undefined {
    const hole = this.describeHole(from, to);
    if (!hole) return undefined;
    return this.invalidAt >= from
      ? { state: 'invalid', message: 'its readings hold NaN or impossible values' }
      : { state: 'missing', message: hole };
  }

  /** The readings from the last at or before `from` to the first after `to`. */
  around(from: number, to: number): Sample[] {
    return this.samples.slice(Math.max(0, this.indexAt(from)), this.indexAt(to) + 2);
  }

  /** Cuts the span at each reading, and gives each piece's mean. It may run backwards. */
  walk(from: number, to: number, visit: (mean: Rates, seconds: number) => void): void {
    const forwards = to >= from;
    let index = this.indexAt(from) + Number(forwards);
    for (let time = from; time !== to; index += forwards ? 1 : -1) {
      const next = this.samples[index]?.time ?? to;
      const end = forwards ? Math.min(next, to) : Math.max(next, to);
      visit(this.interpolate(index - Number(forwards), (time + end) / 2), end - time);
      time = end;
    }
  }

  at(time: number): Sample {
    return this.interpolate(this.indexAt(time), time);
  }

  /** The mean of the rates over the span. */
  mean(from: number, to: number): Rates {
    const [start, end] = [this.sumUntil(from), this.sumUntil(to)];
    return {
      angular: scale(subtract(end.angular, start.angular), 1 / (to - from)),
      linear: scale(subtract(end.linear, start.linear), 1 / (to - from)),
    };
  }

  private describeHole(from: number, to: number): string | undefined {
    const samples = this.around(from, to);
    if (!samples.length) return 'no readings have come';
    const reach = Math.max(REACH.periods * this.period, REACH.seconds);
    const [late, early] = [to - this.newest, samples[0].time - from];
    if (late > reach) return `its readings stop ${late.toFixed(2)} s before the scan ends`;
    if (early > reach) return `its readings start ${early.toFixed(2)} s too late for the scan`;
    const longest = Math.max(HOLE.periods * this.period, HOLE.seconds);
    for (let k = 1; k < samples.length; k++) {
      const [start, end] = [samples[k - 1].time, samples[k].time];
      const matters = Math.min(end, to) - Math.max(start, from) > reach;
      if (matters && end - start > longest) {
        return `its readings have a hole of ${(end - start).toFixed(2)} s`;
      }
    }
    return undefined;
  }

  private sumUntil(time: number): Rates {
    const index = this.indexAt(time);
    const before = this.samples[Math.max(0, index)];
    return plusTrapezoid(before.sum, before, this.interpolate(index, time));
  }

  private interpolate(index: number, time: number): Sample {
    const [a, b] = [this.samples[index], this.samples[index + 1]];
    if (!a || !b) return { time, angular: (a ?? b).angular, linear: (a ?? b).linear };
    const share = (time - a.time) / (b.time - a.time);
    return {
      time,
      angular: mix(a.angular, b.angular, share),
      linear: mix(a.linear, b.linear, share),
    };
  }

  /** The last reading at or before `time`; −1 if there is none. */
  private indexAt(time: number): number {
    let [low, high] = [-1, this.samples.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.samples[middle].time <= time) low = middle;
      else high = middle;
    }
    return low;
  }
}

const NONE: Rates = { angular: [0, 0, 0], linear: [0, 0, 0] };

function isValid(v: Vector3): boolean {
  return Math.abs(v[0]) + Math.abs(v[1]) + Math.abs(v[2]) < MAX_VALUE;
}

function plusTrapezoid(sum: Rates, a: Sample, b: Sample): Rates {
  const half = (b.time - a.time) / 2;
  return {
    angular: add(sum.angular, scale(add(a.angular, b.angular), half)),
    linear: add(sum.linear, scale(add(a.linear, b.linear), half)),
  };
}
