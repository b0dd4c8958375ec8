import type { Pose } from '../../../geometry/pose.js';
import {
  multiply,
  RADIANS_PER_DEGREE,
  rotate,
  rotationLog,
  transpose,
} from '../../../geometry/rotation.js';
import { norm, scale, subtract, type Vector3 } from '../../../geometry/vector.js';
import type { ReadingLog } from '../readingLog.js';
import {
  bestRotation,
  meanOf,
  mismatch,
  rootMeanSquare,
  turned,
  type Pair,
} from './bestRotation.js';
import type { Calibration } from './strapdown.js';

/** What the recent motion says of the IMU's mounting and clock. */
export type Finding =
  | { kind: 'aligned' | 'unknown' }
  | { kind: 'offset'; seconds: number }
  | { kind: 'turned' | 'scaled'; message: string };

/** Seconds of poses that the gyro and the accelerometer are compared with. */
const WINDOW = { gyro: 3, accelerometer: 8 };
export const ALIGNMENT_MEMORY = WINDOW.accelerometer + 2;
const LEAST_STEPS = 3;
/** Over a longer step, in seconds, a turn is no longer the integral of the rates. */
const LONGEST_STEP = 0.6;
/** Smaller mismatches, in rad/s and m/s², may be the scans' own noise. */
const NOISE = { gyro: 0.04, accelerometer: 0.1 };
/** A gyro that misses the turns by less than this share of them is left to the filter. */
const TOLERATED_SHARE = 0.1;
const LARGEST_GYRO_BIAS = 0.15;
/** An explanation must leave at most this share of the mismatch. */
const EXPLAINED = 0.45;
/** The filter finds smaller errors of the mounting itself, in radians. */
const LEAST_TURN = 10 * RADIANS_PER_DEGREE;
const OFFSETS = { most: 0.5, step: 0.005 };
/** Accelerations are second differences of positions this many seconds apart. */
const BASELINE = 0.35;

interface Visit {
  time: number;
  pose: Pose;
}

/** Compares the readings with the registered poses, apart from the filter and all that it learnt. */
export class Alignment {
  /** Consecutive poses that their scans fixed in all directions. Times are the scans' own. */
  private visits: Visit[] = [];

  constructor(private readonly log: ReadingLog) {}

  add(time: number, pose: Pose): void {
    if (time - (this.visits.at(-1)?.time ?? time) > LONGEST_STEP) this.clear();
    this.visits.push({ time, pose });
    while (this.visits[0].time < time - WINDOW.accelerometer) this.visits.shift();
  }

  clear(): void {
    this.visits = [];
  }

  examine(calibration: Calibration): Finding {
    if (this.visits.length <= LEAST_STEPS) return { kind: 'unknown' };
    const gyro = this.examineGyro(calibration);
    if (gyro.kind !== 'aligned' && gyro.kind !== 'unknown') return gyro;
    // Turns about one axis say nothing of a mounting that is turned about that axis.
    const accelerometer = this.examineAccelerometer(calibration);
    return accelerometer.kind === 'unknown' ? gyro : accelerometer;
  }

  private examineGyro({ sensorFromImu, timeOffset }: Calibration): Finding {
    const newest = this.visits[this.visits.length - 1].time;
    const visits = this.visits.filter(({ time }) => time >= newest - WINDOW.gyro);
    const rates = visits.slice(1).map(({ time, pose }, k) => {
      const turn = rotationLog(multiply(transpose(visits[k].pose.rotation), pose.rotation));
      return scale(turn, 1 / (time - visits[k].time));
    });
    const pairsAt = (offset: number): Pair[] =>
      rates.map((scans, k) => {
        const { angular } = this.log.mean(visits[k].time + offset, visits[k + 1].time + offset);
        return { imu: rotate(sensorFromImu.rotation, angular), scans };
      });
    const missOf = (pairs: Pair[]) => mismatch(pairs, LARGEST_GYRO_BIAS);
    const pairs = pairsAt(timeOffset);
    const [miss, size] = [missOf(pairs), rootMeanSquare(rates)];
    if (miss < Math.max(NOISE.gyro, TOLERATED_SHARE * size)) {
      return { kind: turnsAboutTwoAxes(rates) ? 'aligned' : 'unknown' };
    }

    const rotation = bestRotation(pairs);
    const turn = rotationLog(rotation);
    const factor = rootMeanSquare(pairs.map(({ imu }) => imu)) / size;
    const unscaled = pairs.map(({ imu, scans }) => ({ imu: scale(imu, 1 / factor), scans }));
    const offset = leastOf((seconds) => missOf(pairsAt(seconds)));
    const explanations: [number, Finding][] = [
      [EXPLAINED * Math.min(miss, size), { kind: 'unknown' }],
      [missOf(pairsAt(offset)), { kind: 'offset', seconds: offset }],
    ];
    if (norm(turn) > LEAST_TURN)
      explanations.push([missOf(turned(pairs, rotation)), turnedBy(turn)]);
    if (Math.abs(Math.log(factor)) > 2 * TOLERATED_SHARE) {
      const message = `its gyro reads ${factor.toFixed(1)} times the turns of the scans; it must be in rad/s`;
      explanations.push([missOf(unscaled), { kind: 'scaled', message }]);
    }
    return explanations.reduce((best, next) => (next[0] < best[0] ? next : best))[1];
  }

  /** Gravity and the bias hardly change in the frame of a robot that only yaws, so means are dropped. */
  private examineAccelerometer(calibration: Calibration): Finding {
    const { visits, log } = this;
    const { sensorFromImu, timeOffset, forceUnit, gravity } = calibration;
    const span = visits[visits.length - 1].time - visits[0].time;
    if (span < WINDOW.accelerometer / 4) return { kind: 'unknown' };
    const apart = Math.ceil((BASELINE * (visits.length - 1)) / span);
    const raw: Pair[] = [];
    for (let k = apart; k + apart < visits.length; k++) {
      const [a, b, c] = [visits[k - apart], visits[k], visits[k + apart]];
      const [from, to] = [(a.time + b.time) / 2, (b.time + c.time) / 2];
      const change = subtract(velocityBetween(b, c), velocityBetween(a, b));
      const force = subtract(scale(change, 1 / (to - from)), gravity);
      const read = log.mean(from + timeOffset, to + timeOffset).linear;
      raw.push({
        imu: rotate(sensorFromImu.rotation, scale(read, forceUnit)),
        scans: rotate(transpose(b.pose.rotation), force),
      });
    }
    if (raw.length < LEAST_STEPS) return { kind: 'unknown' };
    const means = { imu: meanOf(raw.map((p) => p.imu)), scans: meanOf(raw.map((p) => p.scans)) };
    const pairs = raw.map(({ imu, scans }) => ({
      imu: subtract(imu, means.imu),
      scans: subtract(scans, means.scans),
    }));
    const [miss, size] = [mismatch(pairs, 0), rootMeanSquare(pairs.map(({ scans }) => scans))];
    if (size < NOISE.accelerometer) return { kind: 'unknown' };
    if (miss < EXPLAINED * size) return { kind: 'aligned' };
    const rotation = bestRotation(pairs);
    const explained = mismatch(turned(pairs, rotation), 0) < EXPLAINED * Math.min(miss, size);
    return explained ? turnedBy(rotationLog(rotation)) : { kind: 'unknown' };
  }
}

function velocityBetween(a: Visit, b: Visit): Vector3 {
  return scale(subtract(b.pose.translation, a.pose.translation), 1 / (b.time - a.time));
}

function turnsAboutTwoAxes(rates: Vector3[]): boolean {
  const strong = (axis: number) =>
    rootMeanSquare(rates.map((rate) => [rate[axis], 0, 0])) > 5 * NOISE.gyro;
  return [0, 1, 2].filter(strong).length > 1;
}

function leastOf(missAt: (offset: number) => number): number {
  let best = { offset: 0, miss: Infinity };
  for (let offset = -OFFSETS.most; offset <= OFFSETS.most; offset += OFFSETS.step) {
    const miss = missAt(offset);
    if (miss < best.miss) best = { offset, miss };
  }
  return best.offset;
}

function turnedBy(turn: Vector3): Finding {
  const degrees = Math.round(norm(turn) / RADIANS_PER_DEGREE);
  const axis = turn
    .map((part) => (Math.round((10 * part) / norm(turn)) / 10).toFixed(1))
    .join(', ');
  const message = `its mounting is wrong: the readings fit the scans when turned by ${degrees}° about (${axis}) in the LiDAR's frame`;
  return { kind: 'turned', message };
}
