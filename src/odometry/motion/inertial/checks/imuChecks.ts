// What an IMU's readings tell about the IMU itself, with no scan to compare them to.
import { add, norm, scale, subtract, type Vector3 } from '../../../../geometry/vector.js';
import type { ReadingLog, Sample } from '../../readingLog.js';
import type { SensorStatus } from '../../readings.js';
import type { Sensor } from '../../sensors.js';
import { integrate, nominalCalibration, sensorPose, STANDARD_GRAVITY } from '../strapdown.js';

/** The variance that a second of dead reckoning adds, in rad² and (m/s)². */
export interface NoiseDensity {
  angular: number;
  linear: number;
}

/** `forceUnit` is the m/s² in one unit of the accelerometer. */
export type Weight = { up: Vector3; forceUnit: number } | { fault: SensorStatus };

/** Even noise-free readings are given this noise, for all that the model leaves out. */
const LEAST_NOISE: NoiseDensity = { angular: 3e-4 ** 2, linear: 3e-3 ** 2 };
/** Noise is measured over the span and this many readings before it. */
const NOISE_READINGS = 8;
/** No gyro's or accelerometer's range ends below this, in rad/s and g. */
const LEAST_RANGE = { angular: 0.5, linear: 1.2 };
const PLATEAU_READINGS = 3;
/** Gravity is averaged over at most this many seconds before a scan. */
const GRAVITY_SPAN = 2;
/** The mean force stays within this factor of gravity; over a brief span, a stride goes further. */
const GRAVITY_FACTOR = { lasting: 1.7, brief: Math.sqrt(STANDARD_GRAVITY) };
const BRIEF_SPAN = 0.5;

/**
 * From the readings' second differences. They hold the white noise, and also whatever the sensor
 * samples too slowly to follow, so a slow IMU on a rough ride is trusted less.
 */
export function noiseOf(
  log: ReadingLog,
  from: number,
  to: number,
  forceUnit: number,
): NoiseDensity {
  const samples = log.around(from - NOISE_READINGS * log.period, to);
  const density = (part: keyof NoiseDensity): number => {
    let sum = 0;
    for (let k = 2; k < samples.length; k++) {
      const [a, b, c] = [samples[k - 2][part], samples[k - 1][part], samples[k][part]];
      for (let axis = 0; axis < 3; axis++) sum += (a[axis] - 2 * b[axis] + c[axis]) ** 2;
    }
    // The second difference of white noise has six times its variance, on each of three axes.
    return (log.period * sum) / (18 * Math.max(1, samples.length - 2));
  };
  return {
    angular: LEAST_NOISE.angular + density('angular'),
    linear: LEAST_NOISE.linear + density('linear') * forceUnit ** 2,
  };
}

/** An axis at the end of its range repeats its largest value exactly, while the others go on. */
export function saturation(samples: Sample[], forceUnit: number): SensorStatus | undefined {
  const gyro = plateau(samples, 'angular', LEAST_RANGE.angular);
  if (gyro)
    return { state: 'saturated', message: `its gyro saturates at ${gyro.toFixed(2)} rad/s` };
  const perG = STANDARD_GRAVITY / forceUnit;
  const force = plateau(samples, 'linear', LEAST_RANGE.linear * perG) / perG;
  if (!force) return undefined;
  return { state: 'saturated', message: `its accelerometer saturates at ${force.toFixed(1)} g` };
}

/** Whether all six values stand still for half of the readings. A simulated IMU's may well. */
export function repeats(samples: Sample[]): boolean {
  let run = 1;
  return samples.slice(1).some(({ angular, linear }, k) => {
    const change = norm(subtract(angular, samples[k].angular));
    run = change + norm(subtract(linear, samples[k].linear)) === 0 ? run + 1 : 1;
    return run >= Math.max(2, samples.length / 2);
  });
}

function plateau(samples: Sample[], part: 'angular' | 'linear', least: number): number {
  let largest = least;
  for (const { [part]: v } of samples) {
    largest = Math.max(largest, Math.abs(v[0]), Math.abs(v[1]), Math.abs(v[2]));
  }
  for (let axis = 0; axis < 3; axis++) {
    const other = (axis + 1) % 3;
    for (let k = 1, run = 1; k < samples.length; k++) {
      const [before, now] = [samples[k - 1][part], samples[k][part]];
      if (Math.abs(now[axis]) !== largest || now[axis] !== before[axis]) run = 1;
      else if (now[other] !== before[other] && ++run >= PLATEAU_READINGS) return largest;
    }
  }
  return 0;
}

/**
 * Gravity's opposite at `time`, in the sensor's frame, and the accelerometer's unit. It is the
 * second difference of the path that the readings give with no gravity: the unknown velocity drops
 * out of that, and so do vibration and the IMU's swing about the LiDAR.
 */
export function weigh({ log, mounting }: Sensor, time: number, half: number): Weight {
  const to = time + Math.max(half, log.period);
  const from = Math.min(time, Math.max(time - GRAVITY_SPAN, log.oldest));
  const start = { ...mounting, velocity: [0, 0, 0] as Vector3, time };
  const calibration = nominalCalibration(mounting);
  const states = [from, (from + to) / 2, to].map((end) => integrate(start, end, log, calibration));
  const bend = ([a, b, c]: Vector3[]) =>
    scale(subtract(subtract(c, b), subtract(b, a)), 4 / (to - from) ** 2);
  const force = bend(states.map(({ translation }) => translation));
  const swing = bend(
    states.map((state) => subtract(sensorPose(state, calibration).translation, state.translation)),
  );
  const upIn = (unit: number) => add(scale(force, unit), swing);
  // The swing alone can pass for gravity, but readings in m/s² hardly ever pass for g.
  const isInG = norm(upIn(STANDARD_GRAVITY)) < GRAVITY_FACTOR.brief * STANDARD_GRAVITY;
  const forceUnit = isInG ? STANDARD_GRAVITY : 1;
  const up = upIn(forceUnit);
  const factor = GRAVITY_FACTOR[to - from < BRIEF_SPAN ? 'brief' : 'lasting'];
  if (Math.abs(Math.log(norm(up) / STANDARD_GRAVITY)) < Math.log(factor)) return { up, forceUnit };
  const read = norm(log.at(time).linear).toFixed(1);
  const message = `its accelerometer reads ${read}, which is gravity neither in m/s² nor in g`;
  return { fault: { state: 'inconsistent', message } };
}

/** Which way is up at the first scan, by the accelerometer alone, in the sensor's frame. */
export function firstUp(imu: Sensor, time: number, half: number): Vector3 | undefined {
  const { oldest, newest, period } = imu.log;
  // A recording's first reading often comes a little after its first sweep began.
  const near = Math.max(oldest, Math.min(newest, time));
  if (!(Math.abs(near - time) <= half + period)) return undefined;
  const weight = weigh(imu, near, half);
  return 'up' in weight ? weight.up : undefined;
}
