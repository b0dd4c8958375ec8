import { expect } from 'vitest';
import { invert } from '../../../src/geometry/pose.js';
import { angleBetween, RADIANS_PER_DEGREE } from '../../../src/geometry/rotation.js';
import { norm, subtract } from '../../../src/geometry/vector.js';
import { solvePnP } from '../../../src/solver/pnp/solvePnP.js';

export const solve = ({ points, pixels, intrinsics }, options?) =>
  solvePnP(points, pixels, intrinsics, options);

export const degreesOff = (pose, truth) =>
  angleBetween(pose.rotation, truth.rotation) / RADIANS_PER_DEGREE;

/** Compares the cameras' positions, which stays fair when the world's origin is far away. */
export function expectPose(pose, truth, degrees = 1e-8, metres = degrees) {
  expect(degreesOff(pose, truth)).toBeLessThan(degrees);
  expect(norm(subtract(invert(pose).translation, invert(truth).translation))).toBeLessThan(metres);
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
