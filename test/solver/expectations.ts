import { expect } from 'vitest';
import { RADIANS_PER_DEGREE, angleBetween } from '../../src/geometry/rotation.js';
import { norm, subtract } from '../../src/geometry/vector.js';
import { PoseProblem } from '../../src/solver/pose/poseProblem.js';

export const DEGREES = [7, 8, 9] as const;

export const degreesBetween = (a, b) => angleBetween(a.rotation, b.rotation) / RADIANS_PER_DEGREE;

export function expectPose(pose, truth, { degrees = 1e-8, metres = 1e-9 } = {}) {
  expect(degreesBetween(pose, truth)).toBeLessThan(degrees);
  expect(norm(subtract(pose.translation, truth.translation))).toBeLessThan(metres);
}

/** The 13×13 matrix of unweighted correspondences, about their centroids. */
export function costMatrixOf({ correspondences }) {
  const weights = correspondences.map(() => 1);
  return new PoseProblem(correspondences, weights).matrix;
}
