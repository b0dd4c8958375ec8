import { orthonormalize, type Pose } from '../geometry/pose.js';
import { AT_REST } from './kernel/deskewing.js';
import type { Kernel } from './kernel/kernel.js';
import { LocalMap } from './map/localMap.js';
import { FusedPredictor } from './motion/fusedPredictor.js';
import { PoseHistory } from './motion/poseHistory.js';
import { previousPath, type Prediction } from './motion/predictor.js';
import type { Sensors } from './motion/sensors.js';
import type { OdometryParameters } from './parameters.js';
import { bestAttempt, type Attempt } from './registration/attempts.js';
import type { Fit } from './registration/fit.js';
import { FitBaseline } from './registration/fitBaseline.js';
import { register, type Problem } from './registration/registration.js';
import { findPose } from './registration/search.js';
import type { ScanSource } from './scan/scanSource.js';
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
  readonly predictor: FusedPredictor;
  private baseline = new FitBaseline();
  private mapState: 'none' | 'stale' | 'good' = 'none';
  /** The map's first scan, kept until the second shows how to deskew it. */
  private seed?: { skewed: Float32Array; straightened?: Float32Array };
  private sampleCellSize?: number;
  private lostScans = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly parameters: OdometryParameters,
    sensors: Sensors,
  ) {
    this.predictor = new FusedPredictor(this.history, sensors);
    this.map = new LocalMap(kernel, parameters);
  }

  /** A scan's whole way, from its thinned points to the map. It describes the instant `stampNs`. */
  track(scan: ScanSource, stampNs: bigint, deskew: boolean): Outcome {
    // Predict.
    const expected = this.predictor.predict(stampNs, deskew ? scan.thinned.duration : 0);
    if (this.mapState === 'none') {
      return this.startMap(scan, { ...expected, interval: 0 }, 'first scan');
    }
    if (this.mapState === 'stale') return this.startMap(scan, expected, 'new map');

    // Deskew, match, weight and solve, from the prediction and, if need be, from other guesses.
    const attempt = bestAttempt(
      expected,
      (prediction) => this.attempt(scan, prediction),
      (fit) => this.baseline.isPoor(fit),
    );
    const { prediction, sweep, fit } = attempt;
    this.sampleCellSize = sweep.nextCellSize;

    // Judge.
    if (!fit || this.baseline.isWrong(fit))
      return this.coast(scan, { ...attempt, prediction: expected });

    // Learn, and map.
    fit.pose = orthonormalize(fit.pose);
    this.history.add(fit, stampNs);
    this.predictor.correct(fit, prediction);
    if (this.predictor.mapIsBent) {
      const cause = 'the IMU now deskews better than at the first scan';
      return this.startMap(scan, { ...prediction, pose: fit.pose }, `new map: ${cause}`);
    }
    this.baseline.learn(fit);
    this.map.offer(sweep, fit);
    this.seed = undefined;
    this.lostScans = 0;
    return { state: fit.open.length ? 'degenerate' : 'tracking', pose: fit.pose, sweep, fit };
  }

  /** The next scan starts a new map where the sensor is predicted to be. */
  discardMap(): void {
    if (this.mapState === 'good') this.mapState = 'stale';
  }

  private attempt(scan: ScanSource, prediction: Prediction): Attempt {
    const { map, parameters, seed } = this;
    const sweep = this.sample(scan, prediction.recorded);
    const problem = { sweep, target: map.target, prediction, parameters };
    if (!prediction.deskew || !seed) {
      return { prediction, sweep, fit: findPose(problem, map.voxels, this.baseline) };
    }
    const first = (prediction.recorded && seed.straightened) || seed.skewed;
    if (seed.straightened) map.restart(sweep.deskewSaved(first, AT_REST), prediction.previous);
    return { prediction, sweep, fit: this.findSecondPose(problem, first) };
  }

  /** Thins further, to the points that are matched. */
  private sample(scan: ScanSource, recorded?: Pose[]): Sweep {
    return sampleSweep(this.kernel, scan.along(recorded), this.parameters, this.sampleCellSize);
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
      const first = sweep.deskewSaved(seed, previousPath(prediction, fit.pose));
      this.map.restart(first, prediction.previous);
      fit = register(problem, fit.pose);
    }
    return fit;
  }

  /** Carries on from the prediction and leaves the map alone, until it is time for a new one. */
  private coast(scan: ScanSource, { prediction, sweep, fit }: Attempt): Outcome {
    const { pose, interval } = prediction;
    const share = Math.round(100 * (fit?.coverage ?? 0));
    const cause = `only ${share} % of the points lie on planes of the map`;
    if (++this.lostScans >= MIN_LOST_SCANS && interval >= this.parameters.lost_timeout) {
      return this.startMap(scan, prediction, `new map: ${cause}`);
    }
    return { state: 'lost', pose, sweep, interval, message: `${cause}; following the prediction` };
  }

  private startMap(scan: ScanSource, prediction: Prediction, message: string): Outcome {
    const { pose, stampNs, interval } = prediction;
    let sweep = this.sample(scan);
    this.seed = scan.thinned.duration > 0 ? { skewed: sweep.save() } : undefined;
    const recorded = this.predictor.restart(prediction);
    if (this.seed && recorded) {
      sweep = this.sample(scan, recorded);
      this.seed.straightened = sweep.save();
    }
    this.sampleCellSize = sweep.nextCellSize;
    this.map.restart(sweep.deskewThinned(AT_REST), pose);
    this.history.restart(pose, stampNs);
    this.baseline = new FitBaseline();
    this.mapState = 'good';
    this.lostScans = 0;
    return { state: 'initializing', pose, sweep, interval, message };
  }
}
