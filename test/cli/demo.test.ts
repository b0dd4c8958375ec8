import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it } from 'vitest';
import { trajectoryErrors } from '../../src/evaluation/metrics.js';
import { openRecording } from '../../src/formats/openRecording.js';
import { readTrajectory } from '../../src/formats/text/trajectory.js';
import { identityPose } from '../../src/geometry/pose.js';
import { handheldSwings } from '../../src/simulation/scenarios.js';
import { expectPose } from '../ros/support/drive.js';
import { until } from '../ros/support/robot.js';
import { runCliFailing, runCliOk, scratchFolder, startCli } from '../support/cli.js';
import { dataPath, describeWithData } from '../support/realData.js';
import { beforeWithRos, childrenOf, isolatedRosEnv, isRunning } from '../support/ros.js';
import { writeSimulatedFolder } from '../support/simulatedFolder.js';

const scratch = scratchFolder();
const posesIn = (folder) => readTrajectory(scratch(folder, 'poses.tum'));
const walk = (seconds, folder) =>
  writeSimulatedFolder(handheldSwings({ seconds, lidar: { columns: 300 } }), scratch(folder));

let env;
beforeAll(async () => (env = beforeWithRos(await isolatedRosEnv())));

async function expectSameAsRun(input, folder, options = []) {
  await runCliOk(['run', input, '--out', scratch(`${folder}-run`), ...options]);
  const [received, computed] = [posesIn(folder), posesIn(`${folder}-run`)];
  expect(received.stampsNs).toEqual(computed.stampsNs);
  received.poses.forEach((pose, index) => expectPose(pose, computed.poses[index], 1e-7));
}

/** Starts a demo and waits for its first pose. */
async function startDemo(folder, input = [], base = env) {
  const demo = startCli(['demo', ...input, '--out', scratch(folder)], { env: base });
  await until(() => existsSync(scratch(folder, 'poses.tum')) || demo.child.exitCode !== null);
  const children = childrenOf(demo.child.pid);
  const processes = () => children.filter(isRunning);
  const argumentsOf = (pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0');
  return { ...demo, processes, node: processes().find((pid) => argumentsOf(pid)[2] === 'node') };
}

describe('demo', () => {
  it('drives the simulated street, and prints the error against the truth', async () => {
    mkdirSync(scratch('bare'));
    const { stdout } = await runCliOk(['demo'], { env, cwd: scratch('bare') });
    const { poses } = readTrajectory(scratch('bare', /results\/\S+/.exec(stdout)[0]));
    expect(poses).toHaveLength(200);
    expectPose(poses[0], identityPose());
    expect(Number(/ATE +([\d.]+) m/.exec(stdout)[1])).toBeLessThan(0.1);
  });

  it('agrees with run on a bag and on a damaged folder, both at once in one domain', async () => {
    const [whole, damaged] = [scratch('whole bag'), walk(1.5, 'damaged input')];
    await runCliOk(['convert', damaged, whole]);
    writeFileSync(`${damaged}/4.pcd`, 'not a cloud');
    const options = ['--preset', 'indoor', '-p', 'voxel_size:=1'];
    const robot = ['-p', 'base_frame:=base_link', '-p', 'imu_topic:=/imu'];
    const [{ stderr: aboutRobot }, { stderr }] = await Promise.all([
      runCliOk(['demo', whole, '--out', scratch('whole'), ...robot], { env }),
      runCliOk(['demo', damaged, '--out', scratch('damaged'), ...options], { env }),
    ]);
    expect(stderr).toMatch(/warning: scan 4: rejected: .*4\.pcd/);
    expect(aboutRobot).toMatch(/warning: .* ignores base_frame, imu_topic;/);
    expect(stderr).not.toContain('ignores');
    expect(posesIn('whole').poses).toHaveLength(15);
    expect(posesIn('damaged').poses).toHaveLength(14);
    await expectSameAsRun(whole, 'whole');
    await expectSameAsRun(damaged, 'damaged', options);
  });

  it('loses no scan when the node stalls for longer than the whole recording', async () => {
    const demo = await startDemo('stalled', [walk(5, 'long input')]);
    process.kill(demo.node, 'SIGSTOP');
    await sleep(5500);
    expect(posesIn('stalled').poses.length).toBeLessThan(50);
    process.kill(demo.node, 'SIGCONT');
    expect((await demo.done).status).toBe(0);
    expect(posesIn('stalled').poses).toHaveLength(50);
  });

  it('keeps its poses and leaves no process on Ctrl-C', async () => {
    const demo = await startDemo('interrupted');
    expect(demo.processes()).toHaveLength(2);
    demo.child.kill('SIGINT');
    const { status, stdout } = await demo.done;
    expect(status).toBe(130);
    expect(demo.processes()).toEqual([]);
    expect(stdout).toContain(`Received ${posesIn('interrupted').poses.length} poses`);
  });

  it('leaves no process even when it is killed', async () => {
    const demo = await startDemo('killed', [], await isolatedRosEnv());
    demo.child.kill('SIGKILL');
    await until(() => demo.processes().length === 0);
    expect(posesIn('killed').poses.length).toBeLessThan(200);
  });

  it('fails, and does not hang, when the node dies', async () => {
    const demo = await startDemo('orphaned');
    process.kill(demo.node, 'SIGKILL');
    const { status, stderr } = await demo.done;
    expect(stderr).toContain('error: the node ended (SIGKILL)');
    expect(status).toBe(1);
    expect(demo.processes()).toEqual([]);
  });

  it('replaces earlier poses only when told to', async () => {
    mkdirSync(scratch('earlier'));
    writeFileSync(scratch('earlier', 'poses.tum'), 'precious');
    const args = ['demo', walk(0.3, 'short input'), '--out', scratch('earlier')];
    expect(await runCliFailing(args, { env })).toContain('--overwrite');
    expect(readFileSync(scratch('earlier', 'poses.tum'), 'utf8')).toBe('precious');
    await runCliOk([...args, '--overwrite'], { env });
    expect(posesIn('earlier').poses).toHaveLength(3);
  });

  it('refuses bad input and bad parameters before any set-up', async () => {
    const cold = { env: { ...env, SYLVESTER_CACHE: scratch('cache') } };
    expect(await runCliFailing(['demo', scratch('absent')], cold)).toContain('no such file');
    expect(await runCliFailing(['demo', '-p', 'max_rang:=9'], cold)).toContain('max_range');
    expect(existsSync(scratch('cache'))).toBe(false);
  });
});

describeWithData('demo on KITTI', () => {
  it('meets the targets on odometry sequence 01, and agrees with run', async () => {
    const input = dataPath('kitti-odometry');
    const { stderr } = await runCliOk(['demo', input, '--out', scratch('kitti')], { env });
    expect(stderr).toContain('Using the kitti preset');
    const { poses } = posesIn('kitti');
    expect(poses).toHaveLength(77);
    expectPose(poses[0], identityPose());
    await expectSameAsRun(input, 'kitti');

    const truth = (await openRecording(input)).reference.map(({ pose }) => pose);
    const { ate, frame } = trajectoryErrors(poses, truth);
    expect(ate).toBeLessThanOrEqual(0.1);
    expect(frame.degrees).toBeLessThanOrEqual(0.06);
    expect(frame.metres).toBeLessThanOrEqual(0.03);
  });

  it('runs a raw drive', async () => {
    await runCliOk(['demo', dataPath('kitti-raw'), '--out', scratch('raw')], { env });
    expect(posesIn('raw').poses).toHaveLength(8);
    await expectSameAsRun(dataPath('kitti-raw'), 'raw');
  });
});
