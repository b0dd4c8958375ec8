import type { Matrix3 } from '../../../geometry/rotation.js';

/** Where each error starts in the filter's state. All but the last have three entries. */
export const ERROR = {
  // In the map's frame.
  position: 0,
  attitude: 3,
  velocity: 6,
  gravity: 9,
  // In the IMU's frame.
  gyroBias: 12,
  gyroScale: 15,
  accelerometerBias: 18,
  // In the sensor's frame.
  mountingTurn: 21,
  mountingShift: 24,
  timeOffset: 27,
} as const;
export const ERROR_SIZE = 28;

export type ErrorName = keyof typeof ERROR;

function endOf(name: ErrorName): number {
  return Math.min(ERROR[name] + 3, ERROR_SIZE);
}

/** The covariance P of an error-state Kalman filter. */
export class ErrorCovariance {
  constructor(private readonly matrix = new Float64Array(ERROR_SIZE * ERROR_SIZE)) {}

  copy(): ErrorCovariance {
    return new ErrorCovariance(this.matrix.slice());
  }

  /** Forgets all that is known of one error, but for its standard deviation. */
  reset(name: ErrorName, deviation: number): void {
    for (let i = ERROR[name]; i < endOf(name); i++) {
      for (let j = 0; j < ERROR_SIZE; j++) {
        this.matrix[i * ERROR_SIZE + j] = this.matrix[j * ERROR_SIZE + i] = 0;
      }
    }
    this.addNoise(name, deviation ** 2);
  }

  /** Multiplies one error's variances by `factor`, as far as they stay within `deviation`. */
  widen(name: ErrorName, factor: number, deviation: number): void {
    const { matrix } = this;
    for (let i = ERROR[name]; i < endOf(name); i++) {
      const room = deviation ** 2 / matrix[i * (ERROR_SIZE + 1)];
      const gain = Math.sqrt(Math.max(1, Math.min(factor, room)));
      for (let j = 0; j < ERROR_SIZE; j++) {
        matrix[i * ERROR_SIZE + j] *= gain;
        matrix[j * ERROR_SIZE + i] *= gain;
      }
    }
  }

  addNoise(name: ErrorName, variance: number): void {
    for (let i = ERROR[name]; i < endOf(name); i++) this.matrix[i * (ERROR_SIZE + 1)] += variance;
  }

  /** Adds variance·v·vᵀ to one error. */
  addNoiseAlong(name: ErrorName, v: number[], variance: number): void {
    for (let k = 0; k < 9; k++) {
      const [i, j] = [Math.floor(k / 3), k % 3];
      this.matrix[(ERROR[name] + i) * ERROR_SIZE + ERROR[name] + j] += variance * v[i] * v[j];
    }
  }

  /** One error takes on `gain` times another: P ← F·P·Fᵀ, where F is the identity plus that block. */
  couple(to: ErrorName, from: ErrorName, gain: Matrix3): void {
    this.addLines(ERROR[to], ERROR[from], gain, ERROR_SIZE, 1);
    this.addLines(ERROR[to], ERROR[from], gain, 1, ERROR_SIZE);
  }

  /** The variance of one error along a unit direction. */
  varianceAlong(name: ErrorName, direction: number[]): number {
    let sum = 0;
    for (let i = 0; i < direction.length; i++) {
      for (let j = 0; j < direction.length; j++) {
        const entry = this.matrix[(ERROR[name] + i) * ERROR_SIZE + ERROR[name] + j];
        sum += direction[i] * entry * direction[j];
      }
    }
    return sum;
  }

  /** The sum of one error's variances. */
  trace(name: ErrorName): number {
    let sum = 0;
    for (let i = ERROR[name]; i < endOf(name); i++) sum += this.matrix[i * (ERROR_SIZE + 1)];
    return sum;
  }

  /** P·row */
  private times(row: Float64Array): Float64Array {
    const product = new Float64Array(ERROR_SIZE);
    for (let j = 0; j < ERROR_SIZE; j++) {
      if (row[j] === 0) continue;
      for (let i = 0; i < ERROR_SIZE; i++) product[i] += this.matrix[j * ERROR_SIZE + i] * row[j];
    }
    return product;
  }

  /**
   * The Kalman update for the measurement row·error = `value`. It improves `error` in place, and
   * returns the squared innovation in units of its variance.
   */
  measure(row: Float64Array, value: number, variance: number, error: Float64Array): number {
    const spread = this.times(row);
    const total = variance + inner(row, spread);
    const innovation = value - inner(row, error);
    for (let i = 0; i < ERROR_SIZE; i++) {
      error[i] += (spread[i] * innovation) / total;
      for (let j = 0; j < ERROR_SIZE; j++) {
        this.matrix[i * ERROR_SIZE + j] -= (spread[i] * spread[j]) / total;
      }
    }
    return innovation ** 2 / total;
  }

  /** Adds a mix of three rows (or columns) to three others. */
  private addLines(to: number, from: number, gain: Matrix3, across: number, along: number): void {
    const { matrix } = this;
    for (let k = 0; k < 9; k++) {
      if (gain[k] === 0) continue;
      const [target, source] = [(to + Math.floor(k / 3)) * across, (from + (k % 3)) * across];
      for (let j = 0; j < ERROR_SIZE * along; j += along) {
        matrix[target + j] += gain[k] * matrix[source + j];
      }
    }
  }
}

function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
