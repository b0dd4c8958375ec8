import { between, compose, poseLog, type Pose, type Twist } from '../geometry/pose.js';
import { rotationLog } from '../geometry/rotation.js';
import { add, norm } from '../geometry/vector.js';
import { minimizeCost } from '../solver/minimizeCost.js';
import type { Degree } from '../solver/solution.js';
import type { Kernel } from './kernel.js';
import type { Prediction } from './motionModel.js';
import type { OdometryParameters } from './parameters.js';
import { RegistrationCost, type Motion } from './registrationCost.js';
import { AT_REST, type Sweep, type SweepMotion } from './sweep.js';
import type { Target } from './target.js';
import { T } from './tuning.js';
import { findWeakDirections, leverArm, type WeakDirection } from './weakDirections.js';

/** A pose, and how well the scan agrees with the target there. */
export interface Fit {
  pose: Pose;
  motion: SweepMotion;
  /** The share of the points that lie on planes, judged by the direction with the fewest. */
  score: number;
  /** Of the points with a plane nearby, the share that lie on it. */
  agreement: number;
  matches: number;
  residual: number;
  /** 6×6, over a small step in the sensor's frame, scaled by the residuals found. */
  information: number[];
  weak: WeakDirection[];
}

export interface Effort {
  /** Tukey's first cut-off, in metres. It narrows from solve to solve. */
  width: number;
  points?: number;
  solves?: number;
}

const MIN_MATCHES = 12;
const AXES: Motion[] = [0, 1, 2, 3, 4, 5].map((k) => [0, 1, 2, 3, 4, 5].map((i) => +(i === k)));

const flatten = ({ linear, angular }: Twist): Motion => [...linear, ...angular];
const dot6 = (a: Motion, b: Motion): number => a.reduce((sum, value, k) => sum + value * b[k], 0);

/** Registers the current sweep: deskew, match, weight, solve in closed form, and again. */
export class Registration {
  private readonly cost = new RegistrationCost();
  private readonly gram: Float32Array;
  private readonly normalSpread: Float32Array;

  constructor(
    private readonly kernel: Kernel,
    private readonly sweep: Sweep,
    private readonly parameters: OdometryParameters,
  ) {
    this.gram = kernel.floats('gram', 400);
    this.normalSpread = kernel.floats('normalSpread', 8);
  }

  /** Undefined when too few points find a plane. */
  refine(target: Target, start: Pose, prediction: Prediction, effort: Effort): Fit | undefined {
    const { wasm } = this.kernel;
    const finalWidth = T.final * this.parameters.voxel_size;
    const deskewing = this.sweep.duration > 0 && prediction.deskew;
    let width = Math.max(effort.width, finalWidth);
    let pose = start;
    let motion = deskewing ? steadyMotion(prediction, pose) : AT_REST;

    for (let solves = 1; ; solves++) {
      const points = effort.points ?? (width > finalWidth * 2 ? T.coarsePts : Infinity);
      const count = this.sweep.deskewSample(motion, points);
      target.match(count, pose, width);
      const matches = wasm.matchCount.value;
      if (matches < MIN_MATCHES) return undefined;

      wasm.accumulate(deskewing ? 5 : 4, 1 / motion.interval);
      this.cost.load(this.gram);
      const { current, totalWeight } = this.cost;
      const information = this.cost.information();
      const weak = findWeakDirections(this.kernel, information, T.resist * count);
      if (deskewing)
        this.restrainVelocity(
          motion,
          prediction,
          weak,
          ((width / finalWidth) ** 2 * count) / this.sweep.sampleCount,
        );
      const step = this.solve(between(pose, prediction.held), weak);

      pose = compose(pose, step);
      if (deskewing) {
        const change = this.cost.velocityChange(step);
        const linear = add(motion.velocity.linear, change.linear);
        const angular = add(motion.velocity.angular, change.angular);
        motion = { ...steadyMotion(prediction, pose), velocity: { linear, angular } };
      }
      const shift =
        norm(step.translation) + leverArm(information) * norm(rotationLog(step.rotation));
      if (T.debug > 1) console.log('  w', width.toFixed(2), count, matches, shift.toFixed(4));
      const settled = width === finalWidth && shift < T.tolT * (effort.points ? 5 : 1);
      if (settled || solves >= (effort.solves ?? T.maxIt)) {
        return {
          pose,
          motion,
          score: this.score(count),
          agreement: matches / wasm.candidateCount.value,
          matches,
          residual: Math.sqrt(current / totalWeight),
          information: this.cost
            .information()
            .map((value) => (value * matches) / Math.max(current, 1e-4 * matches)),
          weak,
        };
      }
      width = Math.max(finalWidth, Math.min(width, Math.max(width * T.shrink, 2 * shift)));
    }
  }

  /** The score of the `count` deskewed points at a pose, with no solve. */
  scoreAt(target: Target, count: number, pose: Pose, width: number): number {
    target.match(count, pose, width);
    return this.score(count);
  }

  /** The geometric mean of the eigenvalues of Σ trust·n·nᵀ: the ground alone scores little. */
  private score(count: number): number {
    this.kernel.wasm.sumNormals();
    const [xx, yy, zz] = [0, 1, 2].map((k) => this.normalSpread[k] / count + (T.eps ?? 0.02));
    const [xy, yz, zx] = [4, 5, 6].map((k) => this.normalSpread[k] / count);
    return Math.cbrt(xx * yy * zz + 2 * xy * yz * zx - xx * yz * yz - yy * zx * zx - zz * xy * xy);
  }

  /** The velocity at mid-sweep is expected near the mean velocity since the last pose. */
  private restrainVelocity(
    motion: SweepMotion,
    { agility }: Prediction,
    weak: WeakDirection[],
    doubt: number,
  ): void {
    const velocity = flatten(motion.velocity);
    const wanted = flatten(motion.meanVelocity).map((mean, k) => mean - velocity[k]);
    const stiff = this.cost.totalWeight;
    for (const [k, axis] of AXES.entries()) {
      const spread = k < 3 ? agility.linear : agility.angular;
      this.cost.holdVelocity(axis, wanted[k], (T.over * doubt) / spread ** 2);
    }
    for (const { gauge } of weak) this.cost.holdVelocity(gauge, dot6(gauge, wanted), stiff);
    this.cost.eliminateVelocity();
  }

  /** The best step. Along weak directions it is the step `toHeld`, that leads to the prediction. */
  private solve(toHeld: Pose, weak: WeakDirection[]): Pose {
    const stiff = this.cost.totalWeight;
    const wanted = [...toHeld.translation, ...rotationLog(toHeld.rotation)];
    for (const { gauge } of weak) this.cost.holdStep(gauge, dot6(gauge, wanted), stiff);
    this.cost.damp(stiff * (weak.length ? 1e-3 : 1e-6));
    T.solves++;
    const degree = this.parameters.solver_degree as Degree;
    return minimizeCost(this.cost.forSolver(), { degree }).pose;
  }
}

/** The constant velocity that leads from the last pose to `pose`. */
export function steadyMotion({ previous, interval }: Prediction, pose: Pose): SweepMotion {
  const velocity = poseLog(between(previous, pose), interval);
  return { velocity, meanVelocity: velocity, interval };
}
