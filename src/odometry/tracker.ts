import { orthonormalize, type Pose } from '../geometry/pose.js';
import { Expectation } from './registration/expectation.js';
import type { Fit } from './registration/fit.js';
import type { Kernel } from './kernel/kernel.js';
import { MapKeeper } from './map/mapKeeper.js';
import { MotionModel, steadyMotion, type Prediction } from './motion/motionModel.js';
import type { OdometryParameters } from './parameters.js';
import { Registration, type Effort } from './registration/registration.js';
import { search } from './registration/search.js';
import { AT_REST, type Sweep } from './scan/sweep.js';

export type Outcome = { pose: Pose } & (
  | { state: 'initializing' | 'lost'; message: string; interval: number }
  | { state: 'tracking' | 'degenerate'; fit: Fit }
);

const FULL_EFFORT: Effort = { widening: 4, points: Infinity, solves: 10, tolerance: 0.15 };
/** A pose far from the prediction must score this many times better than the one near it. */
const SEARCH_MARGIN = 1.05;
/** However slow the sensor, a map is not given up for fewer lost scans. */
const MIN_LOST_SCANS = 3;

/** Follows the sensor through one map after another. All poses are mapFromSensor. */
export class Tracker {
  readonly motion = new MotionModel();
  readonly keeper: MapKeeper;
  /** How the loaded scan is best deskewed. */
  sweepMotion = AT_REST;
  private readonly registration: Registration;
  private expectation = new Expectation();
  private mapState: 'none' | 'stale' | 'good' = 'none';
  /** The map's first scan, kept until the second shows how to deskew it. */
  private skewedSeed?: Float32Array;
  private lostScans = 0;

  constructor(
    kernel: Kernel,
    private readonly sweep: Sweep,
    private readonly parameters: OdometryParameters,
  ) {
    this.keeper = new MapKeeper(kernel, sweep, parameters);
    this.registration = new Registration(kernel, sweep, parameters);
  }

  /** Places the loaded scan, which describes the instant `stampNs`. */
  track(stampNs: bigint, deskew: boolean): Outcome {
    if (this.mapState === 'none') return this.startMap(this.motion.pose, stampNs, 0, 'first scan');
    const prediction = this.motion.predict(stampNs, deskew);
    const { pose: predicted, interval } = prediction;
    if (this.mapState === 'stale') return this.startMap(predicted, stampNs, interval, 'new map');

    const seed = deskew && this.skewedSeed;
    const fit = seed ? this.findSecondPose(prediction, seed) : this.findPose(prediction);
    if (!fit || this.expectation.isWrong(fit)) return this.coast(prediction, stampNs, fit);

    fit.pose = orthonormalize(fit.pose);
    this.motion.update(fit, stampNs, prediction.deskew);
    this.keeper.offer(fit);
    this.expectation.learn(fit);
    this.sweepMotion = fit.motion;
    this.skewedSeed = undefined;
    this.lostScans = 0;
    const state = fit.weak.length ? 'degenerate' : 'tracking';
    return { state, pose: fit.pose, fit };
  }

  /** The next scan starts a new map where the sensor is predicted to be. */
  discardMap(): void {
    if (this.mapState === 'good') this.mapState = 'stale';
  }

  /** Registers from the prediction, and searches widely when that fits poorly or was far off. */
  private findPose(prediction: Prediction): Fit | undefined {
    const { registration, sweep, keeper, expectation } = this;
    const near = registration.refine(keeper.target, prediction.pose, prediction, FULL_EFFORT);
    const predictedWell = near && near.correction < this.parameters.voxel_size;
    if (predictedWell && !expectation.isPoor(near)) return near;

    const start = search(registration, sweep, keeper.map, prediction, expectation.convincingScore);
    const far = start && registration.refine(keeper.target, start, prediction, FULL_EFFORT);
    if (!near || !far) return near ?? far;
    return far.score > (predictedWell ? SEARCH_MARGIN : 1) * near.score ? far : near;
  }

  /**
   * Two skewed scans match best as they are. The motion found deskews the map's first scan, which
   * then gives a better motion.
   */
  private findSecondPose(prediction: Prediction, seed: Float32Array): Fit | undefined {
    let fit = this.findPose({ ...prediction, deskew: false });
    const second = this.sweep.save();
    for (let pass = 0; pass < 2 && fit && !this.expectation.isWrong(fit); pass++) {
      this.sweep.restore(seed);
      this.keeper.restart(prediction.previous, steadyMotion(prediction, fit.pose));
      this.sweep.restore(second);
      fit = this.registration.refine(this.keeper.target, fit.pose, prediction, FULL_EFFORT);
    }
    return fit;
  }

  /** Carries on from the prediction and leaves the map alone, until it is time for a new one. */
  private coast({ pose, interval }: Prediction, stampNs: bigint, fit?: Fit): Outcome {
    const share = Math.round(100 * (fit?.coverage ?? 0));
    const cause = `only ${share} % of the points lie on planes of the map`;
    if (++this.lostScans >= MIN_LOST_SCANS && interval >= this.parameters.lost_timeout) {
      return this.startMap(pose, stampNs, interval, `new map: ${cause}`);
    }
    this.sweepMotion = AT_REST;
    return { state: 'lost', pose, interval, message: `${cause}; following the prediction` };
  }

  private startMap(pose: Pose, stampNs: bigint, interval: number, message: string): Outcome {
    this.keeper.restart(pose, AT_REST);
    this.motion.restart(pose, stampNs);
    this.expectation = new Expectation();
    this.sweepMotion = AT_REST;
    this.skewedSeed = this.sweep.duration > 0 ? this.sweep.save() : undefined;
    this.mapState = 'good';
    this.lostScans = 0;
    return { state: 'initializing', pose, interval, message };
  }
}
