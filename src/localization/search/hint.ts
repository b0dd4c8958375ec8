import { compose, type Pose } from '../../geometry/pose.js';
import { angleBetween } from '../../geometry/rotation.js';

/** To face the wrong way counts as much as to be 6 m off. */
const METRES_PER_RADIAN = 2;

/** Where something was said to be: roughly, and with no height. */
export class Hint {
  constructor(
    readonly mapFromBody: Pose,
    private readonly odomFromBody: Pose,
    /** How far off it may be, in metres. */
    readonly radius: number,
  ) {}

  /** In metres, seen from above. */
  distanceTo(mapFromOdom: Pose): number {
    const [x, y] = compose(mapFromOdom, this.odomFromBody).translation;
    return Math.hypot(x - this.mapFromBody.translation[0], y - this.mapFromBody.translation[1]);
  }

  /** The distance and the turn together, in metres. */
  mismatchWith(mapFromOdom: Pose): number {
    const { rotation } = compose(mapFromOdom, this.odomFromBody);
    const turn = angleBetween(rotation, this.mapFromBody.rotation);
    return Math.hypot(this.distanceTo(mapFromOdom), METRES_PER_RADIAN * turn);
  }

  /** How far the sensor has come since, in metres. */
  travelTo({ translation }: Pose): number {
    return Math.hypot(...translation.map((part, k) => part - this.odomFromBody.translation[k]));
  }
}
