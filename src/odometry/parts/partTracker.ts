import { addTwists, compose, interpolate, poseExp, poseLog } from '../../geometry/pose.js';
import type { Pose, Twist } from '../../geometry/pose.js';
import { norm, type Vector3 } from '../../geometry/vector.js';
import { steadily } from '../kernel/deskewing.js';
import { POINT_FLOATS, type Kernel } from '../kernel/kernel.js';
import type { RecordedPath } from '../kernel/straightening.js';
import type { OdometryParameters } from '../parameters.js';
import { ScanSource } from '../scan/scanSource.js';
import { thinScan } from '../scan/sweep.js';
import type { Outcome, Tracker } from '../tracker.js';
import { lookApart, PartDetector } from './partDetector.js';
import { SweepWindow, WINDOW_SECONDS, type Part } from './sweepWindow.js';

/** A cloud's pose, which lies `ahead` seconds after that of the sweep that gave it. */
export interface Placement {
  outcome: Outcome;
  pose: Pose;
  twist: Twist;
  ahead: number;
  /** Set if the cloud was only a part of that sweep. */
  part?: Part;
}

/** Between two sweeps, the window is registered at most once in so many seconds. */
const GLANCE_INTERVAL = 0.02;
/** A window that is not full is made to do once its parts have waited so many seconds. */
const LONGEST_WAIT = 0.25;
/** A pose is interpolated between two that are at most this many seconds apart. */
const LONGEST_BRACKET = 0.45;
/** After a turn of so many rad/s, parts that look all round are tracked alone for so many seconds. */
const FASTEST_JOINED_TURN = 1.2;
const ALONE_SECONDS = 1;
/** Such parts are laid down along the prediction until the map has this many points. */
const FIRST_MAP_POINTS = 1800;

/**
 * Tracks clouds that may be parts of sweeps. Each full window of new parts is tracked as one scan.
 * The clouds in between are placed by a glance at the window, from which nothing is learnt.
 */
export class PartTracker {
  private readonly detector = new PartDetector();
  private readonly window = new SweepWindow();
  private aloneFor = 0;
  private lastCloudNs?: bigint;
  /** The newest part that was tracked, and the oldest that was not. */
  private trackedUntilNs = 0n;
  private waitingSinceNs?: bigint;
  private last?: { outcome: Outcome; stampNs: bigint; endNs: bigint };
  /** The first cloud's instant, until the first velocity tells where the sensor then was. */
  private firstNs?: bigint;
  private mapFromFirst?: Pose;
  /** The mean ray of the cloud that started the map. */
  private mapRay?: Vector3;
  /** Clouds that looked where the map has nothing yet. */
  private unmapped: Part[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly parameters: OdometryParameters,
    private readonly tracker: Tracker,
  ) {}

  get areParts(): boolean {
    return this.detector.areParts;
  }

  /** Undefined if the cloud shares no view with the map, and no velocity is known to place it by. */
  place(source: ScanSource, stampNs: bigint, deskew: boolean): Placement | undefined {
    const { detector, window } = this;
    if (this.lastCloudNs === undefined) this.firstNs = stampNs;
    const interval = secondsBetween(this.lastCloudNs ?? stampNs, stampNs);
    this.lastCloudNs = stampNs;
    detector.observe(source, interval);
    const part = detector.mayBeParts ? this.keep(source, stampNs, deskew) : undefined;
    const isAlone = this.standsAlone(interval);
    if (!part || isAlone) window.clear();
    if (part) window.add(part);
    if (isAlone) return this.placeAlone(source, stampNs, deskew);
    if (part && detector.areParts) {
      if (window.parts.length > 1 || !window.isFull) return this.placePart(part);
      if (this.looksOffTheMap(stampNs)) {
        this.unmapped.push(part);
        if (this.firstNs !== undefined) return undefined;
        return this.asItIs(this.tracker.glance(source, stampNs));
      }
    }
    return this.asItIs(this.track(source, stampNs, deskew, stampNs));
  }

  /** Once: where the first cloud was taken, if that is not where the map starts. */
  takeOrigin(): Pose | undefined {
    const { mapFromFirst } = this;
    this.mapFromFirst = undefined;
    return mapFromFirst;
  }

  /** The stamps so far are off by this much from those to come. */
  shiftClock(byNs: bigint): void {
    this.tracker.history.stampNs += byNs;
    if (!byNs || this.lastCloudNs === undefined) return;
    this.lastCloudNs += byNs;
    this.trackedUntilNs += byNs;
    if (this.firstNs !== undefined) this.firstNs += byNs;
    this.window.clear();
    this.unmapped = [];
    this.last = this.waitingSinceNs = undefined;
  }

  private keep({ thinned }: ScanSource, stampNs: bigint, timed: boolean): Part {
    const floats = this.kernel.view(thinned.points).slice();
    if (!timed) for (let at = 3; at < floats.length; at += POINT_FLOATS) floats[at] = 0;
    return { stampNs, floats };
  }

  /** A window would bend under a fast turn, and stay empty if the parts come far apart. */
  private standsAlone(interval: number): boolean {
    const { last, tracker } = this;
    const { angular } = (last && onwardVelocity(last.outcome)) ?? tracker.history.twist;
    const isUnjoinable = norm(angular) > FASTEST_JOINED_TURN || interval > WINDOW_SECONDS;
    this.aloneFor = isUnjoinable ? ALONE_SECONDS : this.aloneFor - interval;
    return this.aloneFor > 0 && this.detector.areRings;
  }

  /** A map of one half fits the other half only by chance. */
  private looksOffTheMap(stampNs: bigint): boolean {
    const { history } = this.tracker;
    if (history.age || !this.mapRay || history.secondsUntil(stampNs) > LONGEST_BRACKET / 2)
      return false;
    return lookApart(this.detector.meanRay!, this.mapRay);
  }

  private placeAlone(source: ScanSource, stampNs: bigint, deskew: boolean): Placement {
    const { tracker } = this;
    this.firstNs = undefined;
    // One ring shows no plane.
    if (tracker.history.age || tracker.map.pointsAdded > FIRST_MAP_POINTS) {
      return this.asItIs(this.track(source, stampNs, deskew, stampNs));
    }
    this.last = undefined;
    this.trackedUntilNs = stampNs;
    return this.asItIs(tracker.gather(source, stampNs));
  }

  private asItIs(outcome: Outcome): Placement {
    return { outcome, pose: outcome.pose, twist: this.tracker.history.twist, ahead: 0 };
  }

  private placePart(part: Part): Placement {
    const { window, tracker } = this;
    const oldestNs = window.parts[0].stampNs;
    const waited = secondsBetween((this.waitingSinceNs ??= part.stampNs), part.stampNs);
    const isNew = oldestNs > this.trackedUntilNs;
    if (oldestNs === this.firstNs) {
      // The first sweep is still coming in, and all of it should start the map.
      tracker.discardMap();
      this.trackWindow();
    } else if (isNew && (window.isFull || waited > LONGEST_WAIT || !tracker.history.age)) {
      this.trackWindow();
    } else if (!this.last || secondsBetween(this.last.endNs, part.stampNs) > GLANCE_INTERVAL) {
      const { source, stampNs } = this.joinWindow();
      const outcome = tracker.glance(source, stampNs);
      this.last = { outcome, stampNs, endNs: part.stampNs };
    }
    const { outcome, stampNs } = this.last!;
    const ahead = secondsBetween(stampNs, part.stampNs);
    const twist = onwardVelocity(outcome) ?? tracker.history.twist;
    const step = tracker.predictor.stepAhead(ahead) ?? poseExp(twist, ahead);
    return { outcome, pose: compose(outcome.pose, step), twist, ahead, part };
  }

  private trackWindow(): void {
    const { source, stampNs } = this.joinWindow();
    this.track(source, stampNs, true, source.scan.stampNs);
  }

  private joinWindow(): { source: ScanSource; stampNs: bigint } {
    const scan = this.window.join();
    // Each part was corrected already, and their stamps time the points in any case.
    const parameters = { ...this.parameters, elevation_correction: 0, deskew: true };
    const thin = (path?: RecordedPath) => thinScan(this.kernel, scan, parameters, path);
    const source = new ScanSource(thin(), thin, this.kernel, scan);
    return { source, stampNs: scan.stampNs + BigInt(Math.round(source.thinned.midTime * 1e9)) };
  }

  private track(source: ScanSource, stampNs: bigint, deskew: boolean, endNs: bigint): Outcome {
    const { history } = this.tracker;
    const before = { pose: history.pose, stampNs: history.stampNs };
    const outcome = this.tracker.track(source, stampNs, deskew);
    this.last = { outcome, stampNs, endNs };
    this.trackedUntilNs = endNs;
    this.waitingSinceNs = undefined;
    if (outcome.state === 'initializing') this.mapRay = this.detector.meanRay;
    if (outcome.state === 'lost') return outcome;

    if ('fit' in outcome && this.firstNs !== undefined) {
      const early = secondsBetween(before.stampNs, this.firstNs);
      if (early) this.mapFromFirst = compose(before.pose, poseExp(history.twist, early));
      this.firstNs = undefined;
    }
    const unmapped = this.unmapped.splice(0);
    if (outcome.state !== 'tracking' || history.interval > LONGEST_BRACKET) return outcome;
    for (const part of unmapped) {
      const share = secondsBetween(before.stampNs, part.stampNs) / history.interval;
      const points = outcome.sweep.deskewSaved(part.floats, steadily(history.twist));
      this.tracker.map.extend(points, interpolate(before.pose, outcome.pose, share));
    }
    return outcome;
  }
}

/** From mid-sweep to the sweep's end. Beside an IMU, the fit finds only what that missed. */
function onwardVelocity(outcome: Outcome): Twist | undefined {
  if (!('fit' in outcome) || !outcome.prediction.deskew) return undefined;
  const { velocity } = outcome.fit.path;
  const end = outcome.prediction.recorded?.at(-1);
  return end ? addTwists(velocity, poseLog(end, outcome.sweep.thinned.duration / 2)) : velocity;
}

function secondsBetween(fromNs: bigint, toNs: bigint): number {
  return Number(toNs - fromNs) / 1e9;
}
