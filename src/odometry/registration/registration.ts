import { dotMotions, motionOfStep, motionOfTwist, shiftAt } from '../../geometry/motion.js';
import { addTwists, between, compose, type Pose } from '../../geometry/pose.js';
import { minimizeCost } from '../../solver/closedForm/minimizeCost.js';
import type { Degree } from '../../solver/solution.js';
import type { Fit, Quality } from './fit.js';
import type { Kernel } from '../kernel/kernel.js';
import { steadyMotion, type Prediction } from '../motion/motionModel.js';
import type { OdometryParameters } from '../parameters.js';
import { RegistrationCost } from './registrationCost.js';
import { scalesOf } from '../scales.js';
import { AT_REST, type Sweep, type SweepMotion } from '../scan/sweep.js';
import type { Target } from '../target.js';
import { findWeakDirections, leverArm, type WeakDirection } from './weakDirections.js';

export interface Effort {
  /** Tukey's first cut-off, as a multiple of the last. It narrows from solve to solve. */
  widening: number;
  points: number;
  solves: number;
  /** Done when a step shifts the points by less than this share of the residual. */
  tolerance: number;
}

const MIN_MATCHES = 12;
/** While the cut-off is wide, this many points find the way as well as all. */
const COARSE_POINTS = 1000;
/** Matches share the map's errors, so they count for this much less against a prior. */
const CORRELATION = 20;
const AXES = [0, 1, 2, 3, 4, 5].map((k) => [0, 1, 2, 3, 4, 5].map((i) => Number(i === k)));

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

  /** Tukey's last cut-off, in metres. */
  get cutoff(): number {
    return scalesOf(this.parameters.voxel_size).cutoff;
  }

  /** Undefined when too few points find a plane. */
  refine(target: Target, start: Pose, prediction: Prediction, effort: Effort): Fit | undefined {
    const { kernel, sweep, cost } = this;
    let widening = effort.widening;
    let pose = start;
    let motion = prediction.deskew ? steadyMotion(prediction, pose) : AT_REST;

    for (let solves = 1; ; solves++) {
      const points = widening > 2 ? Math.min(effort.points, COARSE_POINTS) : effort.points;
      const count = sweep.deskewSample(motion, points);
      target.match(count, pose, widening * this.cutoff);
      const matches = kernel.wasm.matchCount.value;
      if (matches < MIN_MATCHES) return undefined;

      kernel.wasm.accumulate(prediction.deskew, motion.interval);
      cost.load(this.gram);
      const residual = cost.residual;
      const information = cost.information();
      const weak = findWeakDirections(kernel, information, count, prediction.holding);
      const doubt = (CORRELATION * widening ** 2 * count) / sweep.sampleCount;
      if (prediction.deskew) this.restrainVelocity(motion, prediction, weak, doubt);
      const step = this.solve(between(pose, prediction.held), weak);

      pose = compose(pose, step);
      if (prediction.deskew) {
        const velocity = addTwists(motion.velocity, cost.velocityChange(step));
        motion = { ...steadyMotion(prediction, pose), velocity };
      }
      const arm = leverArm(information);
      const shift = shiftAt(arm, step);
      const settled = widening === 1 && shift < effort.tolerance * Math.max(residual, 0.005);
      if (settled || solves >= effort.solves) {
        const correction = shiftAt(arm, between(start, pose));
        const found = { pose, motion, matches, residual, correction, arm, weak };
        return { ...found, ...this.quality(count), ...this.uncertainty() };
      }
      // The cut-off halves, unless the pose is still on its way.
      widening = Math.max(1, Math.min(widening, Math.max(widening / 2, (2 * shift) / this.cutoff)));
    }
  }

  /** The score of the `count` deskewed points at a pose, with no solve. */
  scoreAt(target: Target, count: number, pose: Pose, widening: number): number {
    target.match(count, pose, widening * this.cutoff);
    return this.quality(count).score;
  }

  /** The velocity at mid-sweep is expected near the mean velocity since the last pose. */
  private restrainVelocity(
    motion: SweepMotion,
    { agility }: Prediction,
    weak: WeakDirection[],
    doubt: number,
  ): void {
    const { cost } = this;
    const velocity = motionOfTwist(motion.velocity);
    const toMean = motionOfTwist(motion.meanVelocity).map((mean, k) => mean - velocity[k]);
    for (const { gauge } of weak) {
      cost.holdVelocity(gauge, dotMotions(gauge, toMean), cost.totalWeight);
    }
    for (let k = 0; k < 6; k++) {
      cost.holdVelocity(
        AXES[k],
        toMean[k],
        doubt / (k < 3 ? agility.linear : agility.angular) ** 2,
      );
    }
    cost.eliminateVelocity();
  }

  /** The best step. Along weak directions it is `toHeld`, the step back to the prediction. */
  private solve(toHeld: Pose, weak: WeakDirection[]): Pose {
    const { cost } = this;
    const stiffness = cost.totalWeight;
    const held = motionOfStep(toHeld);
    for (const { gauge } of weak) cost.holdStep(gauge, dotMotions(gauge, held), stiffness);
    cost.damp(stiffness * (weak.length ? 1e-3 : 1e-6));
    return minimizeCost(cost.forSolver(), { degree: this.parameters.solver_degree as Degree }).pose;
  }

  /** The score is the geometric mean of the eigenvalues of Σ trust·n·nᵀ, each with a floor. */
  private quality(count: number): Quality {
    const { wasm } = this.kernel;
    wasm.sumNormals();
    const sums = this.normalSpread;
    const floor = 0.02 * count;
    const [xx, yy, zz] = [sums[0] + floor, sums[1] + floor, sums[2] + floor];
    const [xy, yz, zx] = [sums[4], sums[5], sums[6]];
    const determinant =
      xx * yy * zz + 2 * xy * yz * zx - xx * yz ** 2 - yy * zx ** 2 - zz * xy ** 2;
    const matches = wasm.matchCount.value;
    return {
      score: Math.cbrt(determinant) / count,
      coverage: matches / count,
      agreement: matches / wasm.candidateCount.value,
    };
  }

  /** Spends the matches: their weights are replaced. */
  private uncertainty(): Pick<Fit, 'information' | 'scatter'> {
    const information = this.cost.information();
    this.kernel.wasm.weighByPull();
    this.kernel.wasm.accumulate(false, 1);
    this.cost.load(this.gram);
    return { information, scatter: this.cost.information() };
  }
}
