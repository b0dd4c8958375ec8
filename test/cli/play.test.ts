import { writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { writeBag } from '../../src/formats/bags/writeBag.js';
import { nsFromStamp } from '../../src/formats/clouds/stamp.js';
import { readEntries } from '../../src/formats/recording.js';
import { identityPose } from '../../src/geometry/pose.js';
import { transformMessage } from '../../src/ros/rcl/messages.js';
import { smallRoom } from '../../src/simulation/scenarios.js';
import { simulatedRecording } from '../../src/simulation/simulatedRecording.js';
import { floats, writeTree } from '../formats/support/recordings.js';
import { Robot, until } from '../ros/support/robot.js';
import { runCliFailing, runCliOk, scratchFolder, startCli } from '../support/cli.js';
import { beforeWithRos, childrenOf, isolatedRosEnv, isRunning } from '../support/ros.js';

const CLOUD = 'sensor_msgs/msg/PointCloud2';
const TF = 'tf2_msgs/msg/TFMessage';
const scratch = scratchFolder();
const scanBytes = (index) => floats([index, 2, 3, 0.5, 4, 5, 6, 0.25]);
const STAMPS = [0n, 103_000_000n, 207_500_000n];

let env, robot;
beforeAll(async () => {
  const isolated = await isolatedRosEnv();
  env = beforeWithRos(isolated);
  robot = new Robot(isolated);
  const scans = STAMPS.map((_, i) => [`sequences/00/velodyne/00000${i}.bin`, scanBytes(i)]);
  const times = { 'sequences/00/times.txt': '0.0\n1.03e-01\n2.075e-01\n' };
  writeTree(scratch('kitti'), { ...Object.fromEntries(scans), ...times });
});
afterAll(() => robot.stop());

const onTopic = (topic) => ['--ros-args', '-r', `points:=${topic}`];
/** As JSON has it: without typed arrays, or a sign on zero. */
const plain = (value) =>
  JSON.parse(JSON.stringify(value, (_, part) => (ArrayBuffer.isView(part) ? [...part] : part)));
const stampsOf = (clouds) => clouds.map(({ header }) => nsFromStamp(header.stamp));

describe('play, heard by rclpy', () => {
  it('waits for a subscriber, then publishes every scan with its recorded stamp', async () => {
    const { child, done } = startCli(['play', scratch('kitti')], { env });
    await new Promise((resolve) => child.stderr.once('data', resolve));
    const clouds = await robot.listen(CLOUD, '/points');
    const { status, stdout, stderr } = await done;
    expect(stderr).toContain('Waiting for a subscriber on /points');
    expect([status, stdout]).toEqual([0, 'Published 3 clouds on /points.\n']);

    await until(() => clouds.length === 3);
    expect(stampsOf(clouds)).toEqual(STAMPS);
    expect(clouds[2]).toMatchObject({ header: { frame_id: 'velodyne' }, width: 2, height: 1 });
    expect(clouds[2].fields.map(({ name }) => name)).toEqual(['x', 'y', 'z', 'intensity']);
    expect(Buffer.from(clouds[2].data, 'base64')).toEqual(scanBytes(2));
  });

  it('loops from the scan folder with a clock, until SIGTERM ends it cleanly', async () => {
    const clouds = await robot.listen(CLOUD, '/looped');
    const clock = await robot.listen('rosgraph_msgs/msg/Clock', '/clock');
    const input = scratch('kitti', 'sequences', '00', 'velodyne');
    const { child, done } = startCli(['play', input, '--loop', '--clock', ...onTopic('/looped')], {
      env,
    });
    await until(() => clouds.length >= 6 && clock.length >= 3);
    const [relaunched] = childrenOf(child.pid);
    expect(isRunning(relaunched)).toBe(true);
    child.kill('SIGTERM');
    expect((await done).status).toBe(0);
    expect(isRunning(relaunched)).toBe(false);
    expect(stampsOf(clouds).slice(0, 6)).toEqual([...STAMPS, ...STAMPS]);
    for (const tick of clock) expect(STAMPS).toContain(nsFromStamp(tick.clock));
  });

  it('publishes a bag’s TF, IMU and odometry as recorded, and latches all that is static', async () => {
    const link = (parent, child) => transformMessage(5n, parent, child, identityPose());
    const tf = (kind, ...transforms) => ({ kind, topic: `/${kind}`, message: { transforms } });
    const simulated = simulatedRecording(
      smallRoom({ seconds: 0.3, lidar: { columns: 60 } }),
      'velodyne',
      { imu: {}, wheels: {} },
    );
    const recorded = [];
    for await (const entry of readEntries(simulated, ['/imu', '/wheel_odom'])) recorded.push(entry);
    const { recordedNs } = recorded[0];
    const added = [
      tf('tf_static', link('base', 'mast')),
      tf('tf_static', link('mast', 'höhe')),
      tf('tf', link('base', 'arm')),
      { ...recorded.find(({ kind }) => kind === 'imu'), topic: '/9dof' },
    ].map((entry) => ({ ...entry, recordedNs }));
    await writeBag(scratch('robot.mcap'), { topic: '/cloud', entries: [...added, ...recorded] });

    const heard = {
      imu: await robot.listen('sensor_msgs/msg/Imu', '/imu'),
      odometry: await robot.listen('nav_msgs/msg/Odometry', '/wheels'),
    };
    const [moving, fixed] = [await robot.listen(TF, '/tf'), await robot.listen(TF, '/tf_static')];
    await robot.listen(CLOUD, '/whole');
    const remaps = [...onTopic('/whole'), '-r', '/wheel_odom:=/wheels'];
    const { child, done } = startCli(['play', scratch('robot.mcap'), '--loop', ...remaps], { env });
    for (const [kind, messages] of Object.entries(heard)) {
      const sent = recorded.filter((entry) => entry.kind === kind).map(({ message }) => message);
      // From the second lap, by when discovery is over.
      const start = await until(() => {
        const at = stampsOf(messages).indexOf(stampsOf(sent)[0], 1);
        return at > 0 && messages.length >= at + sent.length && at;
      });
      expect(plain(messages.slice(start, start + sent.length))).toEqual(plain(sent));
    }
    await until(() => moving.length && fixed.at(-1)?.transforms.length === 2);
    expect(await robot.ask('durabilities', '/tf_static')).toEqual(['TRANSIENT_LOCAL']);
    child.kill('SIGTERM');
    expect(moving[0].transforms).toEqual([link('base', 'arm')]);
    expect(fixed.at(-1).transforms.map((link) => link.child_frame_id)).toEqual(['mast', 'höhe']);
    expect((await done).stderr).toContain('leaving out /9dof');

    const alone = ['play', scratch('robot.mcap'), '--clouds-only', ...onTopic('/whole')];
    expect((await runCliOk(alone, { env })).stdout).toBe('Published 3 clouds on /whole.\n');
  });

  it('skips a damaged scan with a warning, and needs no subscriber with --no-wait', async () => {
    writeTree(scratch('bins'), { '0.bin': scanBytes(0), '2.bin': scanBytes(2) });
    writeFileSync(scratch('bins', '1.bin'), 'odd');
    const args = ['play', scratch('bins'), '--no-wait', '--rate', '10', ...onTopic('/unheard')];
    const { stdout, stderr } = await runCliOk(args, { env });
    expect(stderr).toMatch(/skipping scan 1: .*1\.bin/);
    expect(stdout).toBe('Published 2 clouds on /unheard.\n');
  });

  it.each(['0', '-1', 'fast', ''])('refuses the rate "%s"', async (rate) => {
    const line = await runCliFailing(['play', scratch('kitti'), `--rate=${rate}`], { env });
    expect(line).toContain('Give a number from');
  });

  it('names an input that is missing', async () => {
    expect(await runCliFailing(['play', scratch('absent')], { env })).toContain('no such file');
  });
});
