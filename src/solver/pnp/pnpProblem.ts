import type { Vector3Like } from '../../geometry/vector.js';
import { checkNumber, checkVector, checkWeight, shown } from '../checks.js';

/** A pinhole camera, in pixels: column = fx·X/Z + cx, row = fy·Y/Z + cy. */
export interface Intrinsics {
  fx: number;
  fy: number;
  cx: number;
  cy: number;
}

export type Pixel = [column: number, row: number];

/** A point of the world, seen along the ray (x, y, 1). */
export interface Observation {
  /** Its place in the caller's arrays. */
  index: number;
  point: Vector3Like;
  x: number;
  y: number;
  /** On the squared residual; above zero, and relative to the largest. */
  factor: number;
}

/** Three points fit up to four poses exactly. One more tells them apart. */
export const POINTS_FOR_ONE_POSE = 4;

/** Checks the caller's input, and pairs each point with its ray. A weight of zero drops a pair. */
export function observationsOf(
  points: readonly Vector3Like[],
  pixels: readonly ArrayLike<number>[],
  intrinsics: Intrinsics,
  weights?: ArrayLike<number>,
): Observation[] {
  checkArray(points, 'points', '[x, y, z]');
  checkArray(pixels, 'pixels', '[column, row]');
  if (points.length !== pixels.length) {
    throw new RangeError(
      `points and pixels must pair up, but there are ${points.length} points and ${pixels.length} pixels`,
    );
  }
  if (weights !== undefined) checkVector(weights, points.length, () => 'options.weights');
  checkIntrinsics(intrinsics);

  const { fx, fy, cx, cy } = intrinsics;
  const unit = largestWeight(weights);
  const observations: Observation[] = [];
  for (let index = 0; index < points.length; index++) {
    const point = points[index];
    const pixel = pixels[index];
    const weight = weights?.[index] ?? 1;
    checkVector(point, 3, () => `points[${index}]`);
    checkVector(pixel, 2, () => `pixels[${index}]`);
    checkWeight(weight, () => `options.weights[${index}]`);
    const factor = (weight / unit) ** 2;
    if (!(factor > 0)) continue;
    observations.push({ index, point, x: (pixel[0] - cx) / fx, y: (pixel[1] - cy) / fy, factor });
  }
  return observations;
}

/** The unit of the weights. Tiny ones, such as likelihoods, would lose their digits once squared. */
export function largestWeight(weights?: ArrayLike<number>): number {
  return weights ? Array.from(weights).reduce((a, b) => Math.max(a, b), 0) : 1;
}

/** How many different points are observed, counting no further than one pose needs. */
export function distinctPoints(observations: readonly Observation[]): number {
  const seen: Vector3Like[] = [];
  for (const { point } of observations) {
    if (seen.some((p) => p[0] === point[0] && p[1] === point[1] && p[2] === point[2])) continue;
    if (seen.push(point) === POINTS_FOR_ONE_POSE) break;
  }
  return seen.length;
}

export function fixesOnePose(observations: readonly Observation[]): boolean {
  return distinctPoints(observations) === POINTS_FOR_ONE_POSE;
}

function checkArray(value: unknown, name: string, entry: string): void {
  if (Array.isArray(value)) return;
  throw new TypeError(`${name} must be an array of ${entry}, but is ${shown(value)}`);
}

function checkIntrinsics(intrinsics: Intrinsics): void {
  if (typeof intrinsics !== 'object' || intrinsics === null || Array.isArray(intrinsics)) {
    throw new TypeError(`intrinsics must be { fx, fy, cx, cy }, but is ${shown(intrinsics)}`);
  }
  for (const name of ['fx', 'fy', 'cx', 'cy'] as const) {
    checkNumber(intrinsics[name], () => `intrinsics.${name}`);
  }
  for (const name of ['fx', 'fy'] as const) {
    if (intrinsics[name] > 0) continue;
    throw new RangeError(`intrinsics.${name} must be above zero, but is ${intrinsics[name]}`);
  }
}
