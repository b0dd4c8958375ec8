import { compose, identityPose, invert, poseExp, type Pose } from '../../../geometry/pose.js';
import { scale } from '../../../geometry/vector.js';
import type { ReadingLog } from '../readingLog.js';

/** What turns the wheels' readings into motion of the sensor. */
export interface WheelCalibration {
  sensorFromBase: Pose;
  scale: number;
  /** The true turn is gain·(reported turn) + pull·(reported distance). */
  gain: number;
  pull: number;
}

/** The sensor's step between two times of the log, by the wheels. */
export function rolled(
  log: ReadingLog,
  from: number,
  to: number,
  { sensorFromBase, scale: size, gain, pull }: WheelCalibration,
): Pose {
  let step = identityPose();
  log.walk(from, to, ({ linear, angular: [x, y, z] }, seconds) => {
    const yawRate = gain * z + pull * linear[0];
    step = compose(
      step,
      poseExp({ linear: scale(linear, size), angular: [x, y, yawRate] }, seconds),
    );
  });
  return compose(compose(sensorFromBase, step), invert(sensorFromBase));
}
