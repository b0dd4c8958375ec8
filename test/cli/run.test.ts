import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { formatKittiLine, readTrajectory } from '../../src/formats/text/trajectory.js';
import { identityPose } from '../../src/geometry/pose.js';
import { smallRoom } from '../../src/simulation/scenarios.js';
import { runCli, runCliFailing, runCliOk, scratchFolder, startCli } from '../support/cli.js';
import { pythonWith } from '../support/python.js';
import { pcdOf, readCloudFile, writeSimulatedFolder } from '../support/simulatedFolder.js';

const scratch = scratchFolder();
const input = scratch('a small room');
const read = (...parts) => readFileSync(scratch(...parts), 'utf8');
const linesOf = (...parts) =>
  read(...parts)
    .trimEnd()
    .split('\n');
const summaryOf = (out) => JSON.parse(read(out, 'summary.json'));
const run = (out, ...more) => ['run', input, '--out', scratch(out), ...more];
const simulation = smallRoom({ seconds: 3, lidar: { beams: 16, columns: 360 } });

beforeAll(async () => {
  writeSimulatedFolder(simulation, input);
  await runCliOk(run('first', '--preset', 'indoor', '-p', 'max_range:=20', '--map', 'ply'));
});

describe('the results', () => {
  it('hold a pose and a row for every scan, and the errors', () => {
    const { poses, stampsNs } = readTrajectory(scratch('first', 'poses.tum'));
    expect(poses).toHaveLength(30);
    expect(poses[0]).toEqual(identityPose());
    expect(simulation.secondsAt(stampsNs[10])).toBeCloseTo(1.05, 2);
    const rows = linesOf('first', 'scans.csv');
    expect(rows[0]).toBe('scan,stamp,state,points,matches,residual_m,time_ms,message');
    expect(rows[30]).toMatch(/^29,\d+\.\d{9},tracking,\d+,\d+,0\.\d+,[\d.]+,$/);
    const summary = summaryOf('first');
    expect(summary).toMatchObject({ format_version: 1, ended: 'complete', scans: 30, poses: 30 });
    expect(summary.errors).toMatchObject({ pairs: 30, paired_by: 'time', drift_percent: null });
    expect(summary.errors.ate_m).toBeLessThan(0.05);
  });

  it('are the same again from params.yaml alone, which replaces them only when told to', async () => {
    cpSync(scratch('first'), scratch('again'), { recursive: true });
    const again = run('again', '--params-file', scratch('again', 'params.yaml'));
    expect(await runCliFailing(again)).toContain('add --overwrite');
    writeFileSync(scratch('again', 'notes.txt'), 'mine');
    await runCliOk([...again, '--overwrite']);
    for (const name of ['poses.tum', 'poses.kitti', 'params.yaml']) {
      expect(read('again', name)).toBe(read('first', name));
    }
    expect(read('again', 'params.yaml')).toMatch(/min_range: 0.3\n +max_range: 20.0\n/);
    expect(['map.ply', 'notes.txt'].map((f) => existsSync(scratch('again', f)))).toEqual([
      false,
      true,
    ]);
  });

  it('give eval the figures of the summary', async () => {
    const files = [scratch('first', 'poses.tum'), `${input}/reference.tum`];
    const { errors } = JSON.parse((await runCliOk(['eval', ...files, '--json'])).stdout);
    expect(errors.ate_m).toBeCloseTo(summaryOf('first').errors.ate_m, 9);
    expect(errors.frame_deg).toBeCloseTo(summaryOf('first').errors.frame_deg, 9);
  });

  it('are read by evo, as the same valid poses in both files', async () => {
    const script = `import sys, numpy
from evo.tools import file_interface as files
tum, kitti = files.read_tum_trajectory_file(sys.argv[1]), files.read_kitti_poses_file(sys.argv[2])
print(tum.num_poses, tum.check()[0], kitti.check()[0], numpy.allclose(tum.poses_se3, kitti.poses_se3, 0, 1e-12))`;
    const files = ['poses.tum', 'poses.kitti'].map((name) => scratch('first', name));
    const output = await (await pythonWith('tests')).run('python', ['-c', script, ...files]);
    expect(output).toMatch(/30 True True True\n$/);
  });

  it('include a map that lies within the room', async () => {
    const points = await readCloudFile(scratch('first', 'map.ply'));
    expect(points.length / 3).toBeGreaterThan(2000);
    expect(points.every((coordinate) => Math.abs(coordinate) < 6.5)).toBe(true);
  });
});

it('loads no library that the run does not use', async () => {
  const args = ['run', `${input}/0.pcd`, '--out', scratch('lean'), '-p', 'deskew:=false'];
  const { stderr } = await runCliOk(args, { env: { NODE_DEBUG: 'esm,module' } });
  const loaded = new Set(stderr.match(/(?<=node_modules\/)[@\w-]+/g));
  expect(loaded).toContain('commander');
  for (const heavy of ['yaml', 'zod', 'cli-progress', 'ml-matrix', '@mcap', '@foxglove']) {
    expect(loaded).not.toContain(heavy);
  }
});

it('runs with a solver degree that is loaded on demand', async () => {
  mkdirSync(scratch('two'));
  for (const name of ['0.pcd', '1.pcd']) cpSync(`${input}/${name}`, scratch('two', name));
  await runCliOk(['run', scratch('two'), '--out', scratch('eight'), '-p', 'solver_degree:=8']);
  expect(summaryOf('eight').states.tracking).toBe(1);
});

describe('what was computed is kept', () => {
  it('past a damaged scan, with a KITTI reference still in step', async () => {
    cpSync(input, scratch('damaged'), { recursive: true });
    truncateSync(scratch('damaged', '7.pcd'), 40);
    truncateSync(scratch('damaged', '29.pcd'), 5000);
    const { stampsNs } = readTrajectory(scratch('first', 'poses.tum'));
    const truth = stampsNs.map((stampNs) => formatKittiLine(simulation.truthAt(stampNs)));
    writeFileSync(scratch('truth.kitti'), truth.join(''));
    const args = ['--out', scratch('kept'), '--reference', scratch('truth.kitti')];
    const { stderr } = await runCliOk(['run', scratch('damaged'), ...args]);
    expect(stderr).toMatch(/warning: scan 7 \(rejected\): .*7\.pcd/);
    expect(linesOf('kept', 'scans.csv')[30]).toMatch(/^29,.*,rejected,.*29\.pcd/);
    const summary = summaryOf('kept');
    expect(summary).toMatchObject({
      scans: 30,
      poses: 28,
      errors: { pairs: 28, paired_by: 'order' },
    });
    expect(summary.errors.frame_m).toBeLessThan(0.01);
  });

  it('when the reference turns out not to fit', async () => {
    writeFileSync(scratch('short.kitti'), formatKittiLine(identityPose()).repeat(3));
    const { status, stderr } = await runCli(run('unfit', '--reference', scratch('short.kitti')));
    expect([status, stderr]).toEqual([1, expect.stringMatching(/error: .*3 poses against 30/)]);
    expect(summaryOf('unfit')).toMatchObject({ poses: 30, errors: null });
  });

  it('on Ctrl-C', async () => {
    mkdirSync(scratch('long'));
    for (let k = 0; k < 3000; k++) symlinkSync(`${input}/0.pcd`, scratch('long', `${k}.pcd`));
    const { child, done } = startCli(['run', scratch('long'), '--out', scratch('stopped')]);
    await vi.waitUntil(() => existsSync(scratch('stopped', 'poses.tum')), { timeout: 120_000 });
    child.kill('SIGINT');
    expect((await done).status).toBe(130);
    const { ended, poses } = summaryOf('stopped');
    expect([ended, poses < 3000]).toEqual(['interrupted', true]);
    expect(linesOf('stopped', 'poses.tum')).toHaveLength(poses);
    expect(linesOf('stopped', 'scans.csv')).toHaveLength(poses + 1);
    expect(read('stopped', 'report.html')).toContain('Stopped early');
  });
});

describe('bad input gets one line, and leaves earlier results alone', () => {
  beforeAll(() => {
    mkdirSync(scratch('empty'));
    for (const k of [0, 1]) {
      writeFileSync(scratch('empty', `${k}.pcd`), pcdOf({ points: new Float32Array(0) }));
    }
    writeFileSync(scratch('bad.tum'), '0 0 0 0 0 0 0 1\n1 0 0 zero 0 0 0 1\n');
  });

  it.each([
    [[scratch('nowhere')], 'nowhere: no such file'],
    [[scratch('empty')], /empty: no scan of 2 is usable: .*(empty|no points)/],
    [[input, '-p', 'min_range:=50'], /no scan of 30 is usable: .*min_range/],
    [[input, '-p', 'max_rnage:=50'], 'did you mean "max_range"?'],
    [[input, '--params-file', scratch('none.yaml')], 'none.yaml: no such file'],
    [[input, '--reference', scratch('bad.tum')], 'bad.tum, line 2: "zero"'],
    [[input, '--preset', 'moon'], 'kitti, indoor, none'],
    [[input, '--overwrit'], 'Did you mean --overwrite?'],
    [[input, '--out', scratch('bad.tum')], 'bad.tum: is a file'],
    [[input, '--out', scratch('bad.tum', 'below')], 'bad.tum/below'],
  ])('case %#: $1', async (args, cause) => {
    const before = readdirSync(scratch('first'));
    const line = await runCliFailing(['run', '--out', scratch('first'), '--overwrite', ...args]);
    expect(line).toMatch(cause);
    expect(readdirSync(scratch('first'))).toEqual(before);
  });
});
