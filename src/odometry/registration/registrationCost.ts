import type { Vector6 } from '../../geometry/vector6.js';
import type { Pose, Twist } from '../../geometry/pose.js';
import { CONSTANT_INDEX, COST_SIZE } from '../../solver/closedForm/kernel.js';
import { UNKNOWNS } from '../kernel/matches.js';

const { size: SIZE, one: ONE } = UNKNOWNS;
const { rotation: ROTATION, translation: TRANSLATION, velocity: VELOCITY } = UNKNOWNS;
/** The solver's order: (r, 1, t). */
const SOLVER_ORDER = [...ROTATION, ONE, ...TRANSLATION];
const rotationEntry = (row: number, column: number) => ROTATION[3 * (row % 3) + (column % 3)];
/** A small rotation about axis k puts +ω_k at PLUS[k] of R − I, and −ω_k at MINUS[k]. */
const PLUS = [0, 1, 2].map((k) => rotationEntry(k + 2, k + 1));
const MINUS = [0, 1, 2].map((k) => rotationEntry(k + 1, k + 2));
/** For each velocity, the rows that are left when it is eliminated. */
const REMAINING = VELOCITY.map((_, k) => [...SOLVER_ORDER, ...VELOCITY.slice(k + 1)]);

/**
 * The cost of one solve: a quadratic form in the step of the pose and in the change of the
 * velocity within the sweep. The velocity enters linearly, so it is eliminated exactly, as the
 * solver eliminates the translation, and the closed form solves for all twelve at once.
 */
export class RegistrationCost {
  private readonly matrix = new Float64Array(SIZE * SIZE);
  private readonly row = new Float64Array(SIZE);
  private readonly solverMatrix = new Float64Array(COST_SIZE * COST_SIZE);

  /** Starts from the matches' sums, of which only the upper triangle is given. */
  load(sums: Float32Array): this {
    for (let i = 0; i < SIZE; i++) {
      for (let j = i; j < SIZE; j++) {
        this.matrix[i * SIZE + j] = this.matrix[j * SIZE + i] = sums[i * SIZE + j];
      }
    }
    return this;
  }

  /** The matches' summed weight: the normals have unit length. */
  get totalWeight(): number {
    return TRANSLATION.reduce((sum, index) => sum + this.at(index, index), 0);
  }

  /** The weighted root mean square of the distances, before any prior is added. */
  get residual(): number {
    return Math.sqrt(this.at(ONE, ONE) / this.totalWeight);
  }

  /** The 6×6 Gauss-Newton matrix of a small step of the pose. */
  information(): number[] {
    const along = (i: number, k: number): number =>
      k < 3 ? this.at(i, TRANSLATION[k]) : this.at(i, PLUS[k - 3]) - this.at(i, MINUS[k - 3]);
    const information: number[] = [];
    for (let i = 0; i < 6; i++) {
      for (let k = 0; k < 6; k++) {
        information.push(
          i < 3 ? along(TRANSLATION[i], k) : along(PLUS[i - 3], k) - along(MINUS[i - 3], k),
        );
      }
    }
    return information;
  }

  /** Adds weight·(direction·step − wanted)². */
  holdStep(direction: Vector6, wanted: number, weight: number): void {
    this.row.fill(0);
    for (let k = 0; k < 3; k++) {
      this.row[TRANSLATION[k]] = direction[k];
      this.row[PLUS[k]] = direction[k + 3] / 2;
      this.row[MINUS[k]] = -direction[k + 3] / 2;
    }
    this.row[ONE] = -wanted;
    this.addSquare(weight);
  }

  /** Adds weight·(direction·change − wanted)², for the change of velocity. */
  holdVelocity(direction: Vector6, wanted: number, weight: number): void {
    this.row.fill(0);
    for (let k = 0; k < 6; k++) this.row[VELOCITY[k]] = direction[k];
    this.row[ONE] = -wanted;
    this.addSquare(weight);
  }

  /** Adds weight·‖[R − I | t]‖², which tells the pose from a twin half a turn away. */
  damp(weight: number): void {
    for (const i of SOLVER_ORDER) if (i !== ONE) this.matrix[i * SIZE + i] += weight;
  }

  /** Gaussian elimination. Each pivot's row stays, for `velocityChange`. */
  eliminateVelocity(): void {
    const { matrix } = this;
    for (let k = 0; k < 6; k++) {
      const pivot = VELOCITY[k];
      for (const i of REMAINING[k]) {
        const factor = matrix[i * SIZE + pivot] / matrix[pivot * SIZE + pivot];
        for (let j = 0; j < SIZE; j++) matrix[i * SIZE + j] -= factor * matrix[pivot * SIZE + j];
      }
    }
  }

  /** The best change of velocity for a step, by back substitution. */
  velocityChange({ rotation, translation }: Pose): Twist {
    const unknowns = this.row.fill(0);
    ROTATION.forEach((index, k) => (unknowns[index] = rotation[k] - (k % 4 === 0 ? 1 : 0)));
    TRANSLATION.forEach((index, k) => (unknowns[index] = translation[k]));
    unknowns[ONE] = 1;
    for (let k = 5; k >= 0; k--) {
      const pivot = VELOCITY[k];
      let sum = 0;
      for (let j = 0; j < SIZE; j++) sum += this.at(pivot, j) * unknowns[j];
      unknowns[pivot] = -sum / this.at(pivot, pivot);
    }
    const [vx, vy, vz, wx, wy, wz] = VELOCITY.map((index) => unknowns[index]);
    return { linear: [vx, vy, vz], angular: [wx, wy, wz] };
  }

  /** The form over (r, 1, t): R − I takes the 1 from the three diagonal entries of R. */
  forSolver(): Float64Array {
    const form = this.solverMatrix;
    const [n, one] = [COST_SIZE, CONSTANT_INDEX];
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) form[i * n + j] = this.at(SOLVER_ORDER[i], SOLVER_ORDER[j]);
      form[i * n + one] -= form[i * n] + form[i * n + 4] + form[i * n + 8];
    }
    for (let j = 0; j < n; j++) form[one * n + j] -= form[j] + form[4 * n + j] + form[8 * n + j];
    return form;
  }

  private at(i: number, j: number): number {
    return this.matrix[i * SIZE + j];
  }

  private addSquare(weight: number): void {
    const { matrix, row } = this;
    for (let i = 0; i < SIZE; i++) {
      if (row[i] === 0) continue;
      for (let j = 0; j < SIZE; j++) matrix[i * SIZE + j] += weight * row[i] * row[j];
    }
  }
}
