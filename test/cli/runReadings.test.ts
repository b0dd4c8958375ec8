import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { writeBag } from '../../src/formats/bags/writeBag.js';
import { readEntries } from '../../src/formats/recording.js';
import { readTrajectory } from '../../src/formats/text/trajectory.js';
import { norm, subtract } from '../../src/geometry/vector.js';
import { shaken } from '../../src/simulation/hardScenarios.js';
import { CHEAP_IMU } from '../../src/simulation/sensors/imu.js';
import { simulatedRecording } from '../../src/simulation/simulatedRecording.js';
import { MOUNTING } from '../odometry/motion/support.js';
import { runCliFailing, runCliOk, scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const simulation = shaken({ seconds: 3, lidar: { beams: 16, columns: 300 } });
const read = (...names) => readFileSync(scratch(...names), 'utf8');
const run = (name, ...rules) => [
  ...['run', scratch('swung.mcap'), '-o', scratch(name)],
  ...rules.flatMap((rule) => ['-p', rule]),
];

beforeAll(async () => {
  const imu = { mounting: MOUNTING, accelerationUnit: 'g', timeOffset: 0.03 };
  const recording = simulatedRecording(simulation, 'ouster', { imu });
  const entries = readEntries(recording, ['/tf_static', '/imu']);
  await writeBag(scratch('swung.mcap'), { topic: '/points', entries });
});

it('reports what it found of the IMU, and writes the poses for the present', async () => {
  const { stdout } = await runCliOk(run('fused', 'imu_topic:=/imu', 'prediction_rate:=50.0'));
  expect(stdout).toMatch(
    /IMU +used in 30 of 30 scans; time offset (29|30)\.\d ms; acceleration in g/,
  );
  const { imu } = JSON.parse(read('fused', 'summary.json'));
  expect(norm(subtract(imu.gyro_bias, CHEAP_IMU.gyroBias))).toBeLessThan(0.008);
  expect(read('fused', 'report.html')).toContain(imu.gyro_bias.map((v) => v.toFixed(4)).join(', '));

  const { stampsNs } = readTrajectory(scratch('fused', 'poses-predicted.tum'));
  expect(stampsNs.length).toBeGreaterThan(130);
  const steps = stampsNs.slice(1).map((stampNs, k) => stampNs - stampsNs[k]);
  expect(new Set(steps)).toEqual(new Set([20_000_000n]));
});

it('hints at an IMU that it was not given, and names a topic that the bag lacks', async () => {
  const { stdout, stderr } = await runCliOk(run('plain', 'wheel_odom_topic:=/wheels'));
  expect(stdout + stderr).toContain('-p imu_topic:=/imu uses it');
  expect(stderr).toContain('wheel_odom_topic: no nav_msgs/msg/Odometry on /wheels');
  expect(read('plain', 'report.html')).toContain('/wheels is set aside (missing)');
});

it('refuses a topic of another type', async () => {
  expect(await runCliFailing(run('wrong', 'imu_topic:=/tf_static'))).toContain(
    'imu_topic: /tf_static holds tf2_msgs/msg/TFMessage, not sensor_msgs/msg/Imu; the input has /imu',
  );
});
