import { describe, expect, it } from 'vitest';
import { nsFromStamp, stampFromNs } from '../../src/formats/clouds/stamp.js';
import { between, compose, invert } from '../../src/geometry/pose.js';
import { rotationExp } from '../../src/geometry/rotation.js';
import { cloudAt, expectPose, TRACKING, walk } from '../ros/support/drive.js';
import { testRobot } from './support.js';

describe('a turret whose LiDAR counts from switching on', () => {
  const SKEW_NS = walk.stampAt(0) - 321_000_000_000n;
  const mountingAt = (stampNs) => ({
    rotation: rotationExp([0, 0, 0.5 * walk.secondsAt(stampNs)]),
    translation: [0.5, 0, 1],
  });

  function drive(parameters) {
    const { robot, send, tf } = testRobot({ base_frame: 'base', ...parameters });
    const reports = Array.from({ length: 12 }, (_, index) => {
      const cloud = cloudAt(index);
      const endNs = nsFromStamp(cloud.header.stamp);
      for (const ns of [endNs - 50_000_000n, endNs]) tf('tf', 'base', 'lidar', mountingAt(ns), ns);
      const header = { ...cloud.header, stamp: stampFromNs(endNs - SKEW_NS) };
      return send({ ...cloud, header }, endNs + 1_000_000n);
    });
    return { reports, clockFault: robot.clock.fault() };
  }

  it('waits, and names the clock', () => {
    const { reports, clockFault } = drive({});
    expect(reports.filter(({ base }) => base)).toEqual([]);
    expect(reports.at(-1)).toMatchObject({ state: 'waiting', result: { state: 'tracking' } });
    expect(reports.at(-1).message).toMatch(/before the samples of the joint .* restamp/);
    expect(clockFault).toMatch(/behind ROS time.*counts from switching on/);
  });

  it('is followed in ROS time with restamp', () => {
    const { reports, clockFault } = drive({ restamp: true });
    const [first, last] = [reports[0].base, reports.at(-1).base];
    const worldFromBase = (ns) => compose(walk.truthAt(ns), invert(mountingAt(ns)));
    expectPose(
      last.pose,
      between(worldFromBase(first.stampNs), worldFromBase(last.stampNs)),
      TRACKING,
    );
    expect(Number(last.stampNs - first.stampNs) / 1e9).toBeCloseTo(1.1, 4);
    expect(clockFault).toBeUndefined();
  });
});

it('takes a few clouds that were held up for no other clock', () => {
  const { robot } = testRobot();
  for (const lag of [0.1, 1.3, 1.2, 1.1, 1.05, 0.9, 1.2]) {
    robot.clock.compare(5n, 5n + BigInt(Math.round(lag * 1e9)));
    expect(robot.clock.fault()).toBeUndefined();
  }
});

it('goes on from the last pose with another sensor, for the LiDAR as for the base', () => {
  const { play, warnings } = testRobot();
  const before = play(0, 6).at(-1);
  const after = play(6, 11, 'spare');
  expect(after.map(({ state }) => state)).toEqual([...Array(4).fill('rejected'), 'initializing']);
  expectPose(after[4].base.pose, before.base.pose);
  expectPose(after[4].result.pose, before.result.pose);
  expect(warnings).toEqual([expect.stringContaining('now in spare')]);
});
