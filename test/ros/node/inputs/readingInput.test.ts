import { beforeAll, describe, expect, it } from 'vitest';
import { writeBag } from '../../../../src/formats/bags/writeBag.js';
import { readEntries } from '../../../../src/formats/recording.js';
import { ROBOT_TYPES } from '../../../../src/formats/robotMessages.js';
import { readTrajectory } from '../../../../src/formats/text/trajectory.js';
import { between, compose, invert } from '../../../../src/geometry/pose.js';
import { transformMessage } from '../../../../src/ros/rcl/messages.js';
import { hallTour } from '../../../../src/simulation/hardScenarios.js';
import { poseOfMounting } from '../../../../src/simulation/paths/path.js';
import { stopping } from '../../../../src/simulation/paths/wheeled.js';
import { simulatedRecording } from '../../../../src/simulation/simulatedRecording.js';
import { MOUNTING } from '../../../odometry/motion/support.js';
import { runCliOk, scratchFolder } from '../../../support/cli.js';
import { expectPose, poseOf, stampOf, TRACKING } from '../../support/drive.js';
import { rosWorld, TF } from '../../support/nodeUnderTest.js';
import { until } from '../../support/robot.js';

const world = rosWorld();
const scratch = scratchFolder();
const RULES = ['imu_topic:=/imu', 'wheel_odom_topic:=/wheel_odom', 'base_frame:=base_link'];
const flags = (rules) => rules.flatMap((rule) => ['-p', rule]);

/** It rests from 7.5 s to 9 s, and meanwhile its wheels spin. */
const tour = hallTour({
  seconds: 13,
  lidar: { beams: 16, columns: 300 },
  mounting: { x: 0.2, z: 0.8, yaw: 30 },
  speeds: stopping(1, 6, 1.5),
});
const recording = simulatedRecording(tour, 'velodyne', {
  imu: { rateHz: 200, mounting: MOUNTING, accelerationUnit: 'g', timeOffset: 0.02 },
  wheels: { slips: [{ from: 7.5, to: 9, speed: 0.8 }] },
});
const entries = [];
for await (const entry of readEntries(recording, ['/tf_static', '/imu', '/wheel_odom'])) {
  entries.push(entry);
}

const worldFromBase = (message) =>
  compose(tour.truthAt(stampOf(message)), invert(tour.baseFromSensor));

describe('a robot with an IMU and wheels', () => {
  let node;
  const left = { clouds: [], readings: [] };
  for (const entry of entries) left[entry.cloud ? 'clouds' : 'readings'].push(entry);

  /** Each cloud follows the readings of the next tenth of a second, so that load delays none. */
  async function playUntil(seconds, silent) {
    const poses = [];
    while (left.clouds[0]?.recordedNs <= tour.stampAt(seconds)) {
      const { cloud, recordedNs } = left.clouds.shift();
      const count = left.readings.findIndex((each) => each.recordedNs > recordedNs + 100_000_000n);
      const due = left.readings.splice(0, count);
      for (const topic of ['/imu', '/wheel_odom'].filter((name) => name !== silent)) {
        const messages = due.filter((each) => each.topic === topic).map(({ message }) => message);
        await world.robot.ask('publish', topic, ...messages);
      }
      poses.push((await node.send(cloud)).odometry);
    }
    return poses;
  }

  function expectTrue(poses) {
    for (const message of poses) {
      const truth = between(worldFromBase(poses[0]), worldFromBase(message));
      expectPose(between(poseOf(poses[0]), poseOf(message)), truth, TRACKING);
    }
  }
  const nextReport = () => node.diagnostics(() => true).then(() => node.diagnostics(() => true));

  beforeAll(async () => {
    const { robot } = world;
    await robot.ask('advertise', TF, '/tf_static', { latched: true });
    await robot.ask('advertise', ROBOT_TYPES.imu, '/imu', { best_effort: true });
    await robot.ask('advertise', ROBOT_TYPES.odometry, '/wheel_odom', {});
    node = await world.start({ args: flags(RULES) });
    for (const topic of ['/tf_static', '/imu', '/wheel_odom']) {
      await until(() => robot.ask('listeners', topic));
    }
    await robot.ask('publish', '/tf_static', left.readings.shift().message);
    await node.handshake();
  });

  it('uses a best-effort IMU at 200 Hz, and gives the poses that `run` gives', async () => {
    const poses = await playUntil(3.5);
    const { values } = await nextReport();
    expect(values).toMatchObject({
      'IMU state': 'used',
      'IMU acceleration unit': 'g',
      'Wheels state': 'used',
    });
    expect(Math.abs(values['IMU time offset (ms)'] - 20)).toBeLessThan(5);
    expectTrue(poses);

    const recorded = entries.filter(({ recordedNs }) => recordedNs < tour.stampAt(3.59));
    await writeBag(scratch('tour.mcap'), { topic: '/points', entries: recorded });
    await runCliOk(['run', scratch('tour.mcap'), '-o', scratch('out'), ...flags(RULES)]);
    const replayed = readTrajectory(scratch('out', 'poses-base.tum'));
    expect(poses.map(stampOf)).toEqual(replayed.stampsNs);
    poses.forEach((message, k) => expectPose(poseOf(message), replayed.poses[k], 1e-4));
  });

  it('names an IMU that dies, carries on, and uses it again when it returns', async () => {
    const without = await playUntil(4.5, '/imu');
    const { level, message, values } = await nextReport();
    expect([level, values['IMU state']]).toEqual([1, 'missing']);
    expect(message).toMatch(/the IMU on \/imu is set aside \(missing\): its readings stop/);
    expect(node.log).toMatch(/WARN.*the IMU on \/imu is set aside/);

    expectTrue([...without, ...(await playUntil(7))]);
    const after = await nextReport();
    expect(after.values['IMU state']).toBe('used');
    expect(after.message).not.toContain('set aside');
  });

  it('names wheels that spin on the spot, and stays where it is', async () => {
    expectTrue(await playUntil(9));
    const { message, values } = await nextReport();
    expect(message).toContain('/wheel_odom is set aside (inconsistent): the wheels slip');
    expect(Math.abs(values['Wheels scale'] - 1 / 1.02)).toBeLessThan(0.01);
  });

  it('names an IMU that TF puts 90° wrong, and tracks without it', async () => {
    const wrong = poseOfMounting({ ...MOUNTING, roll: 90 });
    const transforms = [transformMessage(0n, 'lidar', 'imu', wrong)];
    await world.robot.ask('publish', '/tf_static', { transforms });
    expectTrue(await playUntil(12.5));
    const { message, values } = await nextReport();
    expect(values).toMatchObject({ 'IMU state': 'misaligned', 'Wheels state': 'used' });
    expect(message).toMatch(/its mounting is wrong: .* turned by (8\d|9\d)°/);
  });
});
