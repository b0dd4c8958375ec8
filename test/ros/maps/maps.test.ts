import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { between, compose } from '../../../src/geometry/pose.js';
import { poseMessage, transformMessage } from '../../../src/ros/rcl/messages.js';
import { furnishedHall } from '../../../src/simulation/scenes/changingScenes.js';
import { drive, lap, poseAt } from '../../localization/support.js';
import { scratchFolder } from '../../support/cli.js';
import { pcdOf, readCloudFile } from '../../support/simulatedFolder.js';
import { cloudAt, expectPose, play, pointsOf, poseOf, stampOf } from '../support/drive.js';
import { CLOUD, rosWorld, TF } from '../support/nodeUnderTest.js';
import { until } from '../support/robot.js';

const POSE = 'geometry_msgs/msg/PoseWithCovarianceStamped';
const LATCHED = { latched: true };
const world = rosWorld();
const scratch = scratchFolder();
const hall = furnishedHall(1);
const mounting = { x: 0.3, z: 0.2, yaw: 90 };
const parameters = (values) =>
  Object.entries(values).flatMap(([name, value]) => ['-p', `${name}:=${value}`]);

async function start(name, values, host = []) {
  const node = await world.start({ name, args: parameters(values), host });
  await world.robot.ask('connect', 'sylvester_odometry/srv/SaveMap', `${node.name}/save_map`);
  return node;
}

const statesOf = (node) =>
  world.robot.listen('sylvester_odometry/msg/Localization', `${node.name}/localization`, LATCHED);

describe('mapping a place, and finding the robot in it', () => {
  const lidar = { beams: 32, elevationDegrees: [-25, 25], rateHz: 4 };
  const mapping = drive(hall, lap(0), 10, lidar).with({ mounting });
  const baseAt = (simulation, message) =>
    simulation.setup.path(simulation.secondsAt(stampOf(message)));
  let worldFromMap;

  it('saves the whole map, only in its folder and never over another', async () => {
    const { robot } = world;
    await robot.ask('advertise', TF, '/tf_static', LATCHED);
    const mounted = transformMessage(0n, 'base_link', 'lidar', mapping.baseFromSensor);
    await robot.ask('publish', '/tf_static', { transforms: [mounted] });
    const node = await start('mapper', { map_folder: scratch('maps'), base_frame: 'base_link' });
    expect((await node.call('save_map')).message).toMatch(/empty/);

    const answers = await play(node, 0, mapping.scanCount, 'lidar', mapping);
    const { odometry } = answers.find((answer) => answer.odometry);
    worldFromMap = baseAt(mapping, odometry);
    const saved = await node.call('save_map', { name: 'hall' });
    const count = (await readCloudFile(scratch('maps', 'hall.pcd'))).length / 3;
    expect(count).toBeGreaterThan(20_000);
    expect(saved).toEqual({
      success: true,
      message: `wrote ${count} points to ${scratch('maps', 'hall.pcd')}`,
    });

    expect((await node.call('save_map', { name: 'hall.pcd' })).message).toMatch(/exists already/);
    expect((await node.call('save_map', { name: 'hall.pcd', overwrite: true })).success).toBe(true);
    expect((await node.call('save_map', { name: '../hall.pcd' })).message).toMatch(
      /not a plain file name/,
    );
    await node.call('reset');
    expect((await node.call('save_map', { name: 'after' })).message).toMatch(/empty/);
    expect(readdirSync(scratch(), { recursive: true })).toEqual(['maps', 'maps/hall.pcd']);
    await node.stop();
  });

  it('publishes map → odom after a restart elsewhere, and searches again when asked', async () => {
    const { robot } = world;
    const node = await start('finder', {
      map_file: scratch('maps', 'hall.pcd'),
      base_frame: 'base_link',
    });
    const states = await statesOf(node);
    const poses = await robot.listen(POSE, `${node.name}/map_pose`);
    await robot.ask('advertise', POSE, '/initialpose', {});
    await until(() => states.at(-1)?.state === 'searching');
    const clouds = await robot.listen(CLOUD, `${node.name}/map`, LATCHED);
    await until(() => clouds.length > 0);
    expect(clouds[0].header.frame_id).toBe('map');
    expect(pointsOf(clouds[0]).length).toBeGreaterThan(20_000);

    const later = drive(hall, lap(2.5), 60, { rateHz: 5 }, 2).with({ mounting });
    const answers = [];
    const playUntil = (isDone) =>
      until(async () => {
        if (answers.length < later.scanCount)
          answers.push(await node.send(cloudAt(answers.length, 'lidar', later)));
        return isDone();
      }, 100);
    const expectPlaced = async () => {
      const pose = poses.at(-1);
      const truth = between(worldFromMap, baseAt(later, pose));
      expect(pose.header.frame_id).toBe('map');
      expectPose(poseOf(pose), truth, 0.06);
      expect(Math.min(...pose.pose.covariance.filter((_, at) => at % 7 === 0))).toBeGreaterThan(0);
      const link = await until(() =>
        node.tf
          .flatMap(({ transforms }) => transforms)
          .find(
            (each) =>
              each.header.frame_id === 'map' && stampOf(each) === stampOf(pose) + 300_000_000n,
          ),
      );
      expect(link.child_frame_id).toBe('odom');
      const { odometry } = answers.find(
        ({ odometry }) => odometry && stampOf(odometry) === stampOf(pose),
      );
      expectPose(compose(poseOf(link), poseOf(odometry)), poseOf(pose), 1e-6);
      return truth;
    };
    await playUntil(() => poses.length > 0);
    const [x, y] = (await expectPlaced()).translation;
    expect(Math.hypot(x, y)).toBeGreaterThan(5);

    const seen = states.length;
    const rough = poseMessage(poseAt(x + 3, y - 2, 0, 0));
    await robot.ask('publish', '/initialpose', {
      header: { frame_id: 'map' },
      pose: { pose: rough },
    });
    await until(() =>
      states.slice(seen).some(({ message }) => message.startsWith('searching near')),
    );
    const hintedAt = stampOf(answers.at(-1).odometry);
    await playUntil(() => stampOf(poses.at(-1)) > hintedAt);
    await expectPlaced();
    expect(answers.slice(1).map(({ status }) => status.state)).toEqual(
      answers.slice(1).map(() => 'tracking'),
    );
    expect((await node.call('save_map')).message).toMatch(/start the node with map_folder/);
    await node.stop();
  });
});

describe('faults', () => {
  const expectOdometry = async (node) =>
    expect((await play(node, 0, 3)).at(-1).status.state).toBe('tracking');
  const whole = pcdOf({ points: new Float32Array(3000).fill(1) });

  it.each([
    ['missing', undefined, 'no such file'],
    ['cut', whole.subarray(0, -6000), 'the file ends after 500 of the 1000 points'],
    ['empty', pcdOf({ points: [] }), 'the map is empty'],
  ])('names the cause of a %s map, and the odometry runs on', async (name, bytes, cause) => {
    const file = scratch(`${name}.pcd`);
    if (bytes) writeFileSync(file, bytes);
    const node = await start(name, { map_file: file });
    await node.logged(`${file}: ${cause}`);
    await expectOdometry(node);
    const states = await statesOf(node);
    await until(() => states.at(-1)?.state === 'failed');
    await node.stop();
  });

  const SMALL_DISK = 'mount -t tmpfs -o size=16k tmpfs "$0" && exec "$@"';
  const onSmallDisk = (folder) => [
    'unshare',
    '--user',
    '--map-root-user',
    '--mount',
    'sh',
    '-c',
    SMALL_DISK,
    folder,
  ];
  const [probe, ...probeArgs] = onSmallDisk(scratch());
  const possible = spawnSync(probe, [...probeArgs, 'true']).status === 0;
  if (!possible) console.warn('Skipping the full disk: it needs unshare and user namespaces.');

  it.runIf(possible)(
    'says that the disk is full, leaves no part of a file, and runs on',
    async () => {
      const folder = scratch('small');
      mkdirSync(folder);
      const node = await start('full', { map_folder: folder }, onSmallDisk(folder));
      await expectOdometry(node);
      expect(await node.call('save_map')).toEqual({
        success: false,
        message: `${folder}/map.pcd: not written, since the disk is full`,
      });
      await node.logged('the disk is full');
      expect(readdirSync(`/proc/${node.child.pid}/root${folder}`)).toEqual([]);
      expect((await play(node, 3, 4))[0].status.state).toBe('tracking');
    },
  );
});
