import { zeroTwist, type Twist } from '../../geometry/pose.js';
import { scale, subtract } from '../../geometry/vector.js';
import type { Kernel, Points } from './kernel.js';

/** How the sensor moved around mid-sweep. */
export interface SweepPath {
  /** The velocity at mid-sweep. */
  velocity: Twist;
  /** The mean velocity over the `interval` seconds before it; the two give the acceleration. */
  meanVelocity: Twist;
  interval: number;
}

export function steadily(velocity: Twist): SweepPath {
  return { velocity, meanVelocity: velocity, interval: 1 };
}

export const AT_REST = steadily(zeroTwist());

/** An even share of at most `limit` points, as the sensor would have seen them at mid-sweep. */
export function deskew(
  { wasm }: Kernel,
  points: Points,
  path: SweepPath,
  limit = Infinity,
): Points {
  const address = wasm.deskewed.value;
  const step = Math.max(1, Math.ceil(points.count / limit));
  if (path === AT_REST) {
    return { address, step, count: wasm.copyPoints(points.address, points.count, step) };
  }
  const { velocity, meanVelocity, interval } = path;
  // Half the acceleration, such that the path passes through the previous pose.
  const bend = (part: keyof Twist) =>
    scale(subtract(velocity[part], meanVelocity[part]), 1 / interval);
  wasm.setSweepPath(1, ...velocity.linear, ...velocity.angular);
  wasm.setSweepPath(2, ...bend('linear'), ...bend('angular'));
  return { address, step, count: wasm.deskew(points.address, points.count, step) };
}
