import type { Matrix6 } from '../../geometry/matrix6.js';
import type { Pose } from '../../geometry/pose.js';
import { dot, type Vector3 } from '../../geometry/vector.js';
import type { Vector6 } from '../../geometry/vector6.js';
import { CostAccumulator } from '../../solver/closedForm/costAccumulator.js';
import { CONSTANT_INDEX, COST_SIZE, TRANSLATION_INDEX } from '../../solver/closedForm/kernel.js';
import { minimizeCost } from '../../solver/closedForm/minimizeCost.js';
import type { PlaneMatcher } from './planeMatcher.js';

/** A small turn about axis k puts +ω at PLUS[k] of the rotation matrix, and −ω at MINUS[k]. */
const PLUS = [7, 2, 3];
const MINUS = [5, 6, 1];

/** The cost of a step of the sensor, in its own frame, as the closed form takes it. */
export class StepCost {
  private readonly planes = new CostAccumulator();
  private readonly holds: { row: number[]; weight: number }[] = [];

  /** Adds the squared distance from a point to the plane that `matcher` has just found for it. */
  addPlane(point: Vector3, { normal, distance }: PlaneMatcher, weight: number): void {
    if (weight > 0) this.planes.add(point, normal, dot(normal, point) - distance, weight);
  }

  /** Adds weight·(direction·step − wanted)². */
  hold(direction: Vector6, wanted: number, weight: number): void {
    const row = new Array<number>(COST_SIZE).fill(0);
    for (let k = 0; k < 3; k++) {
      row[TRANSLATION_INDEX + k] = direction[k];
      row[PLUS[k]] = direction[k + 3] / 2;
      row[MINUS[k]] = -direction[k + 3] / 2;
    }
    row[CONSTANT_INDEX] = -wanted;
    this.holds.push({ row, weight });
  }

  /** The planes' Gauss-Newton matrix for a small step. */
  information(): Matrix6 {
    const cost = this.planes.matrix();
    const along = (row: number, k: number) =>
      k < 3
        ? cost[row * COST_SIZE + TRANSLATION_INDEX + k]
        : cost[row * COST_SIZE + PLUS[k - 3]] - cost[row * COST_SIZE + MINUS[k - 3]];
    const information: Matrix6 = [];
    for (let i = 0; i < 6; i++) {
      for (let k = 0; k < 6; k++) {
        information.push(
          i < 3 ? along(TRANSLATION_INDEX + i, k) : along(PLUS[i - 3], k) - along(MINUS[i - 3], k),
        );
      }
    }
    return information;
  }

  /**
   * The best step. damping·(‖t‖² + arm²·‖R − I‖²) keeps what nothing else fixes, and tells the
   * step from a twin half a turn away.
   */
  solve(damping: number, arm: number): Pose {
    const cost = this.planes.matrix().slice();
    for (const { row, weight } of this.holds) {
      for (let i = 0; i < COST_SIZE; i++) {
        for (let j = 0; j < COST_SIZE; j++) cost[i * COST_SIZE + j] += weight * row[i] * row[j];
      }
    }
    const turning = damping * arm * arm;
    for (let i = 0; i < CONSTANT_INDEX; i++) cost[i * (COST_SIZE + 1)] += turning;
    for (let k = 0; k < 3; k++) {
      cost[4 * k * COST_SIZE + CONSTANT_INDEX] -= turning;
      cost[CONSTANT_INDEX * COST_SIZE + 4 * k] -= turning;
      cost[CONSTANT_INDEX * (COST_SIZE + 1)] += turning;
      cost[(TRANSLATION_INDEX + k) * (COST_SIZE + 1)] += damping;
    }
    return minimizeCost(cost).pose;
  }
}
