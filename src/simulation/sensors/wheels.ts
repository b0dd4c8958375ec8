import { between, compose, identityPose, poseExp, poseLog } from '../../geometry/pose.js';
import type { Pose, Twist } from '../../geometry/pose.js';
import { Random } from '../../geometry/random.js';
import type { Simulation } from '../simulation.js';
import { DIFFERENCE_SECONDS, readingTimes } from './readingTimes.js';

/** Between two times, in seconds, the wheels report `speed` m/s more than the base makes. */
export interface Slip {
  from: number;
  to: number;
  speed: number;
}

export interface Wheels {
  rateHz: number;
  /** The reported speed over the true one. */
  scale: number;
  /** The turn to the left that unequal wheels report on a straight, in radians a metre. */
  pull: number;
  /** The standard deviation of one reading, as a share of the speed and of the yaw rate. */
  noise: number;
  slips: readonly Slip[];
}

export interface SimulatedWheelReading {
  stampNs: bigint;
  /** A forward speed and a yaw rate, in the base's frame. */
  twist: Twist;
  /** The twists summed from the first reading on, as a base's driver does. */
  pose: Pose;
}

export const PERFECT_WHEELS: Wheels = { rateHz: 50, scale: 1, pull: 0, noise: 0, slips: [] };
export const WORN_WHEELS: Wheels = { ...PERFECT_WHEELS, scale: 1.02, pull: 0.008, noise: 0.01 };

/** What the wheels of the simulation's base report. `changes` apply to `WORN_WHEELS`. */
export function wheelReadings(
  simulation: Simulation,
  changes: Partial<Wheels> = {},
): SimulatedWheelReading[] {
  const { rateHz, scale, pull, noise, slips } = { ...WORN_WHEELS, ...changes };
  const { path, seed } = simulation.setup;
  const random = new Random(-seed - 1_000_003);
  let pose = identityPose();
  let previous: Twist | undefined;
  return readingTimes(simulation, rateHz).map((seconds) => {
    const [before, after] = [-1, 1].map((sign) => path(seconds + sign * DIFFERENCE_SECONDS));
    const { linear, angular } = poseLog(between(before, after), 2 * DIFFERENCE_SECONDS);
    const slip = slips.find(({ from, to }) => from <= seconds && seconds < to)?.speed ?? 0;
    const speed = linear[0] + slip;
    const twist: Twist = {
      linear: [speed * (scale + random.gaussian(noise)), 0, 0],
      angular: [0, 0, angular[2] * (1 + random.gaussian(noise)) + pull * speed],
    };
    for (const half of previous ? [previous, twist] : []) {
      pose = compose(pose, poseExp(half, 0.5 / rateHz));
    }
    previous = twist;
    return { stampNs: simulation.stampAt(seconds), twist, pose };
  });
}
