import path from 'node:path';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { stampFromNs } from '../../../src/formats/clouds/stamp.js';
import { between, compose, identityPose, poseLog } from '../../../src/geometry/pose.js';
import { rotationExp } from '../../../src/geometry/rotation.js';
import { norm, subtract } from '../../../src/geometry/vector.js';
import { poseMessage } from '../../../src/ros/rcl/messages.js';
import { testRobot } from '../../robot/support.js';
import { cloudAt, expectPose, play, pointsOf, poseOf, stampOf } from '../support/drive.js';
import { TRACKING, trueMotion, xyz } from '../support/drive.js';
import { CLOUD, rosWorld } from '../support/nodeUnderTest.js';
import { until } from '../support/robot.js';

const world = rosWorld();
let node;

beforeAll(async () => {
  const saboteur = path.join(import.meta.dirname, '..', 'support', 'sabotageWorker.js');
  node = await world.start({ env: { NODE_OPTIONS: `--import "${saboteur}"` } });
});

beforeEach(async () => {
  expect((await node.call('reset')).success).toBe(true);
});

const lastPose = (answers) => answers.at(-1).odometry;

describe('with rclpy as the sensor', () => {
  it('publishes odometry, TF and status for every cloud', async () => {
    const answers = await play(node, 0, 25);
    const [first, before, last] = [0, 23, 24].map((index) => answers[index].odometry);
    expect(answers.map(({ status }) => status.state)).toEqual([
      'initializing',
      ...Array(24).fill('tracking'),
    ]);
    expectPose(poseOf(first), identityPose());
    expect(norm(trueMotion(first, last).translation)).toBeGreaterThan(10 * TRACKING);
    expectPose(poseOf(last), trueMotion(first, last), TRACKING);
    expect(last).toMatchObject({ header: { frame_id: 'odom' }, child_frame_id: 'lidar' });

    const twist = poseLog(trueMotion(before, last), 0.1);
    expect(norm(subtract(xyz(last.twist.twist.linear), twist.linear))).toBeLessThan(0.15);
    expect(norm(subtract(xyz(last.twist.twist.angular), twist.angular))).toBeLessThan(0.05);
    for (const { covariance } of [last.pose, last.twist]) {
      expect(Math.min(...covariance.filter((_, at) => at % 7 === 0))).toBeGreaterThan(0);
    }

    const transform = await until(() =>
      node.tf.flatMap(({ transforms }) => transforms).find((t) => stampOf(t) === stampOf(last)),
    );
    expect(transform).toMatchObject({ header: last.header, child_frame_id: 'lidar' });
    expectPose(poseOf(transform), poseOf(last));

    const { status } = answers.at(-1);
    expect(status.points).toBeGreaterThan(5000);
    expect(status.matches).toBeGreaterThan(100);
    expect(status.residual).toBeGreaterThan(0);
    expect(status.milliseconds).toBeGreaterThan(0);
  });

  it('publishes the pose and both covariances that a replay gives', async () => {
    const { odometry } = (await play(node, 0, 6)).at(-1);
    const { base } = testRobot().play(0, 6).at(-1);
    expectPose(poseOf(odometry), base.pose);
    expect(odometry.pose.covariance).toEqual(base.poseCovariance);
    expect(odometry.twist.covariance).toEqual(base.twistCovariance);
  });

  it('stamps a deskewed pose with the middle of its sweep', async () => {
    const { odometry } = await node.send(cloudAt(0));
    expect(Number(stampOf(cloudAt(0)) - stampOf(odometry)) / 1e9).toBeCloseTo(0.05, 2);
  });

  it('refuses a malformed or empty cloud with its cause, and keeps the pose', async () => {
    const [{ odometry: first }] = await play(node, 0, 5);
    const good = cloudAt(5);
    const faults = [
      [{ data: good.data.subarray(0, 100) }, /bytes/],
      [{ fields: good.fields.filter(({ name }) => name !== 'z') }, /\bz\b/],
      [{ width: 0, row_step: 0, data: new Uint8Array() }, /empty|no points/],
      [{ width: 2 ** 32 - 1, height: 2 ** 32 - 1 }, /points|bytes/],
      [{ header: { ...good.header, frame_id: 'odom' } }, /odom frame/],
      [{ header: { ...good.header, frame_id: 'höhe_雷达' } }, /höhe_雷达, but .* lidar$/],
    ];
    const published = node.odometry.length;
    for (const [fault, cause] of faults) {
      const { status } = await node.send({ ...good, ...fault });
      expect(status).toMatchObject({ state: 'rejected', message: expect.stringMatching(cause) });
    }
    const { status, odometry } = await node.send(good);
    expect(status.state).toBe('tracking');
    expect(node.odometry.length).toBe(published + 1);
    expectPose(poseOf(odometry), trueMotion(first, odometry), TRACKING);
  });

  it('survives an exception in a callback, from bytes that are no message', async () => {
    const cutOff = new Uint8Array([0, 1, 0, 0, 1, 0, 0, 0]);
    await world.robot.ask('publish_serialized', node.input, cutOff);
    await node.logged('points: RangeError');
    expect((await node.send(cloudAt(0))).status.state).toBe('initializing');
  });

  it('drops and counts a repeated cloud', async () => {
    const { status: before } = (await play(node, 0, 3)).at(-1);
    const { status } = await node.send(cloudAt(2));
    expect(status).toMatchObject({ state: 'dropped', dropped_scans: before.dropped_scans + 1 });
  });

  it('drops the oldest waiting clouds when it falls behind', async () => {
    const [{ status: before }] = await play(node, 0, 1);
    const seen = node.statuses.length;
    node.child.kill('SIGUSR2');
    await node.logged('the worker is held');
    const burst = Array.from({ length: 9 }, (_, k) => cloudAt(1 + k));
    await world.robot.ask('publish', node.input, ...burst);
    // One cloud is with the worker and five may wait. The main thread must answer meanwhile.
    await until(() => node.statuses.length === seen + 3);
    expect(await node.get('queue_size')).toBe(5);
    node.child.kill('SIGCONT');
    await until(() => node.statuses.length === seen + 9);
    const statuses = node.statuses.slice(seen);
    const stamps = (indices) => indices.map((index) => burst[index].header.stamp);
    expect(statuses.map((s) => s.cloud_stamp)).toEqual(stamps([1, 2, 3, 0, 4, 5, 6, 7, 8]));
    expect(statuses.filter(({ state }) => state === 'dropped')).toEqual(statuses.slice(0, 3));
    expect(statuses.at(-1).dropped_scans).toBe(before.dropped_scans + 3);
    const { values, message } = await node.diagnostics(() => true);
    expect(Number(values['Clouds dropped']), message).toBe(before.dropped_scans + 3);
  });

  it('starts again at the identity when a bag loops', async () => {
    await play(node, 0, 25);
    const again = await play(node, 0, 8);
    const posed = again.filter(({ odometry }) => odometry);
    expect(posed.length).toBeGreaterThanOrEqual(6);
    expect(posed[0].status.state).toBe('initializing');
    expectPose(poseOf(posed[0].odometry), identityPose());
    expectPose(poseOf(lastPose(again)), trueMotion(posed[0].odometry, lastPose(again)), TRACKING);
    expect(posed[0].status.message).toContain('the clock jumped back');
    await node.logged('the clock jumped back');
  });

  it('moves over to another sensor once the first has gone, from the last pose', async () => {
    const before = lastPose(await play(node, 0, 10));
    const answers = await play(node, 10, 16, 'spare');
    expect(answers.map(({ status }) => status.state).slice(3)).toEqual([
      ...['rejected', 'initializing', 'tracking'],
    ]);
    expect(answers[4].odometry.child_frame_id).toBe('spare');
    expectPose(poseOf(answers[4].odometry), poseOf(before));
  });

  it('takes the time of unstamped clouds from a best-effort /clock', async () => {
    await world.robot.ask('advertise', 'rosgraph_msgs/msg/Clock', '/clock', { best_effort: true });
    await node.set('use_sim_time', true);
    const sendAt = async (sec, index) => {
      const tick = setInterval(() => world.robot.ask('publish', '/clock', { clock: { sec } }), 50);
      await node.diagnostics(({ header }) => header.stamp.sec === sec);
      clearInterval(tick);
      const header = { stamp: stampFromNs(0n), frame_id: '' };
      return (await node.send({ ...cloudAt(index), header })).odometry;
    };
    // The first may be the true start of a simulation. Its stamp must not be negative.
    expect(stampOf(await sendAt(41, 0))).toBe(0n);
    const second = await sendAt(42, 1);
    expect(Number(stampOf(second)) / 1e9).toBeCloseTo(42, 0);
    expect(second.child_frame_id).toBe('lidar');
    await node.set('use_sim_time', false);
  });
});

describe('when told to', () => {
  const SET_POSE = '/sylvester_odometry/set_pose';
  const given = { rotation: rotationExp([0.1, -0.2, 2]), translation: [500_000, 5_000_000, 30] };
  const setPose = (frame_id, pose) =>
    world.robot.ask('publish', SET_POSE, { header: { frame_id }, pose: { pose } });

  beforeAll(async () => {
    await world.robot.ask('advertise', 'geometry_msgs/msg/PoseWithCovarianceStamped', SET_POSE, {});
    await until(() => world.robot.ask('listeners', SET_POSE));
  });

  it('clears the map and restarts at the identity', async () => {
    await play(node, 0, 10);
    await node.call('reset');
    const { status, odometry } = await node.send(cloudAt(10));
    expect(status.state).toBe('initializing');
    expectPose(poseOf(odometry), identityPose());
  });

  it('continues from a given pose, with its map', async () => {
    const before = lastPose(await play(node, 0, 10));
    await setPose('odom', poseMessage(given));
    await node.logged('continuing from the pose at 500000');
    const answers = await play(node, 10, 20);
    expect(answers[0].status.state).toBe('tracking');
    const after = lastPose(answers);
    expectPose(poseOf(after), compose(given, trueMotion(before, after)), TRACKING);
  });

  it('ignores a pose in another frame, or one that is no pose', async () => {
    await setPose('map', poseMessage(given));
    await node.logged('ignoring set_pose: its frame is map, not odom');
    await setPose('odom', { orientation: { x: 0, y: 0, z: 0, w: 0 } });
    await node.logged('ignoring set_pose: it has a zero quaternion');
    expectPose(poseOf((await node.send(cloudAt(0))).odometry), identityPose());
  });
});

describe('for those who watch', () => {
  it('publishes a bounded path, the map and the scan, but not before anyone does', async () => {
    await play(node, 0, 2);
    await node.call('reset');
    expect(node.log).not.toContain('asked for a view');
    const paths = await world.robot.listen('nav_msgs/msg/Path', `${node.name}/path`);
    const maps = await world.robot.listen(CLOUD, `${node.name}/local_map`);
    const scans = await world.robot.listen(CLOUD, `${node.name}/scan`);
    await node.set('path_length', 4n);
    const poses = [];
    await until(async () => {
      poses.push((await node.send(cloudAt(poses.length))).odometry);
      return poses.length > 6 && paths.length && maps.length && scans.length;
    });
    const last = poses.at(-1);
    const path = await until(() => paths.find((path) => stampOf(path) === stampOf(last)));
    expect(path.poses).toEqual(
      poses.slice(-4).map(({ header, pose }) => ({ header, pose: pose.pose })),
    );
    await node.logged('asked for a view');
    expect(maps[0].header.frame_id).toBe('odom');
    expect(pointsOf(maps[0]).length).toBeGreaterThan(200);
    expect(maps.length).toBeLessThanOrEqual(Math.ceil(poses.length / 5));
    expect(scans[0].header.frame_id).toBe('lidar');
    expect(poses.map(stampOf)).toContain(stampOf(scans[0]));
  });

  it('reports rate, latency and state on /diagnostics', async () => {
    let index = 0;
    let report;
    void node.diagnostics(({ message }) => /^tracking/.test(message)).then((r) => (report = r));
    await until(async () => (await node.send(cloudAt(index++))) && report, 100);
    expect(report).toMatchObject({ hardware_id: 'lidar', values: { 'Input topic': '/points' } });
    expect(Number(report.values['Input rate (Hz)'])).toBeGreaterThan(0);
    expect(Number(report.values['Mean latency (ms)'])).toBeGreaterThan(0);
  });
});

describe('a worker that dies', () => {
  it('is logged and restarted from the last pose, with the parameters of the moment', async () => {
    await node.set('max_range', 6);
    const answers = await play(node, 0, 15);
    node.child.kill('SIGWINCH');
    await node.logged('the worker died (Error: sabotage); restarting it from the last pose');
    const after = await play(node, 15, 25);
    expect(after[0].status.state).toBe('initializing');
    expect(after[0].status.points).toBeLessThan(0.95 * cloudAt(15).width);
    expectPose(poseOf(after[0].odometry), poseOf(lastPose(answers)));
    const [from, to] = [after[0].odometry, lastPose(after)];
    expectPose(between(poseOf(from), poseOf(to)), trueMotion(from, to), 2 * TRACKING);
    await node.diagnostics(({ values }) => values['Worker restarts'] === '1');
  });
});
