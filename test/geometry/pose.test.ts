import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compose, interpolate, invert, poseExp, poseLog } from '../../src/geometry/pose.js';
import { Random } from '../../src/geometry/random.js';
import { angleBetween, rotationExp, rotationLog } from '../../src/geometry/rotation.js';
import { symmetricEigen } from '../../src/geometry/symmetricEigen.js';

const vector = (limit) => {
  const number = fc.double({ min: -limit, max: limit, noNaN: true });
  return fc.tuple(number, number, number);
};
const twists = fc.record({ linear: vector(50), angular: vector(1.8) });
const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

test('poseLog undoes poseExp', () => {
  const property = fc.property(twists, (twist) => {
    expect(poseLog(poseExp(twist, 0.7), 0.7)).toEqual({
      linear: near(twist.linear),
      angular: near(twist.angular),
    });
  });
  fc.assert(property, { seed: 1 });
});

test('a pose composed with its inverse is the identity', () => {
  const property = fc.property(twists, (twist) => {
    expect(compose(poseExp(twist), invert(poseExp(twist)))).toEqual({
      rotation: near([1, 0, 0, 0, 1, 0, 0, 0, 1]),
      translation: near([0, 0, 0]),
    });
  });
  fc.assert(property, { seed: 2 });
});

test('driving forwards while turning left follows a circle', () => {
  const half = poseExp({ linear: [2 * Math.PI, 0, 0], angular: [0, 0, 0.9 * Math.PI] });
  const radius = 2 / 0.9;
  const start = poseExp({ linear: [0, 0, 0], angular: [0, 0, 0] });
  expect(interpolate(start, half, 5 / 9).translation).toEqual(near([radius, radius, 0]));
});

test('half turns survive the logarithm', () => {
  const turn = rotationExp([0, 0.6 * Math.PI, 0.8 * Math.PI]);
  expect(angleBetween(turn, rotationExp(rotationLog(turn)))).toBeLessThan(1e-14);
});

test('symmetricEigen rebuilds the matrix, least value first', () => {
  const random = new Random(3);
  const noise = Array.from({ length: 36 }, () => random.gaussian());
  const matrix = noise.map((value, i) => value + noise[(i % 6) * 6 + Math.floor(i / 6)]);
  const pairs = symmetricEigen(matrix, 6);
  const rebuilt = matrix.map((_, i) =>
    pairs.reduce((sum, p) => sum + p.value * p.vector[i % 6] * p.vector[Math.floor(i / 6)], 0),
  );
  expect(rebuilt).toEqual(near(matrix, 12));
  expect(pairs[0].value).toBe(Math.min(...pairs.map((pair) => pair.value)));
});
