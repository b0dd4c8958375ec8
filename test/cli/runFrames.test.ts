import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { writeBag } from '../../src/formats/bags/writeBag.js';
import { readEntries } from '../../src/formats/recording.js';
import { readTrajectory } from '../../src/formats/text/trajectory.js';
import { between, compose, invert } from '../../src/geometry/pose.js';
import { smallRoom } from '../../src/simulation/scenarios.js';
import { simulatedRecording } from '../../src/simulation/simulatedRecording.js';
import { expectPose, TRACKING } from '../ros/support/drive.js';
import { runCliOk, scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const mounting = { x: 0.2, z: 0.1, roll: 180, yaw: 60 };
const simulation = smallRoom({ seconds: 2, lidar: { beams: 32, columns: 200 }, mounting });
const read = (...names) => readFileSync(scratch(...names), 'utf8');

async function runOn(name, frames, ...args) {
  const recording = simulatedRecording(simulation, 'velodyne', { imu: {} });
  async function* entries() {
    let index = 0;
    for await (const entry of readEntries(recording, ['/tf_static'])) {
      if (entry.cloud) entry.cloud.header.frame_id = frames(index++);
      yield entry;
    }
  }
  await writeBag(scratch(`${name}.mcap`), { topic: '/points', entries: entries() });
  return runCliOk(['run', scratch(`${name}.mcap`), '-o', scratch(name), ...args]);
}

it('writes the base’s poses by the bag’s TF, and leaves poses.tum the LiDAR’s', async () => {
  await runOn('plain', () => 'lidar');
  await runOn('based', () => 'lidar', '-p', 'base_frame:=base_link');
  expect(read('based', 'params.yaml')).toContain('base_frame: "base_link"');
  expect(existsSync(scratch('plain', 'poses-base.tum'))).toBe(false);
  expect(read('based', 'poses.tum')).toBe(read('plain', 'poses.tum'));

  const { poses, stampsNs } = readTrajectory(scratch('based', 'poses-base.tum'));
  const worldFromBase = (ns) => compose(simulation.truthAt(ns), invert(simulation.baseFromSensor));
  expect(poses).toHaveLength(20);
  const truth = between(worldFromBase(stampsNs[0]), worldFromBase(stampsNs[19]));
  expect(Math.hypot(...truth.translation)).toBeGreaterThan(3 * TRACKING);
  expectPose(poses[19], truth, TRACKING);
});

it.each([
  ['odom', 'base_link', 'the cloud is in the odom frame, odom; it must be in a frame that moves'],
  ['lidar', 'body', 'no transform from body to lidar on /tf_static or /tf'],
])('warns once of clouds in %s for the base %s, and places no base', async (frame, base, cause) => {
  const { stderr } = await runOn(frame, () => frame, '-p', `base_frame:=${base}`);
  expect(stderr.split(cause)).toHaveLength(2);
  expect(read(frame, 'summary.json')).toContain(cause);
  expect(existsSync(scratch(frame, 'poses-base.tum'))).toBe(false);
});

it('rejects a stray cloud of another sensor, as the node does', async () => {
  const { stderr } = await runOn('stray', (index) => (index === 7 ? 'camera' : 'lidar'));
  expect(stderr).toContain('scan 7 (rejected): the cloud is in camera, but the map is made of');
});
