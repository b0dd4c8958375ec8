import { describe, expect, it } from 'vitest';
import { nsFromStamp, stampFromNs } from '../../../src/formats/clouds/stamp.js';
import { cloudAt, expectPose, play, poseOf, stampOf, TRACKING, walk } from '../support/drive.js';
import { between } from '../../../src/geometry/pose.js';
import { rosWorld } from '../support/nodeUnderTest.js';

const world = rosWorld();

function shifted(cloud, byNs) {
  const stamp = stampFromNs(nsFromStamp(cloud.header.stamp) + byNs);
  return { ...cloud, header: { ...cloud.header, stamp } };
}

describe('a sensor that is not on ROS time', () => {
  let node;

  it('is named on /diagnostics and once in the log, with the remedies', async () => {
    node = await world.start();
    await play(node, 0, 25);
    const { level, message } = await node.diagnostics((report) => /own clock/.test(report.message));
    expect(level).toBe(1);
    expect(message).toMatch(/s behind ROS time.*restamp.*TIME_FROM_ROS_TIME.*use_sim_time/);
    await node.diagnostics(() => true);
    expect(node.log.match(/own clock/g)).toHaveLength(1);
  });

  it('keeps its pose when its clock is put back half a second, with a warning', async () => {
    const [first] = node.odometry;
    let last;
    for (let index = 25; index < 30; index++)
      last = await node.send(shifted(cloudAt(index), -500_000_000n));
    const truth = between(
      walk.truthAt(stampOf(first)),
      walk.truthAt(stampOf(last.odometry) + 500_000_000n),
    );
    expectPose(poseOf(last.odometry), truth, TRACKING);
    expect(node.log).toMatch(/WARN.*the clock stepped back by 0.500 s/);
    await play(node, 0, 1);
    await node.logged('the clock jumped back');
    expect(node.log).toMatch(/WARN.*the clock jumped back/);
  });

  it('is no fault while simulated time stands still', async () => {
    await node.set('use_sim_time', true);
    const paused = await node.diagnostics(({ message }) => /^paused|no clouds/.test(message));
    expect(paused).toMatchObject({ level: 0, message: 'paused: /clock stands still' });
    await node.set('use_sim_time', false);
    await node.diagnostics(({ level, message }) => level === 2 && /no clouds for/.test(message));
  });
});
