import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { exportCommands } from '../../scripts/ros/environment.js';
import { missingInterfaces, OWN_INTERFACES } from '../../scripts/ros/interfaces.js';
import { findPython } from '../../scripts/ros/prerequisites.js';
import { writeTree } from '../formats/support/recordings.js';
import { until } from '../ros/support/robot.js';
import { scratchFolder } from '../support/cli.js';
import { beforeWithRos, WITH_ROS, withoutRos } from '../support/ros.js';

const scratch = scratchFolder();
const withRos = (args, env = beforeWithRos(process.env)) =>
  spawnSync(WITH_ROS, args, { env, encoding: 'utf8' });

describe('with-ros', () => {
  it('gives python3 rclpy and our messages, and passes arguments and the exit code on', () => {
    const imports = 'import sys, rclpy, tf2_msgs.msg, sylvester_odometry.msg';
    const program = `${imports}; print(sys.argv[1]); sys.exit(7)`;
    const { status, stdout } = withRos(['python3', '-c', program, `it's $HOME`]);
    expect([status, stdout]).toEqual([7, `it's $HOME\n`]);
  });

  it('uses a ROS that is sourced already, and changes nothing the second time', () => {
    const sorted = ({ stdout }) =>
      stdout.split('\n').filter((line) => /PATH|^SYLVESTER/.test(line));
    expect(sorted(withRos([WITH_ROS, 'env'])).sort()).toEqual(sorted(withRos(['env'])).sort());
  });

  it('names every missing tool, and how to get it', () => {
    mkdirSync(scratch('bin'));
    for (const tool of ['dirname', 'readlink', 'flock', 'python3', 'make', 'npm']) {
      const found = spawnSync('sh', ['-c', `command -v ${tool}`], { encoding: 'utf8' });
      symlinkSync(found.stdout.trim(), scratch('bin', tool));
    }
    const env = { PATH: scratch('bin'), SYLVESTER_CACHE: scratch('cold') };
    expect(withRos(['true'], env).stderr).toContain('Node.js 20.20 or later is needed');
    symlinkSync(process.execPath, scratch('bin', 'node'));
    expect(withRos(['true'], env)).toMatchObject({
      status: 1,
      stderr: 'error: Missing: cmake, c++. On Debian or Ubuntu: sudo apt install cmake g++\n',
    });
  });

  it('finds a Python of the right version, or names the ones that would do', () => {
    expect(findPython(['3.10', '3.11', '3.12', '3.13']).version).toMatch(/^3\.1[0-3]$/);
    expect(() => findPython(['1.5', '1.6'])).toThrow(/^Missing: Python 1.5 to 1.6.*apt install/);
  });

  it('refuses a cache in which the ROS build tools would fail', () => {
    const env = { ...withoutRos(process.env), SYLVESTER_CACHE: scratch('a b') };
    expect(withRos(['true'], env).stderr).toContain('Set SYLVESTER_CACHE');
  });

  it('builds our messages unless the very same ones are sourced', () => {
    const index = 'share/ament_index/resource_index/packages';
    const missingWith = (definition) => {
      writeTree(scratch('prefix'), {
        [`${index}/tf2_msgs`]: '',
        [`${index}/sylvester_odometry`]: '',
        'share/sylvester_odometry/msg/Localization.msg':
          OWN_INTERFACES.messages['Localization.msg'],
        'share/sylvester_odometry/msg/Status.msg': definition,
        'share/sylvester_odometry/srv/SaveMap.srv': OWN_INTERFACES.messages['SaveMap.srv'],
      });
      return missingInterfaces({ AMENT_PREFIX_PATH: scratch('prefix') }).map(({ name }) => name);
    };
    expect(missingWith(OWN_INTERFACES.messages['Status.msg'])).toEqual([]);
    expect(missingWith('bool older')).toEqual(['sylvester_odometry']);
    expect(missingInterfaces({})).toHaveLength(2);
  });

  it('exports any text as it is', () => {
    const TEXT = `it's "$(exit 1)" \\ \n\`x\``;
    const script = `${exportCommands({}, { TEXT })}; printf %s "$TEXT"`;
    expect(spawnSync('sh', ['-c', script], { encoding: 'utf8' }).stdout).toBe(TEXT);
  });
});

describe('a folder of the cache', () => {
  const cache = new URL('../../scripts/ros/cache.js', import.meta.url).href;

  /** Builds the folder by a shell command, in a process group of its own. */
  function build(folder, command) {
    const program = `import { buildOnce } from '${cache}';
      await buildOnce(process.argv[1], 'Building', (run) => run(['sh', '-c', process.argv[2]]));`;
    const args = ['--input-type=module', '--eval', program, scratch(folder), command];
    const child = spawn(process.execPath, args, { detached: true });
    const output = { text: '' };
    child.stderr.on('data', (text) => (output.text += text));
    return { child, output, done: once(child, 'close').then(([status]) => status) };
  }

  it('is built once by two at once', async () => {
    const first = build('shared', 'echo first >> made; until [ -e ../go ]; do sleep 0.05; done');
    await until(() => existsSync(scratch('shared', 'made')));
    const second = build('shared', 'echo second >> made');
    await until(() => second.output.text.includes('waiting for another process'));
    mkdirSync(scratch('go'));
    expect(await Promise.all([first.done, second.done])).toEqual([0, 0]);
    expect(readFileSync(scratch('shared', 'made'), 'utf8')).toBe('first\n');
  });

  it('is built afresh after a build that was killed', async () => {
    const killed = build('killed', 'touch half; sleep 600');
    await until(() => existsSync(scratch('killed', 'half')));
    process.kill(-killed.child.pid, 'SIGKILL');
    expect(await build('killed', 'touch whole').done).toBe(0);
    expect(readdirSync(scratch('killed')).sort()).toEqual(['.complete', 'whole']);
  });

  it('shows the end of the log when the build fails, and tries again next time', async () => {
    const failed = build('failed', 'echo no | tr a-z A-Z; exit 3');
    expect(await failed.done).toBe(1);
    expect(failed.output.text).toContain('\nNO\n');
    expect(failed.output.text).toContain(`The whole log is in ${scratch('failed')}.log`);
    expect(await build('failed', 'touch whole').done).toBe(0);
    expect(existsSync(path.join(scratch('failed'), 'whole'))).toBe(true);
  });
});
