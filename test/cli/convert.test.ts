import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, it, vi } from 'vitest';
import { quaternionFromRotation } from '../../src/geometry/rotation.js';
import { street } from '../../src/simulation/scenarios.js';
import { CLOUD_FILES } from '../formats/support/cloudFiles.js';
import { readAll, writeTree } from '../formats/support/recordings.js';
import { runCliFailing, runCliOk, scratchFolder, startCli } from '../support/cli.js';
import { pythonWith } from '../support/python.js';
import { dataPath, describeWithData } from '../support/realData.js';
import { writeSimulatedFolder } from '../support/simulatedFolder.js';

const scratch = scratchFolder();
const READ_BAG = fileURLToPath(new URL('../formats/support/read_bag.py', import.meta.url));
const [scans, bag] = [scratch('scans'), scratch('my bag')];

beforeAll(async () => {
  writeSimulatedFolder(street({ seconds: 0.4, lidar: { beams: 16, columns: 400 } }), scans);
  await runCliOk(['convert', scans, bag]);
});

/** Runs the input, and gives the poses as text and the errors. */
async function run(input, name, ...options) {
  await runCliOk(['run', input, '--out', scratch(name), ...options]);
  const { errors } = JSON.parse(readFileSync(scratch(name, 'summary.json'), 'utf8'));
  return { poses: readFileSync(scratch(name, 'poses.tum'), 'utf8'), errors };
}

it('writes a bag in which rosbags finds the clouds and the ground truth', async () => {
  const { clouds, recordedNs, reference } = await readAll(scans);
  const messages = JSON.parse(await (await pythonWith('tests')).run('python', [READ_BAG, bag]));
  const on = (name) => messages.filter(({ topic }) => topic === name);
  expect(readdirSync(bag)).toEqual(['metadata.yaml', 'my bag_0.mcap']);
  expect(on('/points')).toMatchObject(
    clouds.map((cloud, k) => ({
      ...cloud,
      data: createHash('sha256').update(cloud.data).digest('hex'),
      recordedNs: String(recordedNs[k]),
    })),
  );
  const near = (value) => expect.closeTo(value, 12);
  expect(on('/ground_truth')).toMatchObject(
    reference.map(({ stampNs, pose }) => {
      const [x, y, z] = pose.translation.map(near);
      const { w, z: qz } = quaternionFromRotation(pose.rotation);
      const orientation = { w: near(w), z: near(qz) };
      return { recordedNs: String(stampNs), pose: { position: { x, y, z }, orientation } };
    }),
  );
});

it('gives the clouds and the reference back, from one file too', async () => {
  await runCliOk(['convert', bag, scratch('single.mcap')]);
  const [before, after] = [await readAll(scans), await readAll(scratch('single.mcap'))];
  expect(after.clouds.map(({ data }) => Buffer.from(data).toString('base64'))).toEqual(
    before.clouds.map(({ data }) => Buffer.from(data).toString('base64')),
  );
  const positions = ({ reference }) =>
    reference.map(({ stampNs, pose }) => [stampNs, pose.translation]);
  expect(positions(after)).toEqual(positions(before));
  expect(after.preset).toBeUndefined();
});

it('replaces a bag only when told to, never its input, and not with nothing', async () => {
  const file = scratch('my bag', 'my bag_0.mcap');
  const original = readFileSync(file, 'base64');
  expect(await runCliFailing(['convert', scans, bag])).toMatch(/exists already.*--overwrite/);
  expect(await runCliFailing(['convert', file, bag, '--overwrite'])).toContain(
    'where the input lies',
  );
  const junk = writeTree(scratch('junk'), { '1.pcd': 'junk', '2.pcd': 'junk' });
  expect(await runCliFailing(['convert', junk, bag, '--overwrite'])).toContain('1.pcd: the header');
  expect([readdirSync(bag).length, readFileSync(file, 'base64')]).toEqual([2, original]);

  writeFileSync(scratch('junk', '2.pcd'), CLOUD_FILES['binary.pcd']);
  writeFileSync(scratch('old.mcap'), 'old');
  const { stderr } = await runCliOk(['convert', junk, scratch('old.mcap'), '--overwrite']);
  expect(stderr).toMatch(/warning: .*1\.pcd: .*left out/);
  expect((await readAll(scratch('old.mcap'))).scanCount).toBe(1);
});

it('refuses a name that promises another container', async () => {
  expect(await runCliFailing(['convert', scans, scratch('a.db3')])).toContain('only mcap');
});

it('leaves a whole bag of the scans so far on Ctrl-C', async () => {
  const many = writeTree(scratch('many'), { '0.pcd': CLOUD_FILES['binary.pcd'] });
  for (let k = 1; k < 10_000; k++) symlinkSync('0.pcd', `${many}/${k}.pcd`);
  const { child, done } = startCli(['convert', many, scratch('stopped.mcap')]);
  const started = () => existsSync(scratch('stopped.mcap.partial'));
  await vi.waitUntil(started, { timeout: 60_000, interval: 2 });
  child.kill('SIGINT');
  expect(await done).toMatchObject({
    status: 130,
    stderr: expect.stringContaining('stopped after'),
  });
  const { warnings, clouds, scanCount } = await readAll(scratch('stopped.mcap'));
  expect([warnings, clouds.length]).toEqual([[], scanCount]);
  expect(scanCount).toBeLessThan(10_000);
});

describeWithData('KITTI as a bag', () => {
  let original;
  beforeAll(async () => (original = await run(dataPath('kitti-raw'), 'original')));

  it('from convert runs with no options, to the same poses and errors', async () => {
    await runCliOk(['convert', dataPath('kitti-raw'), scratch('ours')]);
    const { poses, errors } = await run(scratch('ours'), 'from-ours');
    expect(poses).toBe(original.poses);
    expect(errors.ate_m).toBeCloseTo(original.errors.ate_m, 9);
  });

  it('from kitti2mcap runs with --preset kitti, to the same poses', async () => {
    const python = await pythonWith('tests');
    const drive = ['--kitti-dir', dataPath('kitti-raw'), '--date', '2011_09_26', '--drive', '0013'];
    const output = ['--cameras', '', '--output', scratch('theirs.mcap')];
    await python.run('kitti2mcap', [...drive, ...output], { env: { ...python.env, TZ: 'UTC' } });
    const { poses } = await run(scratch('theirs.mcap'), 'from-theirs', '--preset', 'kitti');
    expect(poses.trim().split('\n')).toHaveLength(8);
    expect(poses).toBe(original.poses);
  });
});
