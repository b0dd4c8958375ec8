import type { StampedPose } from '../../geometry/pose.js';
import { RADIANS_PER_DEGREE } from '../../geometry/rotation.js';
import { attitude, smoothStep, throughPoses, wave, type Path } from './path.js';

/** Of a LiDAR on a car's roof, in metres. */
export const ROOF_HEIGHT = 1.8;
const STEP_SECONDS = 0.02;
/** How far the body leans on its springs, in degrees for each m/s². */
const LEAN = 0.4;

export interface DrivePlan {
  seconds: number;
  /** In m/s. */
  speedAt: (seconds: number) => number;
  /** Degrees to the left of the x axis, after so many metres. */
  headingAt: (distance: number) => number;
  /** The road's height, after so many metres. Default: level. */
  heightAt?: (distance: number) => number;
}

/** A car that starts above the origin. It dips when braking, leans in bends and rocks as it goes. */
export function drive({ seconds, speedAt, headingAt, heightAt = () => 0 }: DrivePlan): Path {
  const poses: StampedPose[] = [];
  let [x, y, distance] = [0, 0, 0];
  for (let step = 0; step <= seconds / STEP_SECONDS + 1; step++) {
    const time = step * STEP_SECONDS;
    const speed = speedAt(time);
    const slope = derivative(heightAt, distance) / RADIANS_PER_DEGREE;
    const sideways = speed ** 2 * derivative(headingAt, distance) * RADIANS_PER_DEGREE;
    const rocking = smoothStep(speed / 8);
    const roll = LEAN * sideways + rocking * (0.2 * wave(time, 0.7) + 0.08 * wave(time, 1.7, 1));
    const dip = -LEAN * derivative(speedAt, time);
    const pitch = dip - slope + rocking * (0.15 * wave(time, 1.2, 2) + 0.1 * wave(time, 0.45));
    const z = heightAt(distance) + ROOF_HEIGHT + rocking * 0.01 * wave(time, 1.3);
    poses.push({
      stampNs: BigInt(Math.round(time * 1e9)),
      pose: { rotation: attitude(roll, pitch, headingAt(distance)), translation: [x, y, z] },
    });
    const advance = speedAt(time + STEP_SECONDS / 2) * STEP_SECONDS;
    const heading = headingAt(distance + advance / 2) * RADIANS_PER_DEGREE;
    x += advance * Math.cos(heading);
    y += advance * Math.sin(heading);
    distance += advance;
  }
  return throughPoses(poses);
}

function derivative(f: (at: number) => number, at: number): number {
  const step = 1e-3;
  return (f(at + step) - f(at - step)) / (2 * step);
}
