import { addOuter, diagonal6, type Matrix6 } from '../../geometry/matrix6.js';
import type { Pose } from '../../geometry/pose.js';
import { rotationLog } from '../../geometry/rotation.js';
import { norm } from '../../geometry/vector.js';
import { vectorOfStep } from '../../geometry/vector6.js';
import { isotropic, sumOf } from './uncertainty.js';

/** A random walk: metres and radians after one metre, one second and one radian. */
const PER_METRE = [0.04, 0.004];
const PER_SECOND = [0.005, 0.001];
const PER_RADIAN = [0.02, 0.01];
/** The weight of the newest correction in their mean square. */
const GAIN = 0.3;

/** How far a step of the odometry may be off: as any odometry is, and as this one lately was. */
export class Drift {
  private corrections = diagonal6([0, 0, 0, 0, 0, 0]);

  /** In the sensor's frame. */
  covarianceOf(step: Pose, seconds: number): Matrix6 {
    const [metres, radians] = [0, 1].map((k) =>
      Math.sqrt(
        PER_METRE[k] ** 2 * norm(step.translation) +
          PER_SECOND[k] ** 2 * seconds +
          PER_RADIAN[k] ** 2 * norm(rotationLog(step.rotation)),
      ),
    );
    return sumOf(isotropic(metres, radians), this.corrections);
  }

  /** `correction` leads from the pose that the odometry predicted to the one that the map gave. */
  learn(correction: Pose): void {
    this.corrections = this.corrections.map((value) => (1 - GAIN) * value);
    addOuter(this.corrections, vectorOfStep(correction), GAIN);
  }
}
