import { describe, expect, it } from 'vitest';
import { stampFromNs, nsFromStamp } from '../../../src/formats/clouds/stamp.js';
import { readEntries } from '../../../src/formats/recording.js';
import { between, compose, invert } from '../../../src/geometry/pose.js';
import { angleBetween } from '../../../src/geometry/rotation.js';
import { norm, subtract } from '../../../src/geometry/vector.js';
import { directLink, Estimator } from '../../../src/robot/estimator.js';
import { Robot } from '../../../src/robot/robot.js';
import { resolveRobotParameters } from '../../../src/robot/robotParameters.js';
import { hallTour, shaken } from '../../../src/simulation/hardScenarios.js';
import { stopping } from '../../../src/simulation/paths/wheeled.js';
import { simulatedRecording } from '../../../src/simulation/simulatedRecording.js';
import { MOUNTING } from '../../odometry/motion/support.js';

const lidar = { beams: 16, columns: 300 };
const mounting = { x: 0.2, z: 0.8, roll: 180, yaw: 30 };
const tour = hallTour({ seconds: 4, lidar, mounting, speeds: stopping(1, 2, 0.2, 1) });
const [IMU, WHEELS] = [{ imu_topic: '/imu' }, { wheel_odom_topic: '/wheel_odom' }];
const BASE = { base_frame: 'base_link' };
const MS = 1_000_000n;

async function entriesOf(simulation) {
  const recording = simulatedRecording(simulation, 'ouster', {
    imu: { mounting: MOUNTING },
    wheels: {},
  });
  const entries = [];
  for await (const entry of readEntries(recording, ['/tf_static', '/imu', '/wheel_odom'])) {
    entries.push(entry);
  }
  return entries;
}
const entries = await entriesOf(tour);

/** Plays entries by their record times, with a prediction every 20 ms and for 2 s after the last. */
function play(changes, played = entries) {
  const parameters = resolveRobotParameters(changes);
  const [reports, warnings, predicted] = [[], [], []];
  let nowNs = played[0].recordedNs;
  const robot = new Robot(parameters, directLink(new Estimator(parameters)), {
    onReport: (report) => reports.push({ ...report, waitedNs: nowNs - report.job.arrivalNs }),
    warn: (_, message) => warnings.push(message),
  });
  let tickNs = nowNs;
  const tickUntil = (endNs) => {
    for (; tickNs < endNs; tickNs += 20n * MS) {
      nowNs = tickNs;
      while (robot.releaseCloud(nowNs));
      predicted.push(...[robot.predict(nowNs) ?? []].flat());
    }
    nowNs = endNs;
  };
  for (const entry of played.toSorted((a, b) => Number(a.recordedNs - b.recordedNs))) {
    tickUntil(entry.recordedNs);
    if (entry.cloud) robot.addCloud(entry.cloud, nowNs);
    else robot.addMessage(entry, nowNs);
    while (robot.releaseCloud(nowNs));
  }
  tickUntil(nowNs + 2000n * MS);
  return { robot, reports, warnings, predicted };
}

const changed = (kind, change) =>
  entries.flatMap((entry) => (entry.kind === kind ? change(entry) : entry));
const delayed = (ms) =>
  changed('imu', (entry) => ({ ...entry, recordedNs: entry.recordedNs + ms * MS }));
const posesOf = ({ reports }) => reports.map(({ result }) => result.pose.translation);
const worldFromBase = (stampNs, of = tour) =>
  compose(of.truthAt(stampNs), invert(of.baseFromSensor));

describe('a cloud', () => {
  it('waits for readings that come after it, and gives the same pose', () => {
    const [prompt, late] = [play(IMU), play(IMU, delayed(80n))];
    expect(late.warnings).toEqual([]);
    expect(late.reports.at(-1).waitedNs).toBeGreaterThan(50n * MS);
    const gaps = posesOf(late).map((position, k) => norm(subtract(position, posesOf(prompt)[k])));
    expect(Math.max(...gaps)).toBeLessThan(1e-4);
  });

  it('waits only briefly for readings that lag, and soon not at all', () => {
    const { reports, warnings } = play(IMU, delayed(600n));
    expect(reports).toHaveLength(40);
    for (const { waitedNs } of reports) expect(waitedNs).toBeLessThanOrEqual(170n * MS);
    expect(reports.at(-1)).toMatchObject({ waitedNs: 0n, state: 'tracking' });
    expect(warnings.at(-1)).toMatch(
      /IMU on \/imu is set aside \(missing\): its readings stop 0.\d+ s/,
    );
  });

  it('that waits is dropped by a reset', () => {
    const { robot, reports } = play(IMU, entries.slice(0, 1));
    robot.addCloud(entries.find(({ cloud }) => cloud).cloud, 0n);
    expect(reports).toEqual([]);
    robot.reset();
    expect(reports).toMatchObject([{ state: 'dropped' }]);
  });
});

describe('the mounting', () => {
  const untied = changed('tf_static', () => []);

  it('is asked for by name when TF lacks it', () => {
    expect(play(IMU, untied).warnings.at(-1)).toMatch(
      /no transform from .* to imu.*set imu_mounting/,
    );
  });

  it('may be a parameter', () => {
    const given = play({ ...IMU, imu_mounting: '0.05 -0.1 -0.08 180 0 90' }, untied);
    expect(norm(subtract(posesOf(given).at(-1), posesOf(play(IMU)).at(-1)))).toBeLessThan(1e-4);
    expect(() => resolveRobotParameters({ imu_mounting: '0 0 90' })).toThrow('must be six numbers');
  });

  it.each([
    ['sound', entries],
    ['silent', changed('imu', () => [])],
  ])(
    'of an upside-down LiDAR leaves the base upright from the start, with a %s IMU',
    (_, played) => {
      const { reports } = play({ ...IMU, ...BASE }, played);
      const start = worldFromBase(reports[0].base.stampNs);
      for (const { base } of reports) {
        const truth = between(start, worldFromBase(base.stampNs));
        expect(angleBetween(base.pose.rotation, truth.rotation)).toBeLessThan(0.03);
        expect(norm(subtract(base.pose.translation, truth.translation))).toBeLessThan(0.05);
      }
    },
  );
});

it('moves an IMU on the LiDAR’s own clock with the clouds, and leaves wheels in ROS time', () => {
  const early = (header) => ({
    ...header,
    stamp: stampFromNs(nsFromStamp(header.stamp) - 500_000n * MS),
  });
  const played = changed('imu', (entry) => ({
    ...entry,
    message: { ...entry.message, header: early(entry.message.header) },
  })).map((entry) =>
    entry.cloud
      ? { ...entry, cloud: { ...entry.cloud, header: early(entry.cloud.header) } }
      : entry,
  );
  const { records } = play({ ...IMU, ...WHEELS, restamp: true }, played).robot.sensors;
  expect(records.imu.scansUsed).toBeGreaterThan(36);
  expect(records.wheels.scansUsed).toBeGreaterThan(36);
});

it('reads wheels whose driver fills only the pose', () => {
  const zero = { x: 0, y: 0, z: 0 };
  const twist = { twist: { linear: zero, angular: zero } };
  const played = changed('odometry', (entry) => ({
    ...entry,
    message: { ...entry.message, twist },
  }));
  const { warnings, robot } = play(WHEELS, played);
  expect(warnings).toEqual([]);
  expect(Math.abs(robot.sensors.learnt.wheels.scale - 1 / 1.02)).toBeLessThan(0.01);
});

describe('the pose for the present', () => {
  const errorsOf = ({ reports, predicted }, of = tour) => {
    const { stampNs, pose } = reports[5].base;
    const odomFromWorld = compose(pose, invert(worldFromBase(stampNs, of)));
    return predicted
      .filter(
        (each) => each.stampNs > stampNs + 500n * MS && each.stampNs < reports.at(-1).base.stampNs,
      )
      .map((each) => between(compose(odomFromWorld, worldFromBase(each.stampNs, of)), each.pose));
  };

  it.each([
    ['the IMU', IMU, 0.025],
    ['the wheels', WHEELS, 0.015],
    ['constant velocity', {}, 0.08],
  ])('follows a stop by %s, without a jerk, and ends with the clouds', (_, sensor, metres) => {
    const played = play({ ...sensor, ...BASE, prediction_rate: 50 });
    const errors = errorsOf(played).map(({ translation }) => translation);
    expect(errors.length).toBeGreaterThan(130);
    expect(Math.max(...errors.map(norm))).toBeLessThan(metres);
    const jerks = errors.slice(1).map((error, k) => norm(subtract(error, errors[k])));
    expect(Math.max(...jerks)).toBeLessThan(metres / 8);
    const lastedNs = played.predicted.at(-1).stampNs - played.reports.at(-1).base.stampNs;
    expect(Number(lastedNs) / 1e9).toBeCloseTo(1, 1);
  });

  it('follows swings of 350°/s by the IMU', async () => {
    const swung = shaken({ seconds: 3, lidar });
    const played = play({ ...IMU, ...BASE, prediction_rate: 50 }, await entriesOf(swung));
    const turns = errorsOf(played, swung).map(({ rotation }) =>
      angleBetween(rotation, [1, 0, 0, 0, 1, 0, 0, 0, 1]),
    );
    expect(Math.max(...turns)).toBeLessThan(0.02);
  });

  it('never repeats a stamp or goes back', () => {
    const { robot, reports } = play({ prediction_rate: 50 }, entries.slice(0, 300));
    const { cloud, recordedNs } = entries.slice(300).find((entry) => entry.cloud);
    robot.addCloud(cloud, recordedNs);
    expect(reports.at(-1).state).toBe('tracking');
    expect(robot.predict(recordedNs)).toBeUndefined();
    expect(robot.predict(recordedNs + 900n * MS).stampNs).toBe(recordedNs + 900n * MS);
    expect(robot.predict(recordedNs + 900n * MS)).toBeUndefined();
  });
});

it('keeps x, y and yaw alone when planar', async () => {
  const played = await entriesOf(shaken({ seconds: 2, lidar }));
  const changes = { ...IMU, ...BASE, prediction_rate: 50 };
  const [full, flat] = [changes, { ...changes, planar: true }].map((each) => {
    const { reports, predicted } = play(each, played);
    return [...reports.map(({ base }) => base), ...predicted];
  });
  expect(Math.max(...full.map(({ pose }) => 1 - pose.rotation[8]))).toBeGreaterThan(0.005);
  flat.forEach(({ pose, twist }, k) => {
    const { rotation, translation } = full[k].pose;
    expect(pose.translation).toEqual([translation[0], translation[1], 0]);
    expect(pose.rotation[8]).toBe(1);
    expect(Math.atan2(pose.rotation[3], pose.rotation[0])).toBeCloseTo(
      Math.atan2(rotation[3], rotation[0]),
    );
    expect([twist.linear[2], twist.angular[0], twist.angular[1]]).toEqual([0, 0, 0]);
  });
});
