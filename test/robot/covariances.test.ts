import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { rotationExp } from '../../src/geometry/rotation.js';
import { testRobot } from './support.js';

const turned = { rotation: rotationExp([0.9, -0.6, 1.2]), translation: [3, 4, 5] };

function rotated(covariance) {
  const rotation = Matrix.from1DArray(3, 3, turned.rotation);
  const both = Matrix.zeros(6, 6).setSubMatrix(rotation, 0, 0).setSubMatrix(rotation, 3, 3);
  return both
    .mmul(Matrix.from1DArray(6, 6, covariance))
    .mmul(both.transpose())
    .to1DArray();
}

/** The largest difference between entries, each in units of its own row's and column's deviations. */
function gap(actual, expected) {
  const deviation = (k) => Math.sqrt(expected[7 * k]);
  const unit = (at) => deviation(at % 6) * deviation(Math.floor(at / 6));
  return Math.max(...expected.map((value, at) => Math.abs(actual[at] - value) / unit(at)));
}

const plain = testRobot().play(0, 6).at(-1);

it('gives a base that is the sensor the sensor’s own covariances', () => {
  expect(gap(plain.base.poseCovariance, plain.result.poseCovariance)).toBeLessThan(1e-9);
  expect(gap(plain.base.twistCovariance, plain.result.twistCovariance)).toBeLessThan(1e-9);
});

describe.each([
  ['Odometry', 'result', ({ estimator }) => estimator.odometry],
  ['the base', 'base', ({ robot }) => robot],
])('with the odom frame of %s turned', (_, part, ownerOf) => {
  it('turns the pose’s covariance along, and leaves the twist’s in the moving frame', () => {
    const subject = testRobot();
    ownerOf(subject).setPose(turned);
    const { poseCovariance, twistCovariance } = subject.play(0, 6).at(-1)[part];
    const expected = rotated(plain[part].poseCovariance);
    expect(gap(plain[part].poseCovariance, expected), 'the turn must show').toBeGreaterThan(0.1);
    expect(gap(poseCovariance, expected)).toBeLessThan(1e-6);
    expect(gap(twistCovariance, plain[part].twistCovariance)).toBeLessThan(1e-6);
  });
});
