import { compose, identityPose, invert, orthonormalize, poseLog } from '../geometry/pose.js';
import type { Pose, Twist } from '../geometry/pose.js';
import { multiply, rotate } from '../geometry/rotation.js';
import { add, cross, subtract } from '../geometry/vector.js';
import type { OdometryResult } from '../odometry/result.js';
import { upright } from './frames/planar.js';

type SensorMotion = Pick<
  OdometryResult,
  'stampNs' | 'pose' | 'twist' | 'poseCovariance' | 'twistCovariance'
>;

/** The same for the base: the pose is odomFromBase, and the twist is in the base's frame. */
export type BaseMotion = SensorMotion;

/**
 * Turns the sensor's motion, in the frame where its map began, into the base's motion in the odom
 * frame. One transform joins those two frames, so setting the pose leaves the map untouched.
 */
export class BaseTracker {
  private anchor?: Pose;
  private odomFromBase = identityPose();
  private last?: { stampNs: bigint; baseFromSensor: Pose };

  /** With `isLevel` the map's z axis points up, so the base starts with the tilt that it has. */
  constructor(private readonly isLevel = false) {}

  /** Undefined until the first pose in a map. */
  get odomFromMap(): Pose | undefined {
    return this.anchor;
  }

  /** A new map follows, whose first pose is to be this one; by default, the last. */
  restart(odomFromBase = this.odomFromBase): void {
    this.odomFromBase = odomFromBase;
    this.anchor = this.last = undefined;
  }

  /** Declares where the base was at the last pose, or will be at the first. */
  setPose(odomFromBase: Pose): void {
    const shift = compose(odomFromBase, invert(this.odomFromBase));
    this.anchor &&= orthonormalize(compose(shift, this.anchor));
    this.odomFromBase = odomFromBase;
  }

  update(sensor: SensorMotion, baseFromSensor: Pose): BaseMotion {
    const { stampNs } = sensor;
    this.anchor ??= orthonormalize(this.firstAnchor(sensor.pose, baseFromSensor));
    const odomFromSensor = compose(this.anchor, sensor.pose);
    const pose = compose(odomFromSensor, invert(baseFromSensor));
    const lever = subtract(odomFromSensor.translation, pose.translation);
    const twist = this.withoutJointMotion(moveTwist(baseFromSensor, sensor.twist), {
      stampNs,
      baseFromSensor,
    });
    this.odomFromBase = pose;
    this.last = { stampNs, baseFromSensor };
    return {
      stampNs,
      pose,
      twist,
      poseCovariance: moveCovariance(
        { rotation: this.anchor.rotation, translation: lever },
        sensor.poseCovariance,
      ),
      twistCovariance: moveCovariance(baseFromSensor, sensor.twistCovariance),
    };
  }

  private firstAnchor(mapFromSensor: Pose, baseFromSensor: Pose): Pose {
    const { odomFromBase } = this;
    if (!this.isLevel) return compose(compose(odomFromBase, baseFromSensor), invert(mapFromSensor));
    const mapFromBase = compose(mapFromSensor, invert(baseFromSensor));
    return compose(upright(odomFromBase), invert(upright(mapFromBase)));
  }

  /** A sensor on a moving joint sees that joint's motion on top of the base's. */
  private withoutJointMotion(twist: Twist, now: NonNullable<BaseTracker['last']>): Twist {
    if (!this.last || now.stampNs <= this.last.stampNs) return twist;
    const joint = poseLog(
      compose(now.baseFromSensor, invert(this.last.baseFromSensor)),
      Number(now.stampNs - this.last.stampNs) / 1e9,
    );
    return {
      linear: subtract(twist.linear, joint.linear),
      angular: subtract(twist.angular, joint.angular),
    };
  }
}

/** A rigid body's twist in frame a, given it in frame b: ω' = R·ω and v' = R·v + t × ω'. */
function moveTwist(aFromB: Pose, twist: Twist): Twist {
  const angular = rotate(aFromB.rotation, twist.angular);
  const linear = add(rotate(aFromB.rotation, twist.linear), cross(aFromB.translation, angular));
  return { linear, angular };
}

/** J·C·Jᵀ, where J = [R, [t]×·R; 0, R] is the matrix of `moveTwist`. */
export function moveCovariance({ rotation, translation: [x, y, z] }: Pose, covariance: number[]) {
  const coupling = multiply([0, -z, y, z, 0, -x, -y, x, 0], rotation);
  const jacobian = new Array<number>(36).fill(0);
  for (let k = 0; k < 9; k++) {
    const at = 6 * Math.floor(k / 3) + (k % 3);
    jacobian[at] = jacobian[at + 21] = rotation[k];
    jacobian[at + 3] = coupling[k];
  }
  const timesTransposed = (m: number[]) =>
    m.map((_, at) => {
      const [row, column] = [at - (at % 6), 6 * (at % 6)];
      let sum = 0;
      for (let k = 0; k < 6; k++) sum += jacobian[row + k] * m[column + k];
      return sum;
    });
  // J·(J·Cᵀ)ᵀ
  return timesTransposed(timesTransposed(covariance));
}
