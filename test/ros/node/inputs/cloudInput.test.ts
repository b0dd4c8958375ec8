import { beforeAll, describe, expect, it } from 'vitest';
import { identityPose } from '../../../../src/geometry/pose.js';
import { cloudAt, expectPose, play, poseOf, TRACKING, trueMotion } from '../../support/drive.js';
import { CLOUD, rosWorld } from '../../support/nodeUnderTest.js';
import { until } from '../../support/robot.js';

const world = rosWorld();

describe('two robots side by side', () => {
  let left, right;
  const reliability = async ({ input }) => String(await world.robot.ask('reliabilities', input));

  beforeAll(async () => {
    [left, right] = ['left', 'right'].map((side) =>
      world.launch({ namespace: `/${side}`, args: ['-p', `odom_frame:=${side}/odom`] }),
    );
    await left.attach();
    await right.attach({ best_effort: true });
  });

  it('activate themselves, and name the cloud topics seen while none come', async () => {
    expect((await left.call('get_state')).current_state.label).toBe('active');
    const seen = /^no clouds yet on \/left\/points; cloud topics seen: .*\/right\/points/;
    await left.diagnostics((report) => report.level === 1 && seen.test(report.message));
  });

  it('each match the reliability of their own sensor', async () => {
    await Promise.all([left.handshake(), right.handshake()]);
    await until(async () => (await reliability(right)) === 'BEST_EFFORT');
    expect(await reliability(left)).toBe('RELIABLE');
  });

  it('do not disturb each other', async () => {
    const [lefts, rights] = [[], []];
    for (let index = 0; index < 15; index++) {
      lefts.push(await left.send(cloudAt(index, 'left/lidar')));
      rights.push(await right.send(cloudAt(index + 5, 'right/lidar')));
    }
    await left.call('reset');
    await left.set('max_range', 1);
    rights.push(...(await play(right, 20, 22, 'right/lidar')));
    for (const answers of [lefts, rights]) {
      const [first, last] = [answers[0].odometry, answers.at(-1).odometry];
      expectPose(poseOf(first), identityPose());
      expectPose(poseOf(last), trueMotion(first, last), TRACKING);
    }
    expect([left.odometry.length, right.odometry.length]).toEqual([15, 17]);
    const links = left.tf.flatMap(({ transforms }) => transforms);
    expect(new Set(links.map((t) => `${t.header.frame_id} ${t.child_frame_id}`))).toEqual(
      new Set(['left/odom left/lidar', 'right/odom right/lidar']),
    );
    expect(left.log + right.log).not.toMatch(/parent|also publishes/);
  });

  it('go back to reliable when the driver is replaced by a reliable one', async () => {
    await world.robot.ask('advertise', CLOUD, right.input, {});
    await until(async () => (await reliability(right)) === 'RELIABLE');
    await right.handshake();
    expect((await right.send(cloudAt(22, 'right/lidar'))).status.state).toBe('tracking');
  });

  it('exit 0 on SIGINT and SIGTERM, in the midst of work', async () => {
    const burst = Array.from({ length: 5 }, (_, k) => cloudAt(23 + k, 'right/lidar'));
    await world.robot.ask('publish', right.input, ...burst);
    const endings = await Promise.all([left.stop('SIGINT'), right.stop('SIGTERM')]);
    expect(endings).toEqual(Array(2).fill({ status: 0, signal: null }));
    expect(left.log + right.log).not.toContain('ERROR');
  });
});
