import type { Pose } from '../../../../geometry/pose.js';
import {
  identityMatrix,
  multiply,
  RADIANS_PER_DEGREE,
  rotate,
  rotationLog,
  transpose,
  type Matrix3,
} from '../../../../geometry/rotation.js';
import {
  dot,
  norm,
  normalize,
  scale,
  subtract,
  type Vector3,
} from '../../../../geometry/vector.js';
import type { ReadingLog } from '../../readingLog.js';
import type { SensorStatus } from '../../readings.js';
import {
  bestRotation,
  meanOf,
  mismatch,
  rootMeanSquare,
  turned,
  type Pair,
} from './bestRotation.js';
import type { Calibration } from '../strapdown.js';

/** A wrong mounting or unit, and the matrix that would mend the readings. */
interface Flaw {
  status: SensorStatus;
  remedy: Matrix3;
}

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
/** Turning this fast, in rad/s, tells one axis from another. */
const CONFIRMING_RATE = 0.1;
const OFFSETS = { most: 0.5, step: 0.005 };
/** Accelerations are second differences of positions this many seconds apart. */
const BASELINE = 0.35;

interface Visit {
  time: number;
  pose: Pose;
}

/** Compares the readings with the registered poses, apart from the filter and all that it learnt. */
export class Alignment {
  flaw?: Flaw;
  /** Whether the scans have turned about the vertical as the gyro did. */
  confirmsVertical = false;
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

  /** Updates `flaw` and `confirmsVertical`. Returns a better time offset, if it finds one. */
  examine(calibration: Calibration): number | undefined {
    const visits = this.covered(calibration.timeOffset);
    if (visits.length <= LEAST_STEPS) return undefined;
    const { agrees, offset } = this.examineGyro(visits, calibration);
    // Turns about one axis say nothing of a mounting that is turned about that axis.
    if (agrees && norm(calibration.gravity)) this.examineAccelerometer(visits, calibration);
    return offset;
  }

  /** The latest visits that the readings cover without a hole. */
  private covered(offset: number): Visit[] {
    const visits = this.visits.filter(({ time }) => time + offset <= this.log.newest);
    const isHole = (visit: Visit, k: number) =>
      k > 0 && this.log.fault(visits[k - 1].time + offset, visit.time + offset);
    return visits.slice(Math.max(0, visits.findLastIndex(isHole)));
  }

  private examineGyro(
    all: Visit[],
    { sensorFromImu, timeOffset, gravity }: Calibration,
  ): {
    agrees: boolean;
    offset?: number;
  } {
    const newest = all[all.length - 1].time;
    const visits = all.filter(({ time }) => time >= newest - WINDOW.gyro);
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
      this.acquit(pairs, LARGEST_GYRO_BIAS, NOISE.gyro);
      const down = normalize(gravity);
      const about = rates.map((rate, k) => dot(rotate(visits[k].pose.rotation, rate), down));
      this.confirmsVertical ||= Math.hypot(...about) / Math.sqrt(about.length) > CONFIRMING_RATE;
      return { agrees: true };
    }

    const enough = EXPLAINED * Math.min(miss, size);
    const offset = leastOf((seconds) => missOf(pairsAt(seconds)));
    const flaws = [
      turnedBy(bestRotation(pairs)),
      scaledBy(rootMeanSquare(pairs.map(({ imu }) => imu)) / size),
    ];
    let best: { miss: number; flaw?: Flaw } = { miss: missOf(pairsAt(offset)) };
    for (const flaw of flaws) {
      const left = flaw ? missOf(turned(pairs, flaw.remedy)) : Infinity;
      if (left < best.miss) best = { miss: left, flaw };
    }
    if (best.miss > enough) return { agrees: false };
    this.flaw = best.flaw;
    return { agrees: false, offset: best.flaw ? undefined : offset };
  }

  /** A flaw stands until readings fit the scans far better without its remedy: at rest both do. */
  private acquit(pairs: Pair[], largestBias: number, noise: number): void {
    if (!this.flaw) return;
    const remedied = mismatch(turned(pairs, this.flaw.remedy), largestBias);
    if (EXPLAINED * remedied > Math.max(noise, mismatch(pairs, largestBias))) this.flaw = undefined;
  }

  /** Gravity and the bias hardly change in the frame of a robot that only yaws, so means are dropped. */
  private examineAccelerometer(visits: Visit[], calibration: Calibration): void {
    const { log } = this;
    const { sensorFromImu, timeOffset, forceUnit, gravity } = calibration;
    const span = visits[visits.length - 1].time - visits[0].time;
    if (span < WINDOW.accelerometer / 4) return;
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
    if (raw.length < LEAST_STEPS) return;
    const means = { imu: meanOf(raw.map((p) => p.imu)), scans: meanOf(raw.map((p) => p.scans)) };
    const pairs = raw.map(({ imu, scans }) => ({
      imu: subtract(imu, means.imu),
      scans: subtract(scans, means.scans),
    }));
    const [miss, size] = [mismatch(pairs, 0), rootMeanSquare(pairs.map(({ scans }) => scans))];
    if (size < NOISE.accelerometer) return;
    if (this.flaw?.status.state === 'misaligned') this.acquit(pairs, 0, NOISE.accelerometer);
    if (miss < EXPLAINED * size) return;
    const flaw = turnedBy(bestRotation(pairs));
    const left = flaw ? mismatch(turned(pairs, flaw.remedy), 0) : Infinity;
    if (left < EXPLAINED * Math.min(miss, size)) this.flaw = flaw;
  }
}

function velocityBetween(a: Visit, b: Visit): Vector3 {
  return scale(subtract(b.pose.translation, a.pose.translation), 1 / (b.time - a.time));
}

function leastOf(missAt: (offset: number) => number): number {
  let best = { offset: 0, miss: Infinity };
  for (let offset = -OFFSETS.most; offset <= OFFSETS.most; offset += OFFSETS.step) {
    const miss = missAt(offset);
    if (miss < best.miss) best = { offset, miss };
  }
  return best.offset;
}

function turnedBy(remedy: Matrix3): Flaw | undefined {
  const turn = rotationLog(remedy);
  if (norm(turn) < LEAST_TURN) return undefined;
  const degrees = Math.round(norm(turn) / RADIANS_PER_DEGREE);
  const axis = normalize(turn).map((part) => (Math.round(10 * part) / 10).toFixed(1));
  const message =
    `its mounting is wrong: the readings fit the scans when turned by ${degrees}° ` +
    `about (${axis.join(', ')}) in the LiDAR's frame`;
  return { status: { state: 'misaligned', message }, remedy };
}

function scaledBy(factor: number): Flaw | undefined {
  if (!(Math.abs(Math.log(factor)) > 2 * TOLERATED_SHARE)) return undefined;
  const message = `its gyro reads ${factor.toFixed(1)} times the turns of the scans; it must be in rad/s`;
  const remedy = identityMatrix().map((value) => value / factor);
  return { status: { state: 'inconsistent', message }, remedy };
}
