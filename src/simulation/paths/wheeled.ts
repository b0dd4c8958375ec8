import type { StampedPose } from '../../geometry/pose.js';
import { RADIANS_PER_DEGREE } from '../../geometry/rotation.js';
import { attitude, smoothStep, throughPoses, type Path } from './path.js';

const STEP_SECONDS = 0.02;
/** The path goes on this long past its plan, for the readings that cover the last sweep. */
const RUN_OUT_SECONDS = 1;

/** Speeds in m/s at rising times. The speed eases from each to the next, and holds at both ends. */
export type SpeedProfile = readonly (readonly [seconds: number, speed: number])[];

export function speedAt(profile: SpeedProfile, seconds: number): number {
  const next = profile.findIndex(([time]) => time > seconds);
  if (next <= 0) return profile.at(next)![1];
  const [[from, before], [to, after]] = [profile[next - 1], profile[next]];
  return before + (after - before) * smoothStep((seconds - from) / (to - from));
}

/** Half a second at rest, then up to `speed`. */
export function steady(speed: number, rampSeconds = 1.5): SpeedProfile {
  return [
    [0.5, 0],
    [0.5 + rampSeconds, speed],
  ];
}

/** As `steady`, then slower by `share` within two seconds from `at`. */
export function slowing(speed: number, at: number, share = 1 / 5): SpeedProfile {
  return [...steady(speed), [at, speed], [at + 2, speed * (1 - share)]];
}

/** As `steady`, then braking from `at`, a rest, and on again at `speedAfter`. */
export function stopping(
  speed: number,
  at: number,
  restSeconds = 3,
  speedAfter = speed,
): SpeedProfile {
  const off = at + 1.5 + restSeconds;
  return [...steady(speed), [at, speed], [at + 1.5, 0], [off, 0], [off + 1.5, speedAfter]];
}

export interface WheeledPlan {
  seconds: number;
  speeds: SpeedProfile;
  /** Degrees to the left of the x axis, after so many metres. Default: dead straight along x. */
  headingAt?: (distance: number) => number;
  /** Default: the origin. */
  start?: readonly [x: number, y: number];
}

/** A base that rolls on a level floor at z = 0, with no sway, lean or sideways slip. */
export function wheeled(plan: WheeledPlan): Path {
  const { seconds, speeds, headingAt = () => 0, start = [0, 0] } = plan;
  const poses: StampedPose[] = [];
  let [x, y, distance] = [...start, 0];
  for (let step = 0; step * STEP_SECONDS <= seconds + RUN_OUT_SECONDS; step++) {
    const time = step * STEP_SECONDS;
    poses.push({
      stampNs: BigInt(Math.round(time * 1e9)),
      pose: { rotation: attitude(0, 0, headingAt(distance)), translation: [x, y, 0] },
    });
    const advance = speedAt(speeds, time + STEP_SECONDS / 2) * STEP_SECONDS;
    const heading = headingAt(distance + advance / 2) * RADIANS_PER_DEGREE;
    x += advance * Math.cos(heading);
    y += advance * Math.sin(heading);
    distance += advance;
  }
  return throughPoses(poses);
}
