// PnP as the paper poses it: minimise Σ w²·|X − Z·(x, y, 1)|², where X = R·p + t has depth Z.
import { transformPoint, type Pose } from '../../geometry/pose.js';
import { rotate } from '../../geometry/rotation.js';
import { dot, subtract, type Vector3, type Vector3Like } from '../../geometry/vector.js';
import { COST_SIZE, TRANSLATION_INDEX } from '../closedForm/kernel.js';
import { criticalPoses, minimizeCostWhere } from '../closedForm/minimizeCost.js';
import type { Observation } from './pnpProblem.js';
import type { SolverOptions, UndeterminedDirection } from '../solution.js';
import { undeterminedDirections } from '../undetermined.js';

type Method = Pick<SolverOptions, 'degree' | 'polish'>;

const RANGE_ROUNDS = 3;

/** The cost of some observations. Its poses are cameraFromWorld; inside, the points are centred. */
export class PnPCost {
  private readonly centre: Vector3;
  private readonly matrix: Float64Array;

  constructor(readonly observations: readonly Observation[]) {
    this.centre = centreOf(observations);
    this.matrix = costMatrix(observations, this.centre);
  }

  /**
   * The critical pose of least cost in front of the camera. The cost alone cannot tell front from
   * back: a planar scene has a mirror pose behind the camera that costs exactly the same.
   */
  minimumInFront(method: Method): Pose | undefined {
    const { length } = this.observations;
    const leastWith = (inFront: number) => {
      const accept = (pose: Pose) => this.countInFront(this.uncentred(pose)) >= inFront;
      const found = minimizeCostWhere(this.matrix, accept, method);
      return found && this.uncentred(found.pose);
    };
    const most = leastWith((length >> 1) + 1);
    if (!most || this.countInFront(most) === length) return most;
    // One stray point behind the camera should not force a far worse pose on all the others.
    const all = leastWith(length);
    return all && this.at(all) <= this.at(most, 0) ? all : most;
  }

  /**
   * A start for the refinement. The cost weighs a point by its depth, so very far points can leave
   * near ones behind the camera; dividing each residual by its range brings those back.
   */
  withNearPointsInFront(minimum: Pose, method: Method): Pose {
    let pose = minimum;
    for (let round = 0; round < RANGE_ROUNDS; round++) {
      if (this.countInFront(pose) === this.observations.length) break;
      const levelled = this.observations.map((seen) => {
        const position = transformPoint(pose, seen.point);
        return { ...seen, factor: seen.factor / dot(position, position) };
      });
      if (!levelled.every(({ factor }) => factor < Infinity)) break;
      const next = new PnPCost(levelled).minimumInFront(method);
      if (!next || this.countInFront(next) < this.countInFront(pose)) break;
      pose = next;
    }
    return pose;
  }

  criticalPoses(method: Method): Pose[] {
    return criticalPoses(this.matrix, method).map(({ pose }) => this.uncentred(pose));
  }

  /** Summed from the residuals, so that it is exact near zero. Rays start at `leastDepth`. */
  at(pose: Pose, leastDepth = -Infinity): number {
    let sum = 0;
    for (const { point, x, y, factor } of this.observations) {
      const seen = transformPoint(pose, point);
      const depth = Math.max(seen[2], leastDepth);
      const residual = subtract(seen, [depth * x, depth * y, depth]);
      sum += factor * dot(residual, residual);
    }
    return sum;
  }

  countInFront(pose: Pose): number {
    let count = 0;
    for (const { point } of this.observations) if (depthOf(pose, point) > 0) count++;
    return count;
  }

  undeterminedAt(pose: Pose): UndeterminedDirection[] {
    const translation = transformPoint(pose, this.centre);
    return undeterminedDirections(this.matrix, { rotation: pose.rotation, translation });
  }

  private uncentred({ rotation, translation }: Pose): Pose {
    return { rotation, translation: subtract(translation, rotate(rotation, this.centre)) };
  }
}

/** Where the matrix holds the four numbers that make each of X, Y, Z: a row of R, and one of t. */
const PLACES = [0, 1, 2].map((k) => [3 * k, 3 * k + 1, 3 * k + 2, TRANSLATION_INDEX + k]);

/**
 * A residual is (X − x·Z)² + (Y − y·Z)², and X, Y, Z are each linear in h = (point, 1). So every
 * block of the matrix is a sum of h·hᵀ, weighted by 1, −x, −y or x² + y².
 */
function costMatrix(observations: readonly Observation[], centre: Vector3): Float64Array {
  const matrix = new Float64Array(COST_SIZE * COST_SIZE);
  const [X, Y, Z] = PLACES;
  const set = (row: number, column: number, value: number) => {
    matrix[row * COST_SIZE + column] = matrix[column * COST_SIZE + row] = value;
  };
  for (let i = 0; i < 4; i++) {
    for (let j = i; j < 4; j++) {
      let plain = 0,
        byX = 0,
        byY = 0,
        bySquare = 0;
      for (const { point, x, y, factor } of observations) {
        const product =
          factor * (i < 3 ? point[i] - centre[i] : 1) * (j < 3 ? point[j] - centre[j] : 1);
        plain += product;
        byX -= product * x;
        byY -= product * y;
        bySquare += product * (x * x + y * y);
      }
      set(X[i], X[j], plain);
      set(Y[i], Y[j], plain);
      set(Z[i], Z[j], bySquare);
      set(X[i], Z[j], byX);
      set(X[j], Z[i], byX);
      set(Y[i], Z[j], byY);
      set(Y[j], Z[i], byY);
    }
  }
  return matrix;
}

function depthOf({ rotation: r, translation }: Pose, point: Vector3Like): number {
  return r[6] * point[0] + r[7] * point[1] + r[8] * point[2] + translation[2];
}

/** The weighted mean of the points. */
export function centreOf(observations: readonly Observation[]): Vector3 {
  const sum: Vector3 = [0, 0, 0];
  let total = 0;
  for (const { point, factor } of observations) {
    for (let k = 0; k < 3; k++) sum[k] += factor * point[k];
    total += factor;
  }
  return [sum[0] / total, sum[1] / total, sum[2] / total];
}
