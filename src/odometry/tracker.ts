import type { Pose } from '../geometry/pose.js';
import { norm } from '../geometry/vector.js';
import type { Kernel } from './kernel.js';
import { LocalMap } from './localMap.js';
import { MotionModel, type Prediction } from './motionModel.js';
import type { OdometryParameters } from './parameters.js';
import { PreviousScan } from './previousScan.js';
import { Registration, steadyMotion, type Fit } from './registration.js';
import { search } from './search.js';
import { AT_REST, type Sweep, type SweepMotion } from './sweep.js';
import type { Target } from './target.js';
import { T } from './tuning.js';

export type Outcome = { pose: Pose; interval: number } & (
  | { state: 'initializing' | 'lost'; message: string }
  | { state: 'tracking' | 'degenerate'; fit: Fit; heldFor: number }
);

/** Follows the sensor through one map after another. All poses are mapFromSensor. */
export class Tracker {
  readonly motion = new MotionModel();
  readonly map: LocalMap;
  /** How the loaded scan is best deskewed. */
  sweepMotion = AT_REST;
  private readonly registration: Registration;
  private readonly previousScan?: PreviousScan;
  private readonly target: Target;
  private mapState: 'none' | 'stale' | 'good' = 'none';
  /** The map's first scan, kept until the second shows how to deskew it. */
  private skewedSeed?: Float32Array;
  private usual?: { score: number; agreement: number };
  private lostScans = 0;
  private heldFor = 0;

  constructor(
    kernel: Kernel,
    private readonly sweep: Sweep,
    private readonly parameters: OdometryParameters,
  ) {
    this.map = new LocalMap(kernel);
    this.map.clear(parameters.voxel_size);
    this.registration = new Registration(kernel, sweep, parameters);
    if (parameters.mode === 'scan_to_scan') this.previousScan = new PreviousScan(kernel);
    this.target = this.previousScan ?? this.map;
  }

  /** The next scan starts a new map where the sensor is predicted to be. */
  discardMap(): void {
    if (this.mapState === 'good') this.mapState = 'stale';
  }

  /** Places the loaded scan, which describes the instant `stampNs`. */
  track(stampNs: bigint): Outcome {
    if (this.mapState === 'none') return this.startMap(this.motion.pose, stampNs, 0, 'first scan');
    const prediction = this.motion.predict(stampNs);
    const { pose: predicted, interval } = prediction;
    if (this.mapState === 'stale') return this.startMap(predicted, stampNs, interval, 'new map');

    const fit = this.skewedSeed ? this.findSecondPose(prediction) : this.findPose(prediction);
    if (!fit || this.isWrong(fit)) return this.coast(prediction, stampNs, fit);

    const velocity = fit.motion === AT_REST ? undefined : fit.motion.velocity;
    const headingHeld =
      fit.weak.length > 0 &&
      fit.weak.reduce((sum, w) => sum + norm(w.gauge.slice(0, 3)) ** 2, 0) < fit.weak.length - 0.5;
    this.motion.update(fit.pose, stampNs, velocity, headingHeld);
    this.addToMap(this.motion.pose, fit.motion);
    this.learnUsual(fit);
    this.skewedSeed = undefined;
    this.lostScans = 0;
    this.heldFor = fit.weak.length ? this.heldFor + interval : 0;
    const state = fit.weak.length ? 'degenerate' : 'tracking';
    return { state, pose: this.motion.pose, interval, fit, heldFor: this.heldFor };
  }

  /** Registers from the prediction, and searches more widely when that fits poorly. */
  private findPose(prediction: Prediction): Fit | undefined {
    const { voxel_size } = this.parameters;
    const effort = { width: T.start * voxel_size };
    const near = this.registration.refine(this.target, prediction.pose, prediction, effort);
    if (T.debug)
      console.log(
        ' near',
        near?.score.toFixed(3),
        near?.agreement.toFixed(2),
        'usual',
        this.usual?.score.toFixed(3),
        this.usual?.agreement.toFixed(2),
      );
    if (near && this.usual && near.score >= T.poor * this.usual.score && !this.isWrong(near))
      return near;

    const found = search(this.registration, this.sweep, this.map, prediction, voxel_size);
    const far = found && this.registration.refine(this.target, found.pose, prediction, effort);
    if (T.debug) console.log(' far', far?.score.toFixed(3), far?.agreement.toFixed(2));
    T.searches = (T.searches ?? 0) + 1;
    return far && (!near || far.score > T.margin * near.score) ? far : near;
  }

  /** The first motion found deskews the map's first scan, which then gives a better motion. */
  private findSecondPose(prediction: Prediction): Fit | undefined {
    let fit = this.findPose({ ...prediction, deskew: false });
    const second = this.sweep.save();
    for (let pass = 0; fit && !this.isWrong(fit) && pass < 2; pass++) {
      this.sweep.restore(this.skewedSeed!);
      this.map.clear(this.parameters.voxel_size);
      this.addToMap(prediction.previous, steadyMotion(prediction, fit.pose));
      this.sweep.restore(second);
      const effort = { width: T.start * this.parameters.voxel_size };
      fit = this.registration.refine(this.target, fit.pose, prediction, effort);
    }
    return fit;
  }

  private isWrong({ agreement, score }: Fit): boolean {
    return agreement < Math.max(T.lostAbs, T.lostRel * (this.usual?.agreement ?? 0)) || score < 0;
  }

  /** Carries on from the prediction and leaves the map alone, until it is time for a new one. */
  private coast({ pose, interval }: Prediction, stampNs: bigint, fit?: Fit): Outcome {
    this.sweepMotion = AT_REST;
    const cause = fit
      ? `only ${Math.round(100 * fit.agreement)} % of the points near the map agree with it`
      : 'too few points lie near a plane of the map';
    // A map of one scan that nothing matches is not worth waiting for.
    const expired = ++this.lostScans >= 3 && interval >= this.parameters.lost_timeout;
    if (expired) return this.startMap(pose, stampNs, interval, `new map: ${cause}`);
    return { state: 'lost', pose, interval, message: `${cause}; following the prediction` };
  }

  private startMap(pose: Pose, stampNs: bigint, interval: number, message: string): Outcome {
    this.map.clear(this.parameters.voxel_size);
    this.addToMap(pose, AT_REST);
    this.motion.restart(pose, stampNs);
    this.skewedSeed = this.sweep.duration > 0 ? this.sweep.save() : undefined;
    this.mapState = 'good';
    this.usual = undefined;
    this.lostScans = this.heldFor = 0;
    return { state: 'initializing', pose, interval, message };
  }

  private addToMap(pose: Pose, motion: SweepMotion): void {
    const { voxel_size, max_range } = this.parameters;
    const count = this.sweep.deskewAll((this.sweepMotion = motion));
    if (this.previousScan) {
      this.previousScan.replace(count, pose);
      this.map.clear(voxel_size);
    }
    this.map.add(count, pose, max_range);
  }

  private learnUsual({ score, agreement }: Fit): void {
    const usual = (this.usual ??= { score, agreement });
    usual.score += 0.3 * (score - usual.score);
    usual.agreement += 0.3 * (agreement - usual.agreement);
  }
}
