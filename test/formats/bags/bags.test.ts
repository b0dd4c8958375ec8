import {
  cpSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
  truncateSync,
} from 'node:fs';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { replayScans } from '../../../src/evaluation/replayScans.js';
import { openRecording } from '../../../src/formats/openRecording.js';
import { Odometry } from '../../../src/odometry/odometry.js';
import { street } from '../../../src/simulation/scenarios.js';
import { simulatedRecording } from '../../../src/simulation/simulatedRecording.js';
import { scratchFolder } from '../../support/cli.js';
import { posesOf, readAll, refusalOf, SAVED_AS, writeTree } from '../support/recordings.js';
import { writeBags } from '../support/rosbags.js';

const scratch = scratchFolder();
const STORAGES = ['mcap', 'db3', 'ros1'];

const CONTAINERS = {
  mcap: { storage: 'mcap' },
  'mcap-zstd-chunks': { storage: 'mcap', compression: 'storage' },
  'mcap-lz4-chunks': { storage: 'mcap', mcap: { compression: 'lz4', chunk_size: 200_000 } },
  'mcap-zstd-file': { storage: 'mcap', compression: 'file' },
  'mcap-zstd-messages': { storage: 'mcap', compression: 'message' },
  'mcap-no-chunks': { storage: 'mcap', mcap: { use_chunking: false } },
  'mcap-no-summary': { storage: 'mcap', mcap: { summary: false, chunk_size: 200_000 } },
  db3: { storage: 'db3' },
  'db3-zstd-file': { storage: 'db3', compression: 'file' },
  'db3-zstd-messages': { storage: 'db3', compression: 'message' },
  'db3-wal': { storage: 'db3', wal: true },
  'plain.bag': { storage: 'ros1' },
  'bz2.bag': { storage: 'ros1', compression: 'bz2' },
  'lz4.bag': { storage: 'ros1', compression: 'lz4' },
};

// Numbered so that the order of the alphabet is the wrong one.
const PARTS = { 2: [0, 1], 9: [2, 3], 10: [4, 5] };
const SPLITS = ['mcap', 'db3', 'mcap-zstd-file', 'db3-zstd-file', 'plain.bag'];

const entries = [];
let clouds;
let expectedPoses;

beforeAll(async () => {
  const simulation = street({ seconds: 0.6, lidar: { beams: 16, columns: 400 } });
  for await (const entry of simulatedRecording(simulation, 'hesai').clouds()) entries.push(entry);
  clouds = entries.map(({ cloud }) => cloud);
  expectedPoses = posesOf(clouds);
  const bags = { ...CONTAINERS, 'no-clouds': { storage: 'db3', topics: [] } };
  for (const storage of STORAGES) {
    // Written out of order, on two channels, between images larger than a chunk.
    const scattered = { scans: [1, 3, 0, 5, 2, 4], cameraBytes: 1_100_000 };
    bags[`channels-${storage}`] = { storage, topics: ['/points', '/points'], ...scattered };
    bags[`topics-${storage}`] = { storage, topics: ['/front', '/rear'] };
    bags[`cut-scan-${storage}`] = { storage, cutScan: 2 };
  }
  bags['idle-topic'] = { storage: 'mcap', topics: ['/front', '/rear'], scans: [0] };
  bags['zero-stamps'] = { storage: 'mcap', zeroStamps: true };
  for (const name of SPLITS) {
    for (const [k, scans] of Object.entries(PARTS))
      bags[`part_${k}-${name}`] = { ...CONTAINERS[name], scans };
  }
  await writeBags(scratch(), entries, bags);
});

const dataFile = (name) =>
  name.endsWith('.bag')
    ? scratch(name)
    : scratch(
        name,
        readdirSync(scratch(name)).find((file) => /\.(mcap|db3|zstd)$/.test(file)),
      );

function expectClouds(recording, indices = [0, 1, 2, 3, 4, 5]) {
  const comparable = (cloud) => ({ ...cloud, data: Buffer.from(cloud.data).toString('base64') });
  expect(recording.clouds.map(comparable)).toEqual(indices.map((k) => comparable(clouds[k])));
}

describe('bags written by rosbags', () => {
  it.each(Object.keys(CONTAINERS))('%s gives the same clouds and poses', async (name) => {
    const recording = await readAll(scratch(name));
    expect(recording).toMatchObject({ topic: '/points', scanCount: 6, warnings: [], faults: [] });
    expect(recording.recordedNs).toEqual(entries.map(({ recordedNs }) => recordedNs));
    expectClouds(recording);
    const poses = posesOf(recording.clouds);
    expect(poses.at(-1).state).toBe('tracking');
    expect(poses).toEqual(expectedPoses);
  });

  it.each(Object.keys(CONTAINERS))('%s is read from its file alone', async (name) => {
    expectClouds(await readAll(dataFile(name)));
  });

  it('tells the container by its bytes, not its name', async () => {
    cpSync(dataFile('mcap'), scratch('download'));
    expectClouds(await readAll(scratch('download')));
  });

  it.each(['db3-wal', 'db3-zstd-file'])('%s is left as it was, and so is TMPDIR', async (name) => {
    const state = () => [
      statSync(scratch(name)).mtimeMs,
      ...readdirSync(scratch(name)).map((file) => readFileSync(scratch(name, file), 'base64')),
    ];
    const before = state();
    vi.stubEnv('TMPDIR', writeTree(scratch('temporary'), { marker: '' }));
    const recording = await openRecording(scratch(name)).finally(vi.unstubAllEnvs);
    // While it is open, so that even a kill leaves nothing.
    expect(readdirSync(scratch('temporary'))).toEqual(['marker']);
    await recording.close();
    expect(state()).toEqual(before);
  });

  it('runs on record times when every stamp is zero, and says so', async () => {
    const recording = await openRecording(scratch('zero-stamps'));
    const scans = [];
    for await (const scan of replayScans(recording, new Odometry())) scans.push(scan);
    await recording.close();
    expect(scans.slice(1).map(({ state }) => state)).toEqual(Array(5).fill('tracking'));
    expect(Math.abs(Number(scans[5].stampNs - entries[5].recordedNs))).toBeLessThan(0.1e9);
    expect(scans.flatMap(({ notices }) => notices)).toEqual([expect.stringContaining('zero')]);
  });
});

describe('split bags', () => {
  let made = 0;
  function splitBag(name) {
    const folder = scratch(`split ${made++}`);
    const files = Object.keys(PARTS).map((k) => {
      const source = dataFile(`part_${k}-${name}`);
      const file = `drive_${k}${/(\.(mcap|db3|bag))(\.zstd)?$/.exec(source)[0]}`;
      cpSync(source, `${folder}/${file}`);
      return file;
    });
    const describeAs = (listed, save = (text) => text) => {
      const text = `rosbag2_bagfile_information:
  relative_file_paths: [${listed.join(', ')}]
  topics_with_message_count:
    - topic_metadata: { name: /points, type: sensor_msgs/msg/PointCloud2 }
      message_count: 6\n`;
      writeFileSync(`${folder}/metadata.yaml`, save(text));
    };
    return { folder, files, describeAs };
  }

  it.each(SPLITS)('%s is read in order, with and without metadata.yaml', async (name) => {
    const { folder, files, describeAs } = splitBag(name);
    expectClouds(await readAll(folder));
    describeAs(files);
    expect(await readAll(`${folder}/metadata.yaml`)).toMatchObject({ scanCount: 6, warnings: [] });
    expectClouds(await readAll(folder));
    expectClouds(await readAll(`${folder}/${files[1]}`), [2, 3]);
  });

  it.each(['UTF-8 with a BOM', 'UTF-16', 'CRLF', 'comments'])(
    'follows a metadata.yaml with %s',
    async (way) => {
      const { folder, files, describeAs } = splitBag('mcap');
      describeAs(files.toReversed(), SAVED_AS[way]);
      expectClouds(await readAll(folder), [4, 5, 2, 3, 0, 1]);
    },
  );

  it('warns of a broken metadata.yaml, a missing file and an empty one', async () => {
    const { folder, files, describeAs } = splitBag('db3');
    describeAs(files, SAVED_AS.tabs);
    expect((await readAll(folder)).warnings).toEqual([
      expect.stringMatching(/metadata\.yaml.* line 2.*names$/),
    ]);
    describeAs(files);
    rmSync(`${folder}/${files[0]}`);
    writeFileSync(`${folder}/${files[2]}`, '');
    const recording = await readAll(folder);
    expectClouds(recording, [2, 3]);
    expect(recording.warnings.join('\n')).toMatch(
      /lacks drive_2\.db3.*\n.*drive_10\.db3: is empty/,
    );
  });

  it('reads a file once where its decompressed copy lies beside it', async () => {
    const { folder } = splitBag('db3-zstd-file');
    cpSync(dataFile('part_9-db3'), `${folder}/drive_9.db3`);
    expectClouds(await readAll(folder));
  });

  it.each(['db3', 'mcap'])('reads the whole one of a %s and its compressed copy', async (kind) => {
    const { folder } = splitBag(`${kind}-zstd-file`);
    const [copy, whole] = [`${folder}/drive_9.${kind}`, readFileSync(dataFile(`part_9-${kind}`))];
    const expectWhole = async () => {
      const recording = await readAll(folder);
      expect(recording.warnings).toEqual([]);
      expectClouds(recording);
    };
    for (const length of [0, 50, 4096, whole.length >> 1, whole.length - 1]) {
      writeFileSync(copy, whole.subarray(0, length));
      await expectWhole();
    }
    writeFileSync(copy, whole);
    truncateSync(`${copy}.zstd`, 1000);
    await expectWhole();
  });
});

describe.each(STORAGES)('topics in %s', (storage) => {
  it('merges the channels of one topic by record time, and decodes no other', async () => {
    const recording = await readAll(scratch(`channels-${storage}`));
    expect(recording).toMatchObject({ scanCount: 6, faults: [], warnings: [] });
    expectClouds(recording);
  });

  it('lists several cloud topics, and reads the one that is named', async () => {
    const bag = scratch(`topics-${storage}`);
    expect(await refusalOf(bag)).toMatch(/\/front \(sensor_msgs.*PointCloud2\), \/rear .*--topic/);
    expect(await refusalOf(bag, { topic: '/camera' })).toMatch(
      /no clouds on \/camera; found \/front/,
    );
    expectClouds(await readAll(bag, { topic: '/front' }), [0, 2, 4]);
    expectClouds(await readAll(bag, { topic: 'rear' }), [1, 3, 5]);
  });

  it('reports a message that is no whole cloud, and reads the next', async () => {
    const recording = await readAll(scratch(`cut-scan-${storage}`));
    expectClouds(recording, [0, 1, 3, 4, 5]);
    expect(recording.faults).toEqual([
      expect.stringMatching(/cut-scan.*, at [\d.]+ s: .* no whole/),
    ]);
  });
});

it('lists the topics and types of a bag without clouds', async () => {
  expect(await refusalOf(scratch('no-clouds'))).toContain('found /camera (sensor_msgs/msg/Image)');
});

it('passes over a cloud topic without messages', async () => {
  expect((await readAll(scratch('idle-topic'))).topic).toBe('/front');
});
