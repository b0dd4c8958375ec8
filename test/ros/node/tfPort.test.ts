import { beforeAll, describe, expect, it } from 'vitest';
import { between, compose, identityPose, invert } from '../../../src/geometry/pose.js';
import { poseLog, transformPoint } from '../../../src/geometry/pose.js';
import { rotationExp } from '../../../src/geometry/rotation.js';
import { norm, subtract } from '../../../src/geometry/vector.js';
import { transformMessage } from '../../../src/ros/rcl/messages.js';
import { cloudAt, expectPose, play, pointsOf, poseOf, stampOf } from '../support/drive.js';
import { TRACKING, walk, xyz } from '../support/drive.js';
import { CLOUD, rosWorld, TF } from '../support/nodeUnderTest.js';
import { until } from '../support/robot.js';

const world = rosWorld();

// The sensor lies on its side on a mast, and the base is not the root of the tree.
const chassisFromBase = { rotation: rotationExp([0, 0, 0.3]), translation: [-0.2, 0, -0.1] };
const chassisFromMast = { rotation: rotationExp([0, 0, 1]), translation: [0.6, 0.3, 0.2] };
const mastFromLidar = { rotation: rotationExp([Math.PI / 2, 0, 0]), translation: [0, 0.1, 0.7] };
const baseFromLidar = between(chassisFromBase, compose(chassisFromMast, mastFromLidar));

const broadcast = (topic, ...transforms) => world.robot.ask('publish', topic, { transforms });
const transformsAt = (node, stampNs) =>
  node.tf.flatMap(({ transforms }) => transforms).filter((sent) => stampOf(sent) === stampNs);

/** The base's true motion between two messages, for a mounting that may change with time. */
function baseMotion(from, to, mountingAt = () => baseFromLidar) {
  const worldFromBase = (ns) => compose(walk.truthAt(ns), invert(mountingAt(ns)));
  return between(worldFromBase(stampOf(from)), worldFromBase(stampOf(to)));
}

function expectTwist(before, after, mountingAt) {
  const { linear, angular } = poseLog(baseMotion(before, after, mountingAt), 0.1);
  expect(norm(subtract(xyz(after.twist.twist.linear), linear))).toBeLessThan(0.15);
  expect(norm(subtract(xyz(after.twist.twist.angular), angular))).toBeLessThan(0.06);
}

/** Plays on from `index` until a pose comes, then `count` more clouds. Gives their odometry. */
async function posesOnceMounted(node, index, count, frame, nudge = async () => {}) {
  const first = await until(async () => {
    await nudge();
    return (await node.send(cloudAt(index++, frame))).odometry;
  }, 50);
  return [first, ...(await play(node, index, index + count, frame)).map((a) => a.odometry)];
}

beforeAll(async () => {
  await world.robot.ask('advertise', TF, '/tf_static', { latched: true });
  await world.robot.ask('advertise', TF, '/tf', {});
});

describe('with a base frame', () => {
  let node, maps, poses;

  beforeAll(async () => {
    node = await world.start({ args: ['-p', 'base_frame:=base', '-p', 'invert_tf:=true'] });
    maps = await world.robot.listen(CLOUD, `${node.name}/local_map`);
  });

  it('publishes no pose until the mounting is known, and says what it awaits', async () => {
    await broadcast('/tf_static', transformMessage(0n, 'mast', 'lidar', mastFromLidar));
    const message = 'no transform from base to lidar on /tf_static or /tf yet';
    for (const { status } of await play(node, 0, 8)) {
      expect(status).toMatchObject({ state: 'waiting', message });
    }
    await node.logged(message);
    await node.diagnostics((report) => report.level > 0 && report.message.includes(message));
    expect([...node.odometry, ...node.tf, ...maps]).toEqual([]);
  });

  it('gives the pose and twist of the base, through a chain that arrives late', async () => {
    await broadcast(
      '/tf_static',
      transformMessage(0n, 'chassis', '/mast', chassisFromMast),
      transformMessage(0n, '/chassis', 'base', chassisFromBase),
    );
    poses = await posesOnceMounted(node, 8, 20, 'lidar');
    const [first, before, last] = [poses[0], poses.at(-2), poses.at(-1)];
    expect(last).toMatchObject({ header: { frame_id: 'odom' }, child_frame_id: 'base' });
    expectPose(poseOf(first), identityPose());
    expectPose(poseOf(last), baseMotion(first, last), TRACKING);
    expectTwist(before, last);
  });

  it('publishes the map in the odom frame', async () => {
    const worldFromOdom = compose(walk.truthAt(stampOf(poses[0])), invert(baseFromLidar));
    const map = await until(() => maps.at(-1));
    const points = pointsOf(map).map((point) => transformPoint(worldFromOdom, point));
    // The office spans 14 × 10 × 3.2 m.
    const beyond = points.map(([x, y, z]) =>
      Math.max(Math.abs(x) - 7, Math.abs(y) - 5, Math.abs(z - 1.6) - 1.6),
    );
    expect(Math.max(...beyond)).toBeLessThan(0.2);
    expect(beyond.filter((gap) => gap > -0.1).length).toBeGreaterThan(points.length / 3);
  });

  it('inverts TF, and so leaves the base to its parent', async () => {
    const last = poses.at(-1);
    const transform = await until(() => transformsAt(node, stampOf(last))[0]);
    expect(transform).toMatchObject({ header: { frame_id: 'base' }, child_frame_id: 'odom' });
    expectPose(poseOf(transform), invert(poseOf(last)));
    const { message } = await node.diagnostics(() => true);
    expect(message + node.log).not.toMatch(/parent|also publishes/);
  });

  it('withholds the transform while another node publishes the same', async () => {
    const cause = 'another node also publishes the transform from base to odom';
    let index = 60;
    const { odometry } = await until(async () => {
      await broadcast('/tf', transformMessage(1n, 'base', 'odom', identityPose()));
      const wasKnown = node.log.includes(cause);
      const answer = await node.send(cloudAt(index++));
      return wasKnown && answer;
    });
    await node.diagnostics(({ level, message }) => level > 0 && message.includes(cause));
    expect(transformsAt(node, stampOf(odometry))).toEqual([]);

    const later = (await play(node, index, index + 55)).at(-1).odometry;
    await until(() => transformsAt(node, stampOf(later)).length);
  });

  it('takes a turning joint from /tf out of the pose and the twist', async () => {
    await node.call('reset');
    const mountingAt = (stampNs) => ({
      rotation: rotationExp([0, 0, 0.5 * walk.secondsAt(stampNs)]),
      translation: [0.5, 0, 1],
    });
    const stamps = Array.from({ length: 300 }, (_, k) => walk.stampAt(k / 31));
    const joint = stamps.map((ns) => transformMessage(ns, 'base', 'turret', mountingAt(ns)));
    let sent = 0;
    const nudge = () => sent++ % 10 === 0 && broadcast('/tf', ...joint);
    const turning = await posesOnceMounted(node, 0, 20, 'turret', nudge);
    const [first, before, last] = [turning[0], turning.at(-2), turning.at(-1)];
    expectPose(poseOf(last), baseMotion(first, last, mountingAt), TRACKING);
    expectTwist(before, last, mountingAt);
    await node.stop();
  });
});

describe('without a base frame', () => {
  let node;

  beforeAll(async () => {
    await broadcast('/tf_static', transformMessage(0n, 'mast', 'lidar', mastFromLidar));
    node = await world.start({ name: 'plain' });
    node.tf.length = 0;
  });

  it('moves the root that the cloud’s frame hangs from, and not that frame', async () => {
    const { odometry } = (await play(node, 0, 8)).at(-1);
    const transform = await until(() => transformsAt(node, stampOf(odometry))[0]);
    expect(odometry.child_frame_id).toBe('lidar');
    expect(transform).toMatchObject({ header: { frame_id: 'odom' }, child_frame_id: 'chassis' });
    const chassisFromLidar = compose(chassisFromMast, mastFromLidar);
    expectPose(compose(poseOf(transform), chassisFromLidar), poseOf(odometry));
  });

  it('can turn TF off, and then stops listening to /tf', async () => {
    await node.call('reset');
    await node.set('publish_tf', false);
    const [{ odometry: silent }] = await play(node, 50, 51);
    // The one subscription left is the robot's own.
    await until(async () => (await world.robot.ask('reliabilities', '/tf')).length === 1);
    await node.set('publish_tf', true);
    const [{ odometry: heard }] = await play(node, 51, 52);
    await until(() => transformsAt(node, stampOf(heard)).length);
    expect(transformsAt(node, stampOf(silent))).toEqual([]);
  });
});
