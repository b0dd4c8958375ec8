import { execFileSync, spawnSync } from 'node:child_process';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { rotationExp } from '../../../src/geometry/rotation.js';
import { transformMessage } from '../../../src/ros/rcl/messages.js';
import { expectPose, play, poseOf, stampOf, walk } from '../support/drive.js';
import { rosWorld, TF } from '../support/nodeUnderTest.js';
import { until } from '../support/robot.js';

// Debian's own Python, with none of ROS 2's packages of the same names on its path.
const [PYTHON, OUTSIDE_ROS] = ['/usr/bin/python3', { env: {} }];
const hasTf2 = spawnSync(PYTHON, ['-c', 'import rospy, tf2_py'], OUTSIDE_ROS).status === 0;
if (!hasTf2) {
  console.warn('No real tf2: apt install python3-tf2 python3-geometry-msgs python3-rospy');
}

function askTf2(statics, moving, lookups) {
  const script = path.join(import.meta.dirname, '..', 'support', 'replay_into_tf2.py');
  const input = JSON.stringify({ statics, moving, lookups });
  return JSON.parse(execFileSync(PYTHON, [script], { ...OUTSIDE_ROS, input, encoding: 'utf8' }));
}

const world = rosWorld();
const mounting = { rotation: rotationExp([0.2, -1, 2]), translation: [0.3, -0.1, 0.8] };
const link = (names, stampNs = 0n) => transformMessage(stampNs, ...names.split(' '), mounting);
const namesOf = ({ header, child_frame_id }) => `${header.frame_id} ${child_frame_id}`;
const flat = (messages) => messages.flatMap(({ transforms }) => transforms);

/** A node with TF topics of its own, so that each robot's tree stands alone. */
async function nodeWith(namespace, rules) {
  const args = ['-r', '/tf:=tf', '-r', '/tf_static:=tf_static', ...rules.flatMap((r) => ['-p', r])];
  const [tf, tfStatic] = [`${namespace}/tf`, `${namespace}/tf_static`];
  await world.robot.ask('advertise', TF, tfStatic, { latched: true });
  await world.robot.ask('advertise', TF, tf, {});
  const heard = await world.robot.listen(TF, tf);
  const node = await world.start({ namespace, args });
  const listeners = (topic) => world.robot.ask('listeners', topic);
  await until(async () => (await listeners(tf)) === 2 && (await listeners(tfStatic)) === 1);
  return { node, tf, tfStatic, heard };
}

const PLAIN = [];
const BASE = ['base_frame:=base'];
const INVERTED = ['base_frame:=base', 'odom_frame:=odom_lidar', 'invert_tf:=true'];
const nodes = new Map();

// Robots with the same parameters take turns on one node, and differ in their frames' names.
const ROBOTS = [
  { rules: PLAIN, sensor: 'lidar', fixed: ['base lidar'], late: true, adds: 'odom base' },
  { rules: PLAIN, sensor: 'alone', adds: 'odom alone' },
  { rules: PLAIN, sensor: 'eye', fixed: ['head eye'], joints: ['body head'], says: 'base_frame' },
  { rules: BASE, sensor: 'lidar', fixed: ['foot base', 'base lidar'], adds: 'odom foot' },
  { rules: BASE, sensor: 'eye', fixed: ['foot base'], joints: ['base eye'], adds: 'odom foot' },
  {
    rules: BASE,
    sensor: 'lidar',
    fixed: ['foot base', 'base lidar'],
    joints: ['map foot'],
    says: 'invert_tf',
  },
  {
    rules: BASE,
    sensor: 'lidar',
    fixed: ['foot base', 'base lidar'],
    joints: ['odom foot'],
    says: 'another odom_frame',
  },
  {
    rules: INVERTED,
    sensor: 'lidar',
    fixed: ['base lidar'],
    joints: ['odom base'],
    adds: 'base odom_lidar',
  },
  {
    rules: INVERTED,
    sensor: 'lidar',
    fixed: ['base lidar'],
    joints: ['odom_lidar base'],
    says: 'no loop',
  },
];

describe.skipIf(!hasTf2 && !process.env.CI)('replayed into the real tf2', () => {
  it('one message that gives a frame a second parent cuts it off', () => {
    const lookups = [['base', 'lidar', { sec: 0, nanosec: 0 }]];
    const [{ error }] = askTf2([link('base lidar')], [link('odom lidar', 1n)], lookups);
    expect(error).toContain('not part of the same tree');
  });

  it.each(ROBOTS)('the tree stays whole with $rules, $fixed and $joints', async (robot) => {
    const { rules, sensor, fixed = [], joints = [], late, adds, says } = robot;
    if (!nodes.has(rules)) nodes.set(rules, await nodeWith(`/robot${nodes.size}`, rules));
    const { node, tf, tfStatic, heard } = nodes.get(rules);
    await node.call('reset');
    const statics = fixed.map((names) => link(names));
    const moving = joints.flatMap((names) =>
      [-1, 0, 1, 2, 3, 4].map((seconds) => link(names, walk.stampAt(seconds))),
    );
    // As in a bag whose recorder found /tf_static a moment after the clouds.
    const early = late ? await play(node, 0, 1, sensor) : [];
    await world.robot.ask('publish', tfStatic, { transforms: statics });
    await world.robot.ask('publish', tf, { transforms: moving });
    // The node takes messages in turns, so by the answer to a second cloud it has had these.
    if (!late) await node.handshake();
    heard.length = 0;

    const answers = [...early, ...(await play(node, early.length, 6, sensor))];
    const { odometry } = answers.at(-1);
    const ownOf = () => flat(heard).filter((sent) => !joints.includes(namesOf(sent)));
    if (adds) await until(() => ownOf().some((sent) => stampOf(sent) === stampOf(odometry)));
    else await node.diagnostics(({ level, message }) => level > 0 && message.includes(says));
    expect(ownOf().map(namesOf)).toEqual(adds ? answers.map(() => adds) : []);

    const { stamp, frame_id: odom } = odometry.header;
    const links = [...fixed, ...joints].map((names) => [...names.split(' '), stamp]);
    const lookups = [[odom, odometry.child_frame_id, stamp], ...links];
    const [pose, ...found] = askTf2(statics, [...moving, ...ownOf()], lookups);
    for (const answer of found) expectPose(poseOf(answer), mounting, 1e-6);
    if (adds) expectPose(poseOf(pose), poseOf(odometry), 1e-6);
  });
});
