import { nsFromStamp } from '../../formats/clouds/stamp.js';
import { between, compose, interpolate, invert, poseLog, type Pose } from '../../geometry/pose.js';
import { reckon, type DeadReckoning } from '../../odometry/motion/deadReckoning.js';
import { ReadingLog } from '../../odometry/motion/readingLog.js';
import type { BaseMotion } from '../baseTracker.js';
import type { CloudJob } from '../estimatorLink.js';
import type { ReadingFeed } from './readingFeed.js';
import type { SweepTiming } from './readingIntake.js';
import { isOwnClock } from './readingStream.js';

/** A scan's correction is eased in with this time constant, in seconds. */
const EASING = 0.15;
/** Prediction stops this many seconds, or intervals of the scans, after the last one. */
const HORIZON = { seconds: 1, intervals: 3, longestInterval: 1 };
/** With no pose before it, the twist is the mean over this many seconds. */
const TWIST_SPAN = 0.01;
/** A cloud that is this much later than the others shows a step of a clock. */
const CLOCK_STEP_NS = 300_000_000n;
/** How fast a prediction may go wrong: in m/s along each axis, and in rad/s about each. */
const DRIFT = [0.1, 0.1, 0.1, 0.05, 0.05, 0.05];

export type PlacedBase = BaseMotion & { frame: string };

/** Carries the last scan's pose of the base on to the present. */
export class PresentPose {
  private readonly logs;
  private scan?: { base: PlacedBase; baseFromSensor: Pose; reckoning: DeadReckoning };
  private horizon = 0;
  /** How far the stamps run behind the clock of arrival, where they are on another. */
  private clockOffsetNs = 0n;
  private last?: { stampNs: bigint; pose?: Pose };

  constructor({ streams }: ReadingFeed) {
    const none = new ReadingLog();
    this.logs = { imu: streams.imu?.log ?? none, wheels: streams.wheels?.log ?? none };
  }

  rebase(scan: NonNullable<PresentPose['scan']>, job: CloudJob, timing?: SweepTiming): void {
    const { stampNs } = scan.base;
    const interval = Number(stampNs - (this.scan?.base.stampNs ?? stampNs)) / 1e9;
    const intervals = HORIZON.intervals * Math.min(interval, HORIZON.longestInterval);
    this.horizon = Math.max(HORIZON.seconds, intervals);
    this.scan = scan;
    const { endNs = 0n, shiftNs = 0n } = timing ?? {};
    const sweptNs = nsFromStamp(job.cloud.header.stamp) + shiftNs + endNs;
    const isForeign = isOwnClock(stampNs, job.arrivalNs);
    // The quickest arrival tells the offset best, and keeps the jitter of the others out.
    const offsetNs = job.arrivalNs - sweptNs;
    const lateNs = offsetNs - this.clockOffsetNs;
    if (!isForeign) this.clockOffsetNs = 0n;
    else if (lateNs < 0n || lateNs > CLOCK_STEP_NS) this.clockOffsetNs = offsetNs;
    for (const log of Object.values(this.logs)) log.forgetBefore(log.timeOf(stampNs) - 1);
  }

  /** The base has jumped: nothing is eased across that, or predicted until the next scan. */
  jump(): void {
    this.scan = undefined;
    this.last &&= { stampNs: this.last.stampNs };
  }

  /** The clock went back, so stamps may too. */
  rewind(): void {
    this.last = undefined;
  }

  /** Undefined without a recent scan, and unless time has moved on since the last one. */
  at(arrivalNs: bigint): PlacedBase | undefined {
    const { scan, last } = this;
    const stampNs = arrivalNs - this.clockOffsetNs;
    if (!scan || (last && stampNs <= last.stampNs)) return undefined;
    const { base, baseFromSensor, reckoning } = scan;
    const ahead = Number(stampNs - base.stampNs) / 1e9;
    if (Math.abs(ahead) > this.horizon) return undefined;

    const since = last ? Number(stampNs - last.stampNs) / 1e9 : Infinity;
    const previous = since < this.horizon ? last?.pose : undefined;
    const span = previous ? since : TWIST_SPAN;
    const [before, now] = reckon(reckoning, this.logs, [ahead - span, ahead]).map((step) =>
      compose(compose(base.pose, baseFromSensor), compose(step, invert(baseFromSensor))),
    );
    const step = between(before, now);
    // The last pose goes on by the same step, and only drifts over to where the scan puts it.
    const pose = previous
      ? interpolate(now, compose(previous, step), Math.exp(-since / EASING))
      : now;
    this.last = { stampNs, pose };
    const poseCovariance = base.poseCovariance.map((value, k) =>
      k % 7 ? value : value + (DRIFT[k / 7] * ahead) ** 2,
    );
    return { ...base, stampNs, pose, twist: poseLog(step, span), poseCovariance };
  }
}
