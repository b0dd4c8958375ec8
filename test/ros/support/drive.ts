import { expect } from 'vitest';
import { nsFromStamp } from '../../../src/formats/clouds/stamp.js';
import { between } from '../../../src/geometry/pose.js';
import { angleBetween, rotationFromQuaternion } from '../../../src/geometry/rotation.js';
import { norm, subtract } from '../../../src/geometry/vector.js';
import { swingingWalk } from '../../../src/simulation/paths/carried.js';
import { handheldSwings } from '../../../src/simulation/scenarios.js';
import { simulatedCloud } from '../../../src/simulation/simulatedRecording.js';
import { Simulation } from '../../../src/simulation/simulation.js';

/** A calm walk through an office. The node's tests are about frames and messages, not tracking. */
export const walk = new Simulation({
  ...handheldSwings({ lidar: { columns: 300, noise: 0.005 } }).setup,
  path: swingingWalk([3, 1.9], 0.3),
});

/** As Velodyne's driver sends it: stamped at the sweep's end, with times before that. */
export function cloudAt(index, frame = 'lidar', simulation = walk) {
  const cloud = simulatedCloud(simulation, index, 'velodyne');
  return { ...cloud, header: { ...cloud.header, frame_id: frame } };
}

/** Sends the clouds `from` up to `to`, one after the other, and gives what each brought. */
export async function play(node, from, to, frame = 'lidar', simulation = walk) {
  const answers = [];
  for (let index = from; index < to; index++) {
    answers.push(await node.send(cloudAt(index, frame, simulation)));
  }
  return answers;
}

export const xyz = ({ x, y, z }) => [x, y, z];
export const stampOf = ({ header }) => nsFromStamp(header.stamp);

/** The pose in a nav_msgs/Odometry or a geometry_msgs/TransformStamped. */
export function poseOf({ pose, transform }) {
  return {
    rotation: rotationFromQuaternion(transform?.rotation ?? pose.pose.orientation),
    translation: xyz(transform?.translation ?? pose.pose.position),
  };
}

/** The sensor's true motion from one message's stamp to another's. */
export const trueMotion = (from, to) =>
  between(walk.truthAt(stampOf(from)), walk.truthAt(stampOf(to)));

export function expectPose(actual, expected, tolerance = 1e-9) {
  expect(norm(subtract(actual.translation, expected.translation))).toBeLessThan(tolerance);
  expect(angleBetween(actual.rotation, expected.rotation)).toBeLessThan(tolerance);
}

/** In metres and radians: well above the error of tracking, and far below that of a wrong frame. */
export const TRACKING = 0.04;

export function pointsOf({ data, point_step }) {
  const values = new Float32Array(new Uint8Array(Buffer.from(data, 'base64')).buffer);
  const stride = point_step / 4;
  return Array.from({ length: values.length / stride }, (_, i) => [
    ...values.subarray(i * stride, i * stride + 3),
  ]);
}
