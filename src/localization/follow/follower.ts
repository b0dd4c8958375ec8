import { congruence, rotation6, type Matrix6 } from '../../geometry/matrix6.js';
import { between, compose, invert, orthonormalize, type Pose } from '../../geometry/pose.js';
import { transpose } from '../../geometry/rotation.js';
import { shiftAt } from '../../geometry/vector6.js';
import type { SavedMap } from '../map/savedMap.js';
import { weigh, type Evidence } from '../match/evidence.js';
import { sampleOf } from '../match/sampleOf.js';
import { View, type TrackedScan } from '../match/view.js';
import { cellFor, fineCellFor } from '../search/findPlaces.js';
import { fits, MAX_IMPOSSIBLE } from '../search/verdict.js';
import { FitHistory } from './fitHistory.js';
import { registerScan, type Estimate, type Registered } from './registerScan.js';
import { drifted, inMapAxes, isotropic, positionError, sumOf } from './uncertainty.js';

const POINTS_PER_SCAN = 400;
/** Below this part of the usual share, the odometry may have slipped, so matches reach further. */
const SLIPPED_PART = 0.8;
/** Ground fits anywhere, so the scans of each such span are also weighed as in a search. */
const CHECK_SECONDS = 1;
/** The span is longer while the scans keep this part of the share that they had at the last. */
const STEADY_CHECK_SECONDS = 4;
const STEADY_PART = 0.9;
const CHECK_POINTS_PER_SECOND = 5000;
const CHECK_SURFELS = 300;
/** The agreement below which the sensor has left the map, and above which it is back. */
const LEAVING = 0.35;
const RETURNING = 0.55;
/** In metres. A pose that is less sure than this does not count as placed. */
const MAX_POSITION_ERROR = 0.3;
/** The standard deviation of a search's pose, in metres and radians. */
const FOUND_ERROR = [0.2, 0.02];
/** Two poses are one place if they move a point at this arm by less than this; in cells. */
const SAME_PLACE_ARM = 20;
const SAME_PLACE = 3;

/**
 * - `unconfirmed`: the first check is still to come.
 * - `onMap`: the scans fit the map.
 * - `offMap`: they do not, and nothing speaks against the odometry.
 * - `suspect`: the sensor may just have been carried away, which a search must tell.
 * - `refuted`: the sensor is somewhere else.
 */
export type Standing = 'unconfirmed' | 'onMap' | 'offMap' | 'suspect' | 'refuted';

/** Keeps one place up to date, scan by scan, and judges whether it still holds. */
export class Follower {
  private estimate: Estimate;
  private checked: Standing = 'unconfirmed';
  private recent = new View(CHECK_POINTS_PER_SECOND, CHECK_SECONDS);
  private sinceCheck = 0;
  private scanFits = true;
  private history = new FitHistory();
  private shareAtCheck = 0;
  /** Set by a break in the fit or in the odometry. After a grave one, it must be confirmed anew. */
  private suspicion?: 'slight' | 'grave';

  constructor(
    private readonly map: SavedMap,
    private cell: number,
    mapFromOdom: Pose,
    private odomFromSensor: Pose,
  ) {
    const covariance = isotropic(FOUND_ERROR[0], FOUND_ERROR[1]);
    this.estimate = { mapFromSensor: compose(mapFromOdom, odomFromSensor), covariance };
  }

  get standing(): Standing {
    if (this.suspicion && this.checked !== 'refuted') return 'suspect';
    const isSure = this.scanFits && this.positionError < MAX_POSITION_ERROR;
    return this.checked === 'onMap' && !isSure ? 'offMap' : this.checked;
  }

  get mapFromSensor(): Pose {
    return this.estimate.mapFromSensor;
  }

  get mapFromOdom(): Pose {
    return compose(this.mapFromSensor, invert(this.odomFromSensor));
  }

  get covariance(): Matrix6 {
    return inMapAxes(this.estimate.covariance, this.mapFromSensor.rotation);
  }

  get positionError(): number {
    return positionError(this.estimate.covariance);
  }

  /** Whether a search's `mapFromOdom` means this place. */
  isAt(mapFromOdom: Pose): boolean {
    const offset = between(this.mapFromSensor, compose(mapFromOdom, this.odomFromSensor));
    return shiftAt(SAME_PLACE_ARM * this.cell, offset) < SAME_PLACE * this.cell;
  }

  /** `odometryCovariance` is that of the scan's pose, along the odom frame's axes. */
  follow(scan: TrackedScan, odometryCovariance: Matrix6): void {
    this.predict(scan, odometryCovariance);
    const registered = this.register(sampleOf(scan.points, POINTS_PER_SCAN));
    const { share } = registered;
    const { history } = this;
    this.scanFits = history.fits(share);
    if (this.scanFits) this.estimate = registered;
    if (history.hasRecovered(share)) this.suspicion = undefined;
    else if (history.hasFallen(share)) this.suspect(this.scanFits ? 'slight' : 'grave');
    // A wrong place must not come to seem usual.
    if (!this.suspicion) history.add(share, scan.interval);
    this.recent.add(scan);
    this.sinceCheck += scan.interval;
    const isSteady = this.standing === 'onMap' && share >= STEADY_PART * this.shareAtCheck;
    if (this.sinceCheck >= (isSteady ? STEADY_CHECK_SECONDS : CHECK_SECONDS)) this.check();
  }

  /** Withholds the place until the scans fit as they did, or until `acquit`. */
  suspect(suspicion: 'slight' | 'grave'): void {
    if (this.checked !== 'onMap') return;
    if (!this.suspicion) this.startSpan();
    if (this.suspicion !== 'grave') this.suspicion = suspicion;
  }

  /** A search has found no better place, so it is the scene that has changed. */
  acquit(): void {
    if (this.sinceCheck > 0) this.check();
    this.suspicion = undefined;
    this.history = new FitHistory();
  }

  private predict({ odomFromSensor, interval }: TrackedScan, odometryCovariance: Matrix6): void {
    const step = between(this.odomFromSensor, odomFromSensor);
    const own = congruence(rotation6(transpose(odomFromSensor.rotation)), odometryCovariance);
    this.estimate = {
      mapFromSensor: orthonormalize(compose(this.mapFromSensor, step)),
      covariance: sumOf(drifted(this.estimate.covariance, step, interval), own),
    };
    this.odomFromSensor = odomFromSensor;
  }

  private register(points: Float32Array): Registered {
    const { map, cell, estimate } = this;
    const near = registerScan(map, cell, points, estimate);
    const wanted = SLIPPED_PART * this.history.usual;
    if (near.share >= wanted) return near;
    const loose = { ...estimate, covariance: sumOf(estimate.covariance, isotropic(1, 0.1)) };
    const rough = registerScan(map, Math.min(4 * cell, 2), points, loose);
    const far = registerScan(map, cell, points, loose, rough.mapFromSensor);
    return far.share >= wanted && SLIPPED_PART * far.share > near.share ? far : near;
  }

  private check(): void {
    const { map, recent } = this;
    this.cell = fineCellFor(cellFor(recent, map), map);
    const surfels = recent.someSurfels(this.cell, 2 * CHECK_SURFELS).slice(0, CHECK_SURFELS);
    const evidence = weigh(map, surfels, this.cell, this.mapFromSensor);
    this.checked = this.standingBy(evidence);
    this.shareAtCheck = this.history.usual;
    this.startSpan();
  }

  private standingBy(evidence: Evidence): Standing {
    const { checked, suspicion } = this;
    if (checked === 'refuted') return checked;
    if (checked === 'unconfirmed' || suspicion === 'grave') {
      return fits(evidence) ? 'onMap' : 'refuted';
    }
    if (evidence.agreement >= RETURNING) return 'onMap';
    if (evidence.impossible > MAX_IMPOSSIBLE) return 'refuted';
    return checked === 'onMap' && evidence.agreement >= LEAVING ? 'onMap' : 'offMap';
  }

  private startSpan(): void {
    this.recent = new View(CHECK_POINTS_PER_SECOND, CHECK_SECONDS);
    this.sinceCheck = 0;
  }
}
