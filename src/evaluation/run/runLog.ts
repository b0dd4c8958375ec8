import { RADIANS_PER_DEGREE } from '../../geometry/rotation.js';
import { norm, subtract, type Vector3 } from '../../geometry/vector.js';
import { hasNewPose, type TrackingState } from '../../odometry/result.js';
import type { ReplayedScan } from '../replayScans.js';
import { ThinnedSeries } from './thinnedSeries.js';

/** What the report plots for a scan. Measures that the scan did not give are null. */
export interface ScanSample {
  scan: number;
  state: TrackingState;
  position: Vector3;
  milliseconds: number;
  matches: number | null;
  residual: number | null;
  speed: number | null;
  degreesPerSecond: number | null;
}

/** From best to worst. */
const STATES = ['tracking', 'initializing', 'degenerate', 'dropped', 'rejected', 'lost'] as const;
const MAX_KINDS_OF_WARNING = 50;

/** The totals, warnings and plotted series of a replay, in bounded memory. */
export class RunLog {
  scans = 0;
  poses = 0;
  distanceM = 0;
  durationS = 0;
  totalMs = 0;
  maxMs = 0;
  frameId?: string;
  /** Why the first scan without a pose has none. */
  firstFault?: string;
  readonly states = Object.fromEntries(STATES.map((state) => [state, 0])) as Record<
    TrackingState,
    number
  >;
  readonly samples = new ThinnedSeries(worseSample);
  private last?: ReplayedScan;
  private readonly kinds = new Map<string, { text: string; count: number }>();

  /** Returns the warnings of a kind not seen before. */
  add(scan: ReplayedScan): string[] {
    const { index, state, message, milliseconds } = scan;
    this.scans++;
    this.states[state]++;
    this.totalMs += milliseconds;
    this.maxMs = Math.max(this.maxMs, milliseconds);
    this.frameId ??= scan.frameId;
    if (hasNewPose(scan)) this.advance(scan);
    else this.firstFault ??= message;

    const measured = hasNewPose(scan) && state !== 'initializing';
    this.samples.add({
      scan: index,
      state,
      position: this.last?.pose.translation ?? [0, 0, 0],
      milliseconds,
      matches: measured ? scan.matches : null,
      residual: measured ? scan.residual : null,
      speed: measured ? norm(scan.twist.linear) : null,
      degreesPerSecond: measured ? norm(scan.twist.angular) / RADIANS_PER_DEGREE : null,
    });
    const warnings = scan.notices.map((notice) => `scan ${index}: ${notice}`);
    if (state !== 'tracking' && (state !== 'initializing' || this.poses > 1)) {
      warnings.push(`scan ${index} (${state}): ${message}`);
    }
    return warnings.filter((warning) => this.countWarning(warning));
  }

  /** The first warning of each kind, with the number of the others. */
  warnings(): string[] {
    return [...this.kinds.values()].map(({ text, count }) =>
      count === 1 ? text : `${text} (and ${count - 1} more like it; see scans.csv)`,
    );
  }

  private advance(scan: ReplayedScan): void {
    // Where the clock jumps back the odometry starts afresh, and no way lies between the poses.
    if (this.last && scan.stampNs > this.last.stampNs) {
      this.distanceM += norm(subtract(scan.pose.translation, this.last.pose.translation));
      this.durationS += Number(scan.stampNs - this.last.stampNs) / 1e9;
    }
    this.last = scan;
    this.poses++;
  }

  /** Warnings that differ only in numbers or in open directions are of one kind. True for its first. */
  private countWarning(text: string): boolean {
    let kind = text.replace(/-?\d[\d.,]*|(?<=\(degenerate\)).*/g, '#');
    if (!this.kinds.has(kind) && this.kinds.size >= MAX_KINDS_OF_WARNING) kind = 'other';
    const seen = this.kinds.get(kind) ?? { text, count: 0 };
    this.kinds.set(kind, seen);
    return ++seen.count === 1;
  }
}

/** Thinning must not hide the one scan that went wrong, or the one that was slow. */
function worseSample(a: ScanSample, b: ScanSample): ScanSample {
  const order =
    STATES.indexOf(b.state) - STATES.indexOf(a.state) || b.milliseconds - a.milliseconds;
  return order > 0 ? b : a;
}
