import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, describe, expect, it } from 'vitest';
import { expectPose, play, poseOf, TRACKING, trueMotion } from '../support/drive.js';
import { NodeUnderTest } from '../support/nodeUnderTest.js';
import { Robot } from '../support/robot.js';

// A host has a network stack and shared memory of its own, so DDS has only the cable to go by.
const NEW_HOST = ['--net', '--ipc', '--mount', 'sh', '-c'];
const OWN_MEMORY = 'mount -t tmpfs tmpfs /dev/shm';
const AS_ROOT = ['unshare', '--user', '--map-root-user'];

const [probe, ...probeArgs] = [...AS_ROOT, ...NEW_HOST, `${OWN_MEMORY} && ip link add type veth`];
const possible = spawnSync(probe, probeArgs).status === 0 && !spawnSync('nsenter', ['-V']).error;
if (!possible) {
  console.warn('Skipping the two hosts: it needs unshare, nsenter, ip and user namespaces.');
}

const running = [];
afterAll(() => Promise.all(running.map((thing) => thing.stop())));

/** The namespaces last until their `cat` loses its input. `enter` runs a command in them. */
async function makeHost([command, ...args]) {
  const child = spawn(command, [...args, ...NEW_HOST, `${OWN_MEMORY} && echo ready && exec cat`]);
  running.push({ stop: () => child.stdin.end() });
  await once(child.stdout, 'data');
  const enter = ['nsenter', `--target=${child.pid}`, '--user', '--net', '--ipc', '--mount'];
  enter.push('--preserve-credentials');
  const run = (script) => execFileSync(enter[0], [...enter.slice(1), 'sh', '-ec', script]);
  return { pid: child.pid, enter, run };
}

describe.skipIf(!possible)('with the sensor and the node on two hosts', () => {
  it('tracks over the cable between them', async () => {
    const sensor = await makeHost(AS_ROOT);
    const computer = await makeHost([...sensor.enter, 'unshare']);
    sensor.run(`ip link add cable type veth peer name cable netns ${computer.pid}`);
    [sensor, computer].forEach((host, k) => {
      host.run(`ip address add 10.0.0.${k + 1}/24 dev cable; ip link set cable up`);
      host.run('ip link set lo up; ip route add 224.0.0.0/4 dev cable');
      // Discovery may leave localhost here only because the cable leads nowhere else.
      expect(String(host.run('ip -oneline link')).match(/^\d+: \w+/gm)).toHaveLength(2);
    });

    const env = { ...process.env, ROS_AUTOMATIC_DISCOVERY_RANGE: 'SUBNET', ROS_DOMAIN_ID: '0' };
    delete env.ROS_LOCALHOST_ONLY;
    delete env.ROS_STATIC_PEERS;
    const robot = new Robot(env, sensor.enter);
    const node = new NodeUnderTest(robot, env, { host: computer.enter });
    running.push(robot, node);
    await (await node.attach()).handshake();

    const answers = await play(node, 0, 15);
    const [first, last] = [answers[0].odometry, answers.at(-1).odometry];
    expectPose(poseOf(last), trueMotion(first, last), TRACKING);
    const [cable] = JSON.parse(computer.run('ip -json -statistics link show cable'));
    expect(cable.stats64.rx.bytes).toBeGreaterThan(15 * 100_000);
  });
});
