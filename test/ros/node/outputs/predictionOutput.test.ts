import path from 'node:path';
import { expect, it } from 'vitest';
import { identityPose } from '../../../../src/geometry/pose.js';
import { transformMessage } from '../../../../src/ros/rcl/messages.js';
import { play, poseOf, stampOf } from '../../support/drive.js';
import { rosWorld, TF } from '../../support/nodeUnderTest.js';
import { until } from '../../support/robot.js';

const world = rosWorld();
const NAV2 = path.join(import.meta.dirname, '../../../../config/nav2.yaml');

it('with config/nav2.yaml, puts a planar pose for the present on TF until the clouds stop', async () => {
  const { robot } = world;
  await robot.ask('advertise', TF, '/tf_static', { latched: true });
  const transforms = [transformMessage(0n, 'base_link', 'lidar', identityPose())];
  await robot.ask('publish', '/tf_static', { transforms });
  const predicted = await robot.listen(
    'nav_msgs/msg/Odometry',
    '/sylvester_odometry/odom_predicted',
  );
  const node = await world.start({ args: ['--params-file', NAV2, '-p', 'restamp:=true'] });

  // The file's IMU and wheels are silent here, so constant velocity predicts.
  const sent = () => node.tf.flatMap((message) => message.transforms);
  let index = 0;
  await until(async () => (await play(node, index, ++index)) && sent().length > 30, 80);
  const report = await node.diagnostics(({ values }) => values['IMU state'] === 'missing');
  expect(report.message).toContain('the IMU on imu/data is set aside');

  let count = 0;
  await until(() => count === (count = sent().length), 1500);
  const stamps = sent().map(stampOf);
  expect(stamps.filter((stampNs, k) => stampNs <= stamps[k - 1])).toEqual([]);
  const beyond = Number(stamps.at(-1) - stampOf(node.odometry.at(-1))) / 1e9;
  expect(beyond).toBeGreaterThan(0);
  expect(beyond).toBeLessThanOrEqual(3);

  const last = sent().at(-1);
  expect(last).toMatchObject({ header: { frame_id: 'odom' }, child_frame_id: 'base_link' });
  expect(poseOf(predicted.at(-1))).toEqual(poseOf(last));
  for (const { transform } of sent()) {
    expect(
      [transform.translation.z, transform.rotation.x, transform.rotation.y].map(Math.abs),
    ).toEqual([0, 0, 0]);
  }
});
