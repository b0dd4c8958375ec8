import type { Pose } from '../../../geometry/pose.js';
import { rotationLog } from '../../../geometry/rotation.js';
import { norm } from '../../../geometry/vector.js';
import type { Prediction } from '../predictor.js';

const LEARNING_RATE = 0.2;
/** One scan counts as a squared innovation of at most this many variances. */
const LARGEST_SURPRISE = 4;
/** Vibration passes for noise, though it averages out. So the noise may also be lowered. */
const INFLATION = { least: 0.2, most: 100 };
/** Even a sound IMU may miss the velocity within a sweep by this much, in m/s and rad/s. */
const LEAST_PROCESS_NOISE = { linear: 0.01, angular: 0.003 };

/** Learns from the scans how noisy the filter's inputs really are, so that nobody has to say. */
export class AdaptiveNoise {
  /** By how much the innovations have lately exceeded what the filter expected, as a variance. */
  inflation = 1;
  /** The running mean of the squared velocity that the predictions missed by. */
  private readonly squaredMiss = { linear: 0.05, angular: 0.01 };

  /** The registered poses are never taken as better than they claim. */
  get poseInflation(): number {
    return Math.max(1, this.inflation);
  }

  get processNoise(): Prediction['processNoise'] {
    return {
      linear: LEAST_PROCESS_NOISE.linear + Math.sqrt(this.squaredMiss.linear),
      angular: LEAST_PROCESS_NOISE.angular + Math.sqrt(this.squaredMiss.angular),
    };
  }

  /** Returns the factor by which the noise was raised beyond its nominal level; at least 1. */
  learnSurprise(surprise: number): number {
    const factor = 1 + LEARNING_RATE * (Math.min(surprise, LARGEST_SURPRISE) - 1);
    this.inflation = Math.max(INFLATION.least, Math.min(INFLATION.most, this.inflation * factor));
    return this.inflation > 1 ? Math.max(1, factor) : 1;
  }

  learnMiss({ rotation, translation }: Pose, interval: number): void {
    const { squaredMiss } = this;
    const [speed, rate] = [norm(translation) / interval, norm(rotationLog(rotation)) / interval];
    squaredMiss.linear += LEARNING_RATE * (speed ** 2 - squaredMiss.linear);
    squaredMiss.angular += LEARNING_RATE * (rate ** 2 - squaredMiss.angular);
  }
}
