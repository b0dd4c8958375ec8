import { describe, expect, it } from 'vitest';
import { between, poseLog } from '../../src/geometry/pose.js';
import { angleBetween, multiply, rotationExp } from '../../src/geometry/rotation.js';
import { norm, subtract } from '../../src/geometry/vector.js';
import { attitude, fromRest, throughPoses } from '../../src/simulation/paths/path.js';

const circle = (t) => ({
  rotation: rotationExp([0, 0, t]),
  translation: [10 * Math.sin(t), -10 * Math.cos(t), 0],
});
const velocity = (path, t, dt = 1e-5) => poseLog(between(path(t), path(t + dt)), dt).linear;

it('composes an attitude from yaw, pitch and roll', () => {
  const [x, y, z] = [10, 20, 30].map((degrees) => (degrees * Math.PI) / 180);
  const tilt = multiply(rotationExp([0, y, 0]), rotationExp([x, 0, 0]));
  const expected = multiply(rotationExp([0, 0, z]), tilt);
  expect(angleBetween(attitude(10, 20, 30), expected)).toBeLessThan(1e-12);
});

it('starts a path from rest and joins its pace without a jolt', () => {
  const path = fromRest(circle, 2);
  expect(norm(velocity(path, 0))).toBeLessThan(1e-6);
  expect(velocity(path, 2 - 5e-6)[0]).toBeCloseTo(10, 4);
});

describe('throughPoses', () => {
  // More than one turn, so that the quaternion changes sign on the way.
  const poses = Array.from({ length: 81 }, (_, k) => ({
    stampNs: 5_000_000_000n + BigInt(k * 1e8),
    pose: circle(k / 10),
  }));
  const path = throughPoses(poses);

  it('follows the curve between the poses, where a chord would be 12 mm off', () => {
    for (let t = 0.1; t < 7.9; t += 0.025) {
      expect(norm(subtract(path(t).translation, circle(t).translation))).toBeLessThan(2e-4);
      expect(angleBetween(path(t).rotation, circle(t).rotation)).toBeLessThan(1e-5);
    }
  });

  it.each([0, 3, 8])('keeps its velocity across the pose at %d s', (t) => {
    expect(norm(subtract(velocity(path, t - 2e-5), velocity(path, t)))).toBeLessThan(1e-3);
  });

  it('refuses a single pose and stamps out of order', () => {
    expect(() => throughPoses(poses.slice(0, 1))).toThrow(/two or more/);
    expect(() => throughPoses(poses.toReversed())).toThrow(/rising/);
  });
});
