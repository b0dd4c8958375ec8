import { describe, expect, it } from 'vitest';
import { between, compose, identityPose, poseExp, poseLog } from '../../src/geometry/pose.js';
import { multiply, rotationExp, rotationLog, transpose } from '../../src/geometry/rotation.js';
import { add, subtract } from '../../src/geometry/vector.js';
import { BaseTracker } from '../../src/robot/baseTracker.js';
import { expectPose } from '../ros/support/drive.js';

const baseFromSensor = { rotation: rotationExp([1.5, 0.2, -0.4]), translation: [1, -0.5, 2] };
const start = { rotation: rotationExp([0.3, -1, 2]), translation: [40, 50, 6] };
const twist = { linear: [2, 0.3, -0.1], angular: [0.2, -0.5, 0.9] };

const outer = (v) => v.flatMap((a) => v.map((b) => a * b));
const flat = ({ linear, angular }) => [...linear, ...angular];

/** The base's motion when the sensor's second pose, 0.1 s after its first, is as given. */
function secondMotion(changes = {}) {
  const tracker = new BaseTracker();
  tracker.setPose(start);
  const zero = Array(36).fill(0);
  const first = { stampNs: 0n, pose: identityPose(), twist };
  const covariances = { poseCovariance: zero, twistCovariance: zero };
  expectPose(tracker.update({ ...first, ...covariances }, baseFromSensor).pose, start);
  const second = { stampNs: 100_000_000n, pose: poseExp(twist, 0.1), twist, ...covariances };
  return tracker.update({ ...second, ...changes }, baseFromSensor);
}

function expectClose(actual, expected, digits) {
  expect(actual).toEqual(expected.map((value) => expect.closeTo(value, digits)));
}

// An error e has the covariance e·eᵀ, so the covariance must move as the error itself does.
const error = [0.3, -0.7, 0.2, 0.5, 0.1, -0.9];

describe('BaseTracker', () => {
  it('gives the twist that carries the base from pose to pose', () => {
    const motion = secondMotion();
    expectClose(flat(motion.twist), flat(poseLog(between(start, motion.pose), 0.1)), 9);
  });

  it('moves the pose covariance as an error of the sensor moves the base', () => {
    const step = 1e-7;
    const small = error.map((value) => step * value);
    const { rotation, translation } = poseExp(twist, 0.1);
    const { pose: moved } = secondMotion({
      pose: {
        rotation: multiply(rotationExp(small.slice(3)), rotation),
        translation: add(translation, small),
      },
    });
    const { pose, poseCovariance } = secondMotion({ poseCovariance: outer(error) });
    const baseError = [
      ...subtract(moved.translation, pose.translation),
      ...rotationLog(multiply(moved.rotation, transpose(pose.rotation))),
    ];
    expectClose(poseCovariance, outer(baseError.map((value) => value / step)), 5);
  });

  it('moves the twist covariance as an error of the sensor’s twist moves the base’s', () => {
    const wrong = { linear: add(twist.linear, error), angular: add(twist.angular, error.slice(3)) };
    const right = secondMotion({ twistCovariance: outer(error) });
    const baseError = flat(secondMotion({ twist: wrong }).twist).map(
      (value, k) => value - flat(right.twist)[k],
    );
    expectClose(right.twistCovariance, outer(baseError), 9);
  });

  it('keeps the mounting between the map and the base', () => {
    const { pose } = secondMotion();
    expectPose(
      compose(pose, baseFromSensor),
      compose(compose(start, baseFromSensor), poseExp(twist, 0.1)),
    );
  });
});
