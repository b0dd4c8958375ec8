import type { PoseError } from '../../src/evaluation/metrics.js';
import type { Pose } from '../../src/geometry/pose.js';
import { angleBetween, RADIANS_PER_DEGREE } from '../../src/geometry/rotation.js';
import { norm, subtract } from '../../src/geometry/vector.js';

export const DEGREES = [7, 8, 9] as const;

/** The paper's δr, as an angle, and its δt. */
export function poseError(pose: Pose, truth: Pose): PoseError {
  return {
    degrees: angleBetween(pose.rotation, truth.rotation) / RADIANS_PER_DEGREE,
    metres: norm(subtract(pose.translation, truth.translation)),
  };
}

export function meanError(errors: PoseError[]): PoseError {
  return {
    degrees: mean(errors.map(({ degrees }) => degrees)),
    metres: mean(errors.map(({ metres }) => metres)),
  };
}

/** The process's CPU time, which other load disturbs less than it does the clock. */
export function cpuMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function largest(values: number[]): number {
  return values.reduce((a, b) => Math.max(a, b), -Infinity);
}

export function figure(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return '–';
  if (value >= 10 ** digits || value === 0) return value.toFixed(0);
  return value < 1e-4 ? value.toExponential(1) : value.toPrecision(digits);
}

export function meanAndDeviation(values: number[], digits = 3): string {
  const centre = mean(values);
  const deviation = Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
  return `${figure(centre, digits)} ± ${figure(deviation)}`;
}
