import { compose, identityPose, type Pose } from '../geometry/pose.js';
import { rotationExp } from '../geometry/rotation.js';
import { hasNewPose, type OdometryResult } from '../odometry/result.js';
import { Follower } from './follow/follower.js';
import type { Localization, PlaceHint } from './localization.js';
import { SavedMap, type MapPoints } from './map/savedMap.js';
import { View, type TrackedScan } from './match/view.js';
import { Hint } from './search/hint.js';
import { Search } from './search/search.js';

const SEARCH_POINTS_PER_SECOND = 15_000;
/** The pause after each search that fails, in seconds of data. The last one repeats. */
const SEARCH_PAUSES = [1, 1, 1.5, 2, 2, 3, 4, 5];
/** In this many seconds without a tracked scan, the sensor could have been carried anywhere. */
const MAX_BLIND_SECONDS = 3;
/** Off the map only the odometry holds the place, and may be lost for this many scans in a row. */
const MAX_LOST_OFF_MAP = 2;
/** A place that the joined scans did not bear out must hold for this many checks. */
const CHECKS_AFTER_ONE_SCAN = 3;
/** How far off a hint may be, in metres, and after how many searches with no fit it is given up. */
const HINT_RADIUS = 15;
const HINT_SEARCHES = 5;

export type OdometryStep = Pick<OdometryResult, 'state' | 'stampNs' | 'pose' | 'poseCovariance'>;

/** Finds a sensor in a saved map with no first guess, and follows it there. */
export class Localizer {
  private readonly map: SavedMap;
  private readonly search: Search;
  private view = new View(SEARCH_POINTS_PER_SECOND);
  /** The place that is published, and one that a search found and the next scans must confirm. */
  private place?: Follower;
  private candidate?: Follower;
  private given?: PlaceHint;
  private activeHint?: Hint;
  private searches = 0;
  private lostScans = 0;
  private untilSearch = 0;
  private seconds = 0;
  private lastTracked?: { stampNs: bigint; pose: Pose; interval: number };
  private cause = 'no scan has been searched for yet';
  private last: Localization = { state: 'searching', message: this.cause };

  /** `points` are the map's x, y, z triples. Throws a RangeError if there are next to none. */
  constructor(points: MapPoints) {
    this.map = new SavedMap(points);
    this.search = new Search(this.map);
  }

  /**
   * Takes each result of the odometry with its `lastScan()`. While the place is unknown, some calls
   * search the map, which takes a second or more; `maySearch: false` puts that off.
   */
  update(result: OdometryStep, points: Float32Array, { maySearch = true } = {}): Localization {
    if (!hasNewPose(result)) return this.last;
    if (result.state === 'initializing') this.loseOdometry('the odometry has started anew');
    if (result.state === 'lost') this.noteLost();
    if (result.state === 'initializing' || result.state === 'lost') {
      const message = result.state === 'lost' ? 'the odometry is lost' : this.cause;
      return (this.last = { state: 'searching', message });
    }
    const scan = this.admit(result, points);
    this.place?.follow(scan, result.poseCovariance);
    this.candidate?.follow(scan, result.poseCovariance);
    this.judge();
    if (this.place?.standing === 'onMap') this.restartSearch();
    else this.seek(scan, maySearch);
    return (this.last = this.describe());
  }

  /** Gives up the present place, and searches first within 15 m of this one. */
  hint(place: PlaceHint): void {
    if (![place.x, place.y, place.yaw].every(Number.isFinite)) {
      throw new RangeError('a hint needs a finite x, y and yaw');
    }
    this.place = this.candidate = this.activeHint = undefined;
    this.searches = this.untilSearch = 0;
    this.given = place;
    this.cause = 'searching near the given pose';
    this.last = { state: 'searching', message: this.cause };
  }

  /** An even sample of the map, of about `count` points at most, as x, y, z. */
  mapPoints(count: number): Float64Array {
    return this.map.sample(count);
  }

  private admit({ stampNs, pose }: OdometryStep, points: Float32Array): TrackedScan {
    const { lastTracked } = this;
    const gap = lastTracked ? Number(stampNs - lastTracked.stampNs) / 1e9 : 0;
    // A slow sensor's usual interval is no gap.
    const isBlind = gap > Math.max(MAX_BLIND_SECONDS, 2 * (lastTracked?.interval ?? 0));
    if (gap < 0) this.loseOdometry('the clock jumped back');
    else if (isBlind) this.loseOdometry(`no scan was tracked for ${gap.toFixed(1)} s`);
    const interval = Math.max(gap, 0);
    this.lostScans = 0;
    this.lastTracked = { stampNs, pose, interval };
    if (this.given) {
      const { x, y, yaw, sensorFromBody = identityPose() } = this.given;
      const mapFromBody: Pose = { rotation: rotationExp([0, 0, yaw]), translation: [x, y, 0] };
      this.activeHint = new Hint(mapFromBody, compose(pose, sensorFromBody), HINT_RADIUS);
      this.given = undefined;
    }
    return { seconds: (this.seconds += interval), interval, odomFromSensor: pose, points };
  }

  private judge(): void {
    const confirmation = this.candidate?.standing ?? 'unconfirmed';
    if (confirmation === 'onMap') this.place = this.candidate;
    else if (confirmation !== 'unconfirmed') this.cause = 'later scans did not confirm the place';
    if (confirmation !== 'unconfirmed') this.candidate = undefined;
    if (this.place?.standing === 'refuted') this.forget('the scans no longer fit the map');
  }

  private seek(scan: TrackedScan, maySearch: boolean): void {
    this.view.add(scan);
    this.untilSearch -= scan.interval;
    if (this.candidate || this.untilSearch > 0 || !maySearch) return;
    const { place, map } = this;
    const isSuspect = place?.standing === 'suspect';
    // Off the map, a like place elsewhere must not outweigh the odometry.
    const hint =
      place && !isSuspect
        ? new Hint(place.mapFromSensor, scan.odomFromSensor, HINT_RADIUS + 3 * place.positionError)
        : this.activeHint;
    const find = (view: View) => this.search.find(view, scan.odomFromSensor, hint);
    const joined = find(this.view);
    // A poor odometry blurs the joined scans, so every other time the newest is also tried alone.
    const triesAlone = joined.places.length === 0 && !place && this.searches % 2 === 1;
    const { places, chosen, cell } = triesAlone ? find(this.view.newest()) : joined;
    this.untilSearch = SEARCH_PAUSES[Math.min(this.searches++, SEARCH_PAUSES.length - 1)];
    if (isSuspect) {
      if (places.length === 0 || places.some((other) => place.isAt(other))) place.acquit();
      else this.place = undefined;
      this.judge();
      if (this.place) return;
    }
    if (chosen) {
      const checks = triesAlone ? CHECKS_AFTER_ONE_SCAN : 1;
      this.candidate = new Follower(map, cell, chosen, scan.odomFromSensor, checks);
      this.cause = 'confirming a place';
    } else if (places.length > 0) {
      this.cause = 'several places look alike; move on, or give a rough pose';
    } else {
      this.cause = `no place ${hint ? 'near the given pose' : 'in the map'} fits the scans`;
      if (this.searches >= HINT_SEARCHES) this.activeHint = undefined;
    }
  }

  private describe(): Localization {
    const { place } = this;
    if (!place) return { state: 'searching', message: this.cause };
    if (place.standing === 'suspect') {
      return { state: 'searching', message: 'the scans suddenly fit the map less well' };
    }
    const { mapFromSensor, mapFromOdom, covariance } = place;
    const poses = { mapFromSensor, mapFromOdom, covariance };
    if (place.standing === 'onMap') return { state: 'placed', message: '', ...poses };
    const message = 'the map does not show this place; carrying on by odometry';
    return { state: 'off_map', message, ...poses };
  }

  /** The odometry may come back at a wrong pose, so scans from before and after are not joined. */
  private noteLost(): void {
    this.place?.suspect('grave');
    const isAdrift = ++this.lostScans > MAX_LOST_OFF_MAP && this.place?.standing === 'offMap';
    if (isAdrift) this.forget('the odometry was lost off the map');
    this.view = new View(SEARCH_POINTS_PER_SECOND);
  }

  private loseOdometry(cause: string): void {
    if (this.lastTracked) this.forget(cause);
  }

  private forget(cause: string): void {
    this.place = undefined;
    this.cause = cause;
    this.restartSearch();
    this.untilSearch = 0;
  }

  private restartSearch(): void {
    this.view = new View(SEARCH_POINTS_PER_SECOND);
    this.candidate = this.activeHint = undefined;
    this.searches = 0;
    this.untilSearch = SEARCH_PAUSES[0];
  }
}
