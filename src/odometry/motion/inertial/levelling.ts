import { compose, transformPoint, type Pose } from '../../../geometry/pose.js';
import { multiply, RADIANS_PER_DEGREE, rotate, rotationExp } from '../../../geometry/rotation.js';
import { cross, dot, mix, norm, scale, subtract, type Vector3 } from '../../../geometry/vector.js';
import { GravityWatch, VAGUE } from './gravityWatch.js';

/** Which way an IMU says is up, in the map's frame. */
export interface Vertical {
  up: Vector3;
  /** The standard deviation of that, in radians. */
  deviation: number;
  /** Whether the scans have turned about this axis as the gyro did. No wrong mounting does that. */
  confirmed: boolean;
}

/** A robot that seems to lean further than this more likely has its IMU mounted wrongly. */
const PLAUSIBLE_LEAN = 50 * RADIANS_PER_DEGREE;
/** The odom frame is righted over this many seconds, and no faster than this, in rad/s. */
const RIGHTING = { seconds: 0.7, rate: 6 * RADIANS_PER_DEGREE };
/** After a gap in the scans, no more than this many seconds' worth is made up at once. */
const LONGEST_STEP = 0.1;
/** An estimate that is surer than this, in radians, is followed ever more closely. */
const SETTLED = 0.7 * RADIANS_PER_DEGREE;
/** Just after the start, a lean of this angle and this many deviations is mended at once. */
const JUMP = { seconds: 2, times: 2, lean: 2 * RADIANS_PER_DEGREE, deviations: 2 };
/**
 * The frame turns about a point that trails the sensor by at most `leash` metres, so that the path
 * behind bends least. The sensor itself is shifted by at most `speed`, in m/s.
 */
const PIVOT = { leash: 10, speed: 0.05 };

/** What a result says when the frame has jumped: it is no step of tracking. */
export const LEVELLED = { state: 'initializing', message: 'the odom frame was levelled' } as const;

const Z: Vector3 = [0, 0, 1];

/** Keeps the z axis of the odom frame pointing up. */
export class Levelling {
  /** Whether the last call turned the frame at once, and not gradually. */
  jumped = false;
  /** Up in the map, as the robot's build suggests it or as the IMU first said. */
  private assumed?: Vector3;
  private knowsBase = false;
  private followsImu = false;
  private readonly watch = new GravityWatch();
  private seconds = 0;
  private jumps = 0;
  /** In the map. */
  private pivot: Vector3 = [0, 0, 0];

  /** The frame at the first scan, given up in the sensor's frame by the IMU and by the base. */
  start(odomFromMap: Pose, byImu?: Vector3, byBase?: Vector3): Pose {
    this.knowsBase = byBase !== undefined;
    // A base stands about upright, but a LiDAR may hang any way.
    this.followsImu = byImu !== undefined && (!byBase || angle(byImu, byBase) < PLAUSIBLE_LEAN);
    const up = byImu && this.followsImu ? byImu : byBase;
    this.assumed = byBase ?? up ?? upOf(odomFromMap);
    if (!up) return odomFromMap;
    return { rotation: levelled(odomFromMap, up), translation: odomFromMap.translation };
  }

  /**
   * The frame after a later scan. `vertical` is unknown while the IMU is set aside; with `mistaken`,
   * what the IMU said so far is taken back.
   */
  follow(
    odomFromMap: Pose,
    mapFromSensor: Pose,
    interval: number,
    { vertical, byBase, mistaken }: { vertical?: Vertical; byBase?: Vector3; mistaken: boolean },
  ): Pose {
    const position = mapFromSensor.translation;
    const trail = norm(subtract(position, this.pivot));
    if (trail > PIVOT.leash) this.pivot = mix(position, this.pivot, PIVOT.leash / trail);
    this.seconds += interval;
    this.jumped = false;

    if (byBase && !this.knowsBase) {
      this.knowsBase = true;
      this.assumed = rotate(mapFromSensor.rotation, byBase);
      const isPlausible = angle(this.assumed, upOf(odomFromMap)) < PLAUSIBLE_LEAN;
      if (!this.followsImu || !isPlausible) return this.jump(odomFromMap, this.assumed, position);
    }
    if (mistaken && this.assumed && this.followsImu) {
      return this.right(odomFromMap, this.assumed, SETTLED, position, interval);
    }
    if (!vertical || !this.watch.isSteady(vertical, this.seconds)) return odomFromMap;

    const { up, deviation, confirmed } = vertical;
    const lean = angle(up, upOf(odomFromMap));
    if (lean > PLAUSIBLE_LEAN && !confirmed) return odomFromMap;
    this.followsImu = true;
    const early = this.seconds < JUMP.seconds && this.jumps < JUMP.times && deviation < VAGUE;
    if (
      lean > PLAUSIBLE_LEAN ||
      (early && lean > Math.max(JUMP.lean, JUMP.deviations * deviation))
    ) {
      return this.jump(odomFromMap, up, position);
    }
    return this.right(odomFromMap, up, deviation, position, interval);
  }

  private jump(odomFromMap: Pose, up: Vector3, position: Vector3): Pose {
    this.jumped = true;
    this.jumps++;
    const pivot = this.seconds < JUMP.seconds ? this.pivot : position;
    return turned(odomFromMap, up, angle(up, upOf(odomFromMap)), pivot);
  }

  /** A lean within the estimate's own uncertainty is left alone. */
  private right(
    odomFromMap: Pose,
    up: Vector3,
    deviation: number,
    position: Vector3,
    interval: number,
  ): Pose {
    const excess = angle(up, upOf(odomFromMap)) - deviation * Math.min(1, deviation / SETTLED);
    const rate = Math.min(excess / RIGHTING.seconds, RIGHTING.rate);
    if (!(rate > 0)) return odomFromMap;
    const speed = rate * norm(subtract(this.pivot, position));
    const pivot = mix(position, this.pivot, Math.min(1, PIVOT.speed / speed));
    return turned(odomFromMap, up, rate * Math.min(interval, LONGEST_STEP), pivot);
  }
}

/** The odom frame's z axis in the map. */
function upOf({ rotation }: Pose): Vector3 {
  return [rotation[6], rotation[7], rotation[8]];
}

function angle(a: Vector3, b: Vector3): number {
  return Math.atan2(norm(cross(a, b)), dot(a, b));
}

/** The same heading, with `up` along the z axis. */
function levelled({ rotation }: Pose, [x, y, z]: Vector3): Pose['rotation'] {
  const [roll, pitch] = [Math.atan2(y, z), Math.atan2(-x, Math.hypot(y, z))];
  const tilt = multiply(rotationExp([0, pitch, 0]), rotationExp([roll, 0, 0]));
  return multiply(rotationExp([0, 0, Math.atan2(rotation[3], rotation[0])]), tilt);
}

/** Turns the frame by `radians`, so that `up` nears its z axis. `pivot` and `up` are in the map. */
function turned(odomFromMap: Pose, up: Vector3, radians: number, pivot: Vector3): Pose {
  const axis = cross(rotate(odomFromMap.rotation, up), Z);
  const rotation = rotationExp(norm(axis) ? scale(axis, radians / norm(axis)) : [radians, 0, 0]);
  const centre = transformPoint(odomFromMap, pivot);
  const turn = { rotation, translation: subtract(centre, rotate(rotation, centre)) };
  return compose(turn, odomFromMap);
}
