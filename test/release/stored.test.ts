// stored/ holds what release 0.1.0 wrote from five simulated scans, and never changes:
//   convert scans bag
//   run bag --out run -p voxel_size:=0.4 -p time_field:=time -p max_range:=60
import { createHash } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { readTrajectory } from '../../src/formats/text/trajectory.js';
import { norm, subtract } from '../../src/geometry/vector.js';
import { readAll } from '../formats/support/recordings.js';
import { runCliOk, scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const stored = (...parts) => path.join(import.meta.dirname, 'stored', ...parts);
const text = (file) => readFileSync(file, 'utf8');
const summary = JSON.parse(text(stored('run', 'summary.json')));

it.each(['bag', 'bag/bag_0.mcap'])('opens the release’s %s whole', async (name) => {
  const { clouds, reference, topic, warnings, faults } = await readAll(stored(name));
  expect([topic, clouds.length, warnings, faults]).toEqual(['/points', 5, [], []]);
  const hash = clouds.reduce((sum, { data }) => sum.update(data), createHash('sha256'));
  expect(hash.digest('hex')).toBe(
    '9fd0670e7ddcb1b8df183af752c47c5be7f140b3a7d804d1491def6eadccb955',
  );
  const truth = readTrajectory(stored('reference.tum'));
  expect(reference.map(({ stampNs }) => stampNs)).toEqual(truth.stampsNs);
  expect(reference.map(({ pose }) => pose.translation)).toEqual(
    truth.poses.map((pose) => pose.translation),
  );
});

it('measures the release’s poses as the release did', async () => {
  const files = [stored('run', 'poses.tum'), stored('reference.tum')];
  const { errors } = JSON.parse((await runCliOk(['eval', ...files, '--json'])).stdout);
  expect(errors.ate_m).toBeCloseTo(summary.errors.ate_m, 6);
  const { poses } = readTrajectory(stored('run', 'poses.kitti'));
  expect(poses.at(-1).translation).toEqual(
    readTrajectory(files[0])
      .poses.at(-1)
      .translation.map((value) => expect.closeTo(value, 6)),
  );
});

describe('a run of that bag with the release’s params.yaml, over the release’s results', () => {
  const both = (name, read) => [read(stored('run', name)), read(scratch('run', name))];
  let stderr;
  beforeAll(async () => {
    cpSync(stored('run'), scratch('run'), { recursive: true });
    const options = ['--params-file', stored('run', 'params.yaml'), '--overwrite'];
    ({ stderr } = await runCliOk(['run', stored('bag'), '--out', scratch('run'), ...options]));
  });

  it('takes every parameter', () => {
    expect(stderr).not.toContain('params.yaml');
    const [then, now] = both('params.yaml', (file) => parse(text(file)));
    expect(now).toMatchObject(then);
  });

  it('keeps each key of summary.json, with its type', () => {
    const shapeOf = (value) =>
      Array.isArray(value)
        ? 'array'
        : value && typeof value === 'object'
          ? Object.fromEntries(Object.entries(value).map(([key, each]) => [key, shapeOf(each)]))
          : typeof value;
    const [then, now] = both('summary.json', (file) => JSON.parse(text(file)));
    expect(now.format_version).toBe(1);
    expect(shapeOf(now)).toMatchObject(shapeOf(then));
  });

  it('keeps each column of scans.csv in its place', () => {
    const rowsOf = (file) =>
      text(file)
        .trim()
        .split('\n')
        .map((line) => line.split(','));
    const [then, now] = both('scans.csv', rowsOf);
    expect(now[0].slice(0, then[0].length)).toEqual(then[0]);
    expect(now).toHaveLength(then.length);
  });

  it('gives poses at the same stamps, and within 5 cm', () => {
    const [then, now] = both('poses.tum', readTrajectory);
    expect(now.stampsNs).toEqual(then.stampsNs);
    const apart = now.poses.map((pose, k) =>
      norm(subtract(pose.translation, then.poses[k].translation)),
    );
    expect(Math.max(...apart)).toBeLessThan(0.05);
  });
});
