import { congruence, rotation6, type Matrix6 } from '../../geometry/matrix6.js';
import {
  between,
  compose,
  identityPose,
  invert,
  orthonormalize,
  type Pose,
} from '../../geometry/pose.js';
import { transpose } from '../../geometry/rotation.js';
import { shiftAt } from '../../geometry/vector6.js';
import type { SavedMap } from '../map/savedMap.js';
import { weigh, type Evidence } from '../match/evidence.js';
import { sampleOf } from '../match/sampleOf.js';
import { View, type TrackedScan } from '../match/view.js';
import { cellFor, fineCellFor, MAX_CELL } from '../search/findPlaces.js';
import { fits, MAX_IMPOSSIBLE } from '../search/verdict.js';
import { Drift } from './drift.js';
import { FitHistory } from './fitHistory.js';
import { registerScan, type Estimate, type Registered } from './registerScan.js';
import { carried, inMapAxes, isotropic, positionError, sumOf, turnError } from './uncertainty.js';

const POINTS_PER_SCAN = 400;
/** A fit from further off is taken if it adds this share, and this part of what was unexplained. */
const MIN_GAIN = 0.02;
const MIN_PART_GAINED = 0.25;
/** The standard deviation of a step in which the odometry slipped, in metres and radians. */
const SLIP = [1, 0.1];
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
/** In metres and radians. A pose that is less sure than this does not count as placed. */
const MAX_POSITION_ERROR = 0.3;
const MAX_TURN_ERROR = 0.015;
/** The standard deviation of a search's pose, in metres and radians. */
const FOUND_ERROR = [0.2, 0.02];
/** In cells: the distance at which turns are measured, and how near two poses are one place. */
const ARM = 20;
const SAME_PLACE = 3;

/**
 * - `unconfirmed`: it has yet to pass its first checks.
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
  private readonly drift = new Drift();
  /** The sensor's motion up to the last scan, as the map showed it. */
  private lastStep = identityPose();
  private shareAtCheck = 0;
  /** Set by a break in the fit or in the odometry. After a grave one, it must be confirmed anew. */
  private suspicion?: 'slight' | 'grave';

  constructor(
    private readonly map: SavedMap,
    private cell: number,
    mapFromOdom: Pose,
    private odomFromSensor: Pose,
    private checksToConfirm = 1,
  ) {
    const covariance = isotropic(FOUND_ERROR[0], FOUND_ERROR[1]);
    this.estimate = { mapFromSensor: compose(mapFromOdom, odomFromSensor), covariance };
  }

  get standing(): Standing {
    if (this.suspicion && this.checked !== 'refuted') return 'suspect';
    const isSure =
      this.scanFits &&
      this.positionError < MAX_POSITION_ERROR &&
      turnError(this.estimate.covariance) < MAX_TURN_ERROR;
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
    return shiftAt(ARM * this.cell, offset) < SAME_PLACE * this.cell;
  }

  /** `odometryCovariance` is that of the scan's pose, along the odom frame's axes. */
  follow(scan: TrackedScan, odometryCovariance: Matrix6): void {
    const before = this.mapFromSensor;
    this.predict(scan, odometryCovariance);
    const points = sampleOf(scan.points, POINTS_PER_SCAN);
    const registered = this.register(points, compose(before, this.lastStep));
    const { share } = registered;
    const { history } = this;
    this.scanFits = history.fits(share);
    if (this.scanFits) {
      this.drift.learn(between(this.mapFromSensor, registered.mapFromSensor));
      this.estimate = registered;
    }
    this.lastStep = between(before, this.mapFromSensor);
    if (history.hasRecovered(share)) this.suspicion = undefined;
    else if (history.hasFallen(share)) this.suspect(this.scanFits ? 'slight' : 'grave');
    // A wrong place must not come to seem usual.
    if (!this.suspicion) history.add(share, scan.interval);
    this.recent.add({ ...scan, odomFromSensor: this.mapFromSensor });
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
    const noise = sumOf(this.drift.covarianceOf(step, interval), own);
    this.estimate = {
      mapFromSensor: orthonormalize(compose(this.mapFromSensor, step)),
      covariance: sumOf(carried(this.estimate.covariance, step), noise),
    };
    this.odomFromSensor = odomFromSensor;
  }

  /** If the fit is poor, the odometry may have slipped. `coasted` is a prediction without it. */
  private register(points: Float32Array, coasted: Pose): Registered {
    const { map, cell, estimate, history } = this;
    const near = registerScan(map, cell, points, estimate);
    if (!history.isLow(near.share)) return near;
    const covariance = sumOf(estimate.covariance, isotropic(SLIP[0], SLIP[1]));
    const wanted = near.share + Math.max(MIN_GAIN, MIN_PART_GAINED * (1 - near.share));
    const coarse = Math.min(4 * cell, MAX_CELL);
    const starts = [near.mapFromSensor];
    if (shiftAt(ARM * cell, between(near.mapFromSensor, coasted)) > coarse / 2)
      starts.push(coasted);
    for (const start of starts) {
      const rough = registerScan(map, coarse, points, { mapFromSensor: start, covariance });
      const loose = { ...estimate, covariance };
      const far = registerScan(map, cell, points, loose, rough.mapFromSensor);
      if (far.share >= wanted && history.hasRecovered(far.share)) return far;
    }
    return near;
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
      if (!fits(evidence)) return 'refuted';
      return --this.checksToConfirm > 0 ? checked : 'onMap';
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
