// The built files are tested, since a worker thread cannot load the sources.
import { describe, expect, it } from 'vitest';
import { thinAhead } from '../../dist/evaluation/ahead/thinAhead.js';
import { replayScans } from '../../dist/evaluation/replayScans.js';
import { Odometry } from '../../dist/odometry/odometry.js';
import { resolveRobotParameters } from '../../dist/robot/robotParameters.js';
import { smallRoom } from '../../src/simulation/scenarios.js';
import { simulatedRecording } from '../../src/simulation/simulatedRecording.js';

const room = smallRoom({ seconds: 1.2, lidar: { beams: 32, columns: 700 } });
const { parameters } = new Odometry();

async function all(entries) {
  const gathered = [];
  for await (const entry of entries) gathered.push(entry);
  return gathered;
}

/** As a bag's reader does, this spoils each entry's bytes once the next is asked for. */
async function* lent(entries, failure = undefined) {
  for (const entry of entries) {
    const copy = structuredClone(entry);
    const bytes = copy.cloud?.data ?? copy.message?.covariance;
    yield copy;
    bytes?.fill(255);
  }
  if (failure) throw failure;
}

async function replay(recording, entries, changes, twoThreads) {
  const source = { ...recording, clouds: () => lent(entries), entries: () => lent(entries) };
  const robot = resolveRobotParameters(changes);
  const scans = await all(replayScans(source, new Odometry(), robot, { twoThreads }));
  return scans.map((scan) => ({ ...scan, milliseconds: 0, sensors: undefined }));
}

describe('a replay on two threads', () => {
  it.each([
    ['velodyne', {}],
    ['ouster', { imu_topic: '/imu', base_frame: 'base_link' }],
  ])('gives the same results as on one: %s, %j', async (driver, changes) => {
    const recording = simulatedRecording(room, driver, { imu: {} });
    const entries = await all(recording.entries(changes.imu_topic ? ['/imu', '/tf_static'] : []));
    const clouds = entries.filter(({ cloud }) => cloud);
    clouds[6].cloud.fields = [];
    Object.assign(clouds[8].cloud, { width: 5000, height: 1 });
    const onOne = await replay(recording, entries, changes, false);
    expect(onOne[6].message).toContain('no field "x"');
    expect(onOne.at(-1).state).toBe('tracking');
    expect(await replay(recording, entries, changes, true)).toEqual(onOne);
  });

  it('thins on the worker, keeps the order, and loses nothing to a failure', async () => {
    const clouds = (await all(simulatedRecording(room).clouds())).slice(0, 6);
    const reading = { kind: 'imu', message: { covariance: Float64Array.of(1, 2) } };
    const entries = clouds.flatMap((cloud) => [cloud, reading]);
    const seen = [];
    const read = async () => {
      for await (const entry of thinAhead(lent(entries, new Error('cut off')), parameters)) {
        seen.push(entry.cloud ? !!entry.prepared?.scan.thinnedAhead : entry.message.covariance[1]);
      }
    };
    await expect(read()).rejects.toThrow('cut off');
    expect(seen).toEqual([false, 2, false, 2, false, 2, true, 2, true, 2, true, 2]);
  });
});
