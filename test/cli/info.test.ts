import { beforeAll, expect, it } from 'vitest';
import { describePointTimes } from '../../src/formats/clouds/describeCloud.js';
import { street } from '../../src/simulation/scenarios.js';
import { simulatedCloud, simulatedRecording } from '../../src/simulation/simulatedRecording.js';
import { cloudOf, xyzColumns } from '../formats/support/clouds.js';
import { writeBags } from '../formats/support/rosbags.js';
import { runCliFailing, runCliOk, scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const simulation = street({ seconds: 0.4, lidar: { beams: 8, columns: 100 } });
const info = async (name) => (await runCliOk(['info', scratch(name)])).stdout;

beforeAll(() =>
  writeBags(scratch(), simulatedRecording(simulation, 'ouster').clouds(), {
    one: { storage: 'mcap' },
    two: { storage: 'db3', topics: ['/front\x1b[2J', '/rear'], zeroStamps: true },
    'none.bag': { storage: 'ros1', topics: [] },
  }),
);

it('shows the topics, fields, rate and time convention', async () => {
  const text = await info('one');
  expect(text).toMatch(/^Format +rosbag2 \(mcap\)$/m);
  expect(text).toMatch(
    /^Topics +\/camera +sensor_msgs\/msg\/Image +4\n +\/points .*PointCloud2 +4$/m,
  );
  expect(text).toMatch(/^Rate +10\.00 Hz/m);
  expect(text).toMatch(/^Points +800 a scan$/m);
  expect(text).toMatch(/^Fields +x float32, .*t uint32.*; 48 bytes a point$/m);
  expect(text).toMatch(/^Point times +"t", in ns from the header stamp; .* 0\.0 to 99\.0 ms/m);
});

it('describes each of several cloud topics, and keeps their names off the terminal’s controls', async () => {
  const text = await info('two');
  expect(text.match(/^Clouds +\/(front|rear)/gm)).toHaveLength(2);
  expect(text).toMatch(/^Stamps +all zero; record times stand in\nRate +5\.00 Hz/m);
  expect(text).not.toContain('\x1b');
});

it('lists the topics of a bag without clouds', async () => {
  expect(await info('none.bag')).toMatch(/^Topics +\/camera +sensor_msgs\/Image +4\nClouds +none/);
});

it('refuses a topic that is not there', async () => {
  expect(await runCliFailing(['info', scratch('one'), '--topic', '/a'])).toContain('found /points');
});

it.each([
  ['velodyne', /^"time", in s from the header stamp; the sweep runs from -99\.0 to -?0\.0 ms/],
  ['hesai', /^"timestamp", in s since the epoch/],
  ['livox', /^"timestamp", in ns since the epoch/],
])('names the convention of %s', (driver, expected) => {
  expect(describePointTimes(simulatedCloud(simulation, 1, driver))).toMatch(expected);
});

it('says why there are no point times', () => {
  const columns = xyzColumns([[1, 2, 3]]);
  expect(describePointTimes(cloudOf(columns))).toContain('no time field');
  expect(describePointTimes(cloudOf([...columns, ['t', 'uint32', [0]]]))).toContain(
    '"t" does not vary',
  );
});
