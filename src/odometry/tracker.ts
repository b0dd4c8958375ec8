import { orthonormalize, type Pose } from '../geometry/pose.js';
import { AT_REST } from './kernel/deskewing.js';
import type { Kernel } from './kernel/kernel.js';
import { LocalMap } from './map/localMap.js';
import { MapRenewal } from './map/mapRenewal.js';
import { FusedPredictor } from './motion/fusedPredictor.js';
import { imuConfirms } from './motion/inertial/acrossGap.js';
import { PoseHistory } from './motion/poseHistory.js';
import { overAtLeast, previousPath, type Prediction } from './motion/predictor.js';
import type { Sensors } from './motion/sensors.js';
import type { OdometryParameters } from './parameters.js';
import { bestAttempt, type Attempt } from './registration/attempts.js';
import { DoubtfulStart } from './registration/doubtfulStart.js';
import type { Fit } from './registration/fit.js';
import { FitBaseline } from './registration/fitBaseline.js';
import { describeOpen } from './registration/openDirections.js';
import { register, type Problem } from './registration/registration.js';
import { findPose, type Found } from './registration/search.js';
import { TrafficWatch } from './registration/traffic.js';
import { judge, type Verdict } from './registration/verdict.js';
import type { ScanSource } from './scan/scanSource.js';
import { sampleSweep, type Sweep } from './scan/sweep.js';

export type Outcome = { pose: Pose; sweep: Sweep; message: string } & (
  | { state: 'initializing' | 'lost'; interval: number }
  | { state: 'tracking' | 'degenerate'; fit: Fit; verdict: Verdict; prediction: Prediction }
);

/** Suspect fits teach nothing for this many seconds. Then the map must follow, or it is left behind. */
const QUARANTINE = 0.35;

/** Follows the sensor through one map after another. All poses are mapFromSensor. */
export class Tracker {
  readonly history = new PoseHistory();
  readonly map: LocalMap;
  readonly predictor: FusedPredictor;
  private readonly traffic = new TrafficWatch();
  private readonly renewal: MapRenewal;
  private baseline = new FitBaseline();
  private start = new DoubtfulStart();
  private mapState: 'none' | 'stale' | 'good' = 'none';
  /** The map's first scan, kept until the second shows how to deskew it. */
  private seed?: { skewed: Float32Array; straightened?: Float32Array };
  private sampleCellSize?: number;
  private suspectFor = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly parameters: OdometryParameters,
    sensors: Sensors,
  ) {
    this.predictor = new FusedPredictor(this.history, sensors);
    this.map = new LocalMap(kernel, parameters);
    this.renewal = new MapRenewal(parameters);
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
    const { prediction, sweep, found } = attempt;
    this.sampleCellSize = sweep.nextCellSize;

    // Judge. After a gap, the next scan may settle what this one leaves in question.
    const verdict = judge(this.problemOf(attempt), this.map.voxels, found, this.baseline);
    const isAdrift = prediction.afterGap && !(found && imuConfirms(prediction, found.fit.pose));
    const isUnsettled = isAdrift || this.renewal.isBlocked(sweep);
    if (!found || verdict.kind === 'wrong' || (verdict.kind === 'suspect' && isUnsettled)) {
      return this.coast(scan, { ...attempt, prediction: expected }, verdict);
    }

    // Learn, and map.
    const fit = { ...found.fit, pose: orthonormalize(found.fit.pose) };
    this.history.add(fit, stampNs);
    this.predictor.correct(fit, prediction);
    if (this.predictor.mapIsBent) {
      const cause = 'the IMU now deskews better than at the first scan';
      return this.startMap(scan, { ...prediction, pose: fit.pose }, `new map: ${cause}`);
    }
    this.learn(attempt, fit, verdict);
    return measured(attempt, fit, this.start.review(verdict, fit));
  }

  /** One registration from the prediction, with no search, from which nothing is learnt. */
  glance(scan: ScanSource, stampNs: bigint): Outcome {
    const { duration } = scan.thinned;
    const prediction = overAtLeast(
      duration,
      this.predictor.predict(stampNs, duration),
      this.history.twist,
    );
    const attempt = { prediction, sweep: this.sample(scan, prediction.recorded) };
    const unmeasured = {
      pose: prediction.pose,
      sweep: attempt.sweep,
      interval: prediction.interval,
    };
    if (this.mapState !== 'good' || !this.history.age) {
      return { ...unmeasured, state: 'initializing', message: 'waiting for the second sweep' };
    }
    if (prediction.afterGap) {
      return { ...unmeasured, state: 'lost', message: 'waiting for a whole sweep after a gap' };
    }
    const problem = this.problemOf(attempt);
    const fit = register(problem, prediction.pose);
    const verdict = judge(problem, this.map.voxels, fit && { fit }, this.baseline);
    if (fit && verdict.kind !== 'wrong') return measured(attempt, fit, verdict);
    return { ...unmeasured, state: 'lost', message: `${verdict.cause}; following the prediction` };
  }

  /** Adds a scan to a map that is still too thin to register against, where it is predicted to be. */
  gather(scan: ScanSource, stampNs: bigint): Outcome {
    const { pose, interval } = this.predictor.predict(stampNs, 0);
    const sweep = this.sample(scan);
    this.map.extend(sweep.deskewThinned(AT_REST), pose);
    this.seed = undefined;
    this.history.restart(pose, stampNs);
    const message = 'gathering points for the first map';
    return { state: 'initializing', pose, sweep, interval, message };
  }

  /** The next scan starts a new map where the sensor is predicted to be. */
  discardMap(): void {
    if (this.mapState === 'good') this.mapState = 'stale';
  }

  private attempt(scan: ScanSource, prediction: Prediction): Attempt {
    const { map, seed } = this;
    const sweep = this.sample(scan, prediction.recorded);
    const problem = this.problemOf({ sweep, prediction });
    if (!prediction.deskew || !seed) {
      return { prediction, sweep, found: this.findPose(problem) };
    }
    const first = (prediction.recorded && seed.straightened) || seed.skewed;
    if (seed.straightened) map.restart(sweep.deskewSaved(first, AT_REST), prediction.previous);
    return { prediction, sweep, found: this.findSecondPose(problem, first) };
  }

  private problemOf({ sweep, prediction }: Attempt): Problem {
    const { map, parameters, traffic } = this;
    return { sweep, prediction, parameters, target: map.target, nearRange: traffic.nearRange };
  }

  private findPose(problem: Problem): Found | undefined {
    const find = (weighted: Problem) => findPose(weighted, this.map.voxels, this.baseline);
    return this.traffic.findPose(problem, find);
  }

  /** Thins further, to the points that are matched. */
  private sample(scan: ScanSource, recorded?: Pose[]): Sweep {
    return sampleSweep(this.kernel, scan.along(recorded), this.parameters, this.sampleCellSize);
  }

  /**
   * Two skewed scans match best as they are. The velocity found deskews the map's first scan, which
   * then gives a better velocity.
   */
  private findSecondPose(problem: Problem, seed: Float32Array): Found | undefined {
    const { sweep, prediction } = problem;
    const skewed = { ...problem, prediction: { ...prediction, deskew: false } };
    const found = this.findPose(skewed);
    let fit = found?.fit;
    for (let pass = 0; pass < 2 && fit && !this.baseline.isWrong(fit); pass++) {
      const first = sweep.deskewSaved(seed, previousPath(prediction, fit.pose));
      this.map.restart(first, prediction.previous);
      fit = register({ ...problem, nearRange: this.traffic.nearRange }, fit.pose);
    }
    return found && fit && { ...found, fit };
  }

  private learn({ sweep, prediction }: Attempt, fit: Fit, { kind }: Verdict): void {
    this.suspectFor = kind === 'suspect' ? this.suspectFor + prediction.interval : 0;
    if (kind !== 'suspect' || this.suspectFor > QUARANTINE) {
      this.baseline.learn(fit);
      this.map.offer(sweep, fit);
    }
    this.seed = undefined;
    this.renewal.settle(sweep);
  }

  /** Carries on from the prediction and leaves the map alone, until it is time for a new one. */
  private coast(
    scan: ScanSource,
    { prediction, sweep, found }: Attempt,
    verdict: Verdict,
  ): Outcome {
    const { pose, interval } = prediction;
    const cause = this.renewal.isBlocked(sweep)
      ? `the view is blocked at about ${sweep.medianRange.toFixed(1)} m`
      : verdict.cause;
    if (!this.renewal.isDue(sweep, interval)) {
      return {
        state: 'lost',
        pose,
        sweep,
        interval,
        message: `${cause}; following the prediction`,
      };
    }
    const likeliest = found && verdict.kind === 'suspect' ? orthonormalize(found.fit.pose) : pose;
    return this.startMap(scan, { ...prediction, pose: likeliest }, `new map: ${cause}`);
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
    this.start = new DoubtfulStart();
    this.mapState = 'good';
    this.renewal.settle(sweep);
    return { state: 'initializing', pose, sweep, interval, message };
  }
}

function measured({ sweep, prediction }: Attempt, fit: Fit, verdict: Verdict): Outcome {
  const message = [verdict.cause, describeOpen(fit.open)].filter(Boolean).join('; ');
  const state = message ? 'degenerate' : 'tracking';
  return { state, message, pose: fit.pose, sweep, fit, verdict, prediction };
}
