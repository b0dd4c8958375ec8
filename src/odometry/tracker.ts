import { orthonormalize, type Pose } from '../geometry/pose.js';
import { AT_REST } from './kernel/deskewing.js';
import type { Kernel } from './kernel/kernel.js';
import type { Thinned } from './kernel/thinning.js';
import { LocalMap } from './map/localMap.js';
import { ConstantVelocity } from './motion/constantVelocity.js';
import { PoseHistory } from './motion/poseHistory.js';
import { steadyPath, type Prediction, type Predictor } from './motion/predictor.js';
import type { OdometryParameters } from './parameters.js';
import type { Fit } from './registration/fit.js';
import { FitBaseline } from './registration/fitBaseline.js';
import { register, type Problem } from './registration/registration.js';
import { findPose } from './registration/search.js';
import { sampleSweep, type Sweep } from './scan/sweep.js';

export type Outcome = { pose: Pose; sweep: Sweep } & (
  | { state: 'initializing' | 'lost'; message: string; interval: number }
  | { state: 'tracking' | 'degenerate'; fit: Fit }
);

/** However slow the sensor, a map is not given up for fewer lost scans. */
const MIN_LOST_SCANS = 3;

/** Follows the sensor through one map after another. All poses are mapFromSensor. */
export class Tracker {
  readonly history = new PoseHistory();
  readonly map: LocalMap;
  private readonly predictor: Predictor = new ConstantVelocity(this.history);
  private baseline = new FitBaseline();
  private mapState: 'none' | 'stale' | 'good' = 'none';
  /** The map's first scan, kept until the second shows how to deskew it. */
  private skewedSeed?: Float32Array;
  private sampleCellSize?: number;
  private lostScans = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly parameters: OdometryParameters,
  ) {
    this.map = new LocalMap(kernel, parameters);
  }

  /** A scan's whole way, from its thinned points to the map. It describes the instant `stampNs`. */
  track(thinned: Thinned, stampNs: bigint, deskew: boolean): Outcome {
    const { map, parameters } = this;
    // Thin further, to the points that are matched.
    const sweep = sampleSweep(this.kernel, thinned, parameters, this.sampleCellSize);
    this.sampleCellSize = sweep.nextCellSize;

    // Predict.
    const prediction = this.predictor.predict(stampNs, deskew);
    if (this.mapState === 'none') {
      return this.startMap(sweep, { ...prediction, interval: 0 }, 'first scan');
    }
    if (this.mapState === 'stale') return this.startMap(sweep, prediction, 'new map');

    // Deskew, match, weight and solve, from the prediction and, if need be, from other guesses.
    const problem = { sweep, target: map.target, prediction, parameters };
    const seed = deskew && this.skewedSeed;
    const fit = seed
      ? this.findSecondPose(problem, seed)
      : findPose(problem, map.voxels, this.baseline);

    // Judge.
    if (!fit || this.baseline.isWrong(fit)) return this.coast(sweep, prediction, fit);

    // Learn, and map.
    fit.pose = orthonormalize(fit.pose);
    this.history.add(fit, stampNs);
    this.predictor.correct(fit, prediction);
    this.baseline.learn(fit);
    map.offer(sweep, fit);
    this.skewedSeed = undefined;
    this.lostScans = 0;
    return { state: fit.open.length ? 'degenerate' : 'tracking', pose: fit.pose, sweep, fit };
  }

  /** The next scan starts a new map where the sensor is predicted to be. */
  discardMap(): void {
    if (this.mapState === 'good') this.mapState = 'stale';
  }

  /**
   * Two skewed scans match best as they are. The velocity found deskews the map's first scan, which
   * then gives a better velocity.
   */
  private findSecondPose(problem: Problem, seed: Float32Array): Fit | undefined {
    const { sweep, prediction } = problem;
    const skewed = { ...problem, prediction: { ...prediction, deskew: false } };
    let fit = findPose(skewed, this.map.voxels, this.baseline);
    for (let pass = 0; pass < 2 && fit && !this.baseline.isWrong(fit); pass++) {
      const first = sweep.deskewSaved(seed, steadyPath(prediction, fit.pose));
      this.map.restart(first, prediction.previous);
      fit = register(problem, fit.pose);
    }
    return fit;
  }

  /** Carries on from the prediction and leaves the map alone, until it is time for a new one. */
  private coast(sweep: Sweep, prediction: Prediction, fit?: Fit): Outcome {
    const { pose, interval } = prediction;
    const share = Math.round(100 * (fit?.coverage ?? 0));
    const cause = `only ${share} % of the points lie on planes of the map`;
    if (++this.lostScans >= MIN_LOST_SCANS && interval >= this.parameters.lost_timeout) {
      return this.startMap(sweep, prediction, `new map: ${cause}`);
    }
    return { state: 'lost', pose, sweep, interval, message: `${cause}; following the prediction` };
  }

  private startMap(
    sweep: Sweep,
    { pose, stampNs, interval }: Prediction,
    message: string,
  ): Outcome {
    this.map.restart(sweep.deskewThinned(AT_REST), pose);
    this.history.restart(pose, stampNs);
    this.baseline = new FitBaseline();
    this.skewedSeed = sweep.thinned.duration > 0 ? sweep.save() : undefined;
    this.mapState = 'good';
    this.lostScans = 0;
    return { state: 'initializing', pose, sweep, interval, message };
  }
}
