import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { formatKittiLine, readTrajectory } from '../../src/formats/text/trajectory.js';
import { compose, invert, poseExp } from '../../src/geometry/pose.js';
import { runCliFailing, runCliOk, scratchFolder } from '../support/cli.js';
import { pythonWith } from '../support/python.js';
import { dataPath, describeWithData } from '../support/realData.js';

const scratch = scratchFolder();
const [estimate, calib] = [scratch('poses.kitti'), scratch('sequences/07/calib.txt')];
const cameraFromLidar = { rotation: [0, -1, 0, 0, 0, -1, 1, 0, 0], translation: [0, -0.1, -0.3] };
const lidar = Array.from({ length: 150 }, (_, k) =>
  poseExp({ linear: [1, 0, 0], angular: [0, 0.001, 0.02] }, k),
);
const camera = lidar.map((pose) =>
  compose(compose(cameraFromLidar, pose), invert(cameraFromLidar)),
);

const evaluate = async (...args) =>
  JSON.parse((await runCliOk(['eval', '--json', ...args])).stdout);

beforeAll(() => {
  for (const folder of ['poses', 'sequences/07']) mkdirSync(scratch(folder), { recursive: true });
  writeFileSync(estimate, lidar.map(formatKittiLine).join(''));
  writeFileSync(calib, `Tr: ${formatKittiLine(cameraFromLidar)}`);
  for (const name of ['camera.txt', 'poses/07.txt']) {
    writeFileSync(scratch(name), camera.map(formatKittiLine).join(''));
  }
});

it('prints the three metrics, and warns of camera poses', async () => {
  const { stdout, stderr } = await runCliOk(['eval', estimate, scratch('camera.txt')]);
  expect(stdout).toMatch(
    /150 of 150, paired by order\nATE .* m\nError a frame +1\.43 m.*\nKITTI drift .* %/,
  );
  expect(stderr).toMatch(/^warning: .*camera\.txt moves along other axes.*--calib/);
});

it.each([
  ['--calib', [scratch('camera.txt'), '--calib', calib], []],
  ['the calib.txt in KITTI’s layout', [scratch('poses/07.txt')], [expect.stringContaining(calib)]],
])('moves camera poses to the LiDAR with %s', async (_, args, said) => {
  const { errors, warnings } = await evaluate(estimate, ...args);
  expect(errors.ate_m + errors.frame_m + errors.frame_deg + errors.drift_percent).toBeLessThan(
    1e-9,
  );
  expect(warnings).toEqual(said);
});

it('leaves camera poses alone when the estimate is the camera’s too', async () => {
  const { errors, warnings } = await evaluate(scratch('camera.txt'), scratch('poses/07.txt'));
  expect([errors.frame_m, warnings]).toEqual([0, []]);
});

it('gives KITTI’s camera poses by the recipe in the docs', async () => {
  const docs = readFileSync(new URL('../../docs/replay.md', import.meta.url), 'utf8');
  const [, recipe] = /```python\n(.*?)```/s.exec(docs);
  await (await pythonWith('tests')).run('python', ['-c', recipe], { cwd: scratch() });
  const numbers = (poses) => poses.flatMap((pose) => [...pose.rotation, ...pose.translation]);
  expect(numbers(readTrajectory(scratch('07.txt')).poses)).toEqual(
    numbers(camera).map((value) => expect.closeTo(value, 9)),
  );
});

it.each([
  [[estimate, scratch('none.tum')], 'none.tum: no such file'],
  [[scratch('poses'), estimate], 'poses: is a folder'],
  [[estimate, estimate, '--calib', estimate], 'poses.kitti'],
  [[estimate], "missing required argument 'reference'"],
])('refuses bad input in one line (%#)', async (args, cause) => {
  expect(await runCliFailing(['eval', ...args])).toContain(cause);
});

describeWithData('on KITTI odometry', () => {
  it('uses the kitti preset, and agrees with eval against the official poses', async () => {
    const { stdout } = await runCliOk([
      'run',
      dataPath('kitti-odometry'),
      '--out',
      scratch('real'),
    ]);
    expect(stdout).toContain('Using the kitti preset');
    const { errors } = JSON.parse(readFileSync(scratch('real/summary.json'), 'utf8'));
    const official = await evaluate(
      scratch('real/poses.kitti'),
      dataPath('kitti-odometry/poses/01.txt'),
    );
    expect(errors.pairs).toBe(77);
    expect(errors.ate_m).toBeLessThan(0.1);
    for (const key of ['ate_m', 'frame_m', 'frame_deg']) {
      expect(official.errors[key]).toBeCloseTo(errors[key], 6);
    }
  });
});
