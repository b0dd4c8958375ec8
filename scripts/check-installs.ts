// Installs the last commit in each way that users do, in a temporary folder, and uses the result.
// Usage: npm run check:installs [-- tarball git global colcon symlink kilted without-tf2]
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { readTrajectory } from '../src/formats/text/trajectory.js';
import { handheldSwings } from '../src/simulation/scenarios.js';
import { beforeWithRos, isolatedRosEnv, withoutRos } from '../test/support/ros.js';
import { writeSimulatedFolder } from '../test/support/simulatedFolder.js';

type Env = NodeJS.ProcessEnv;

const root = path.join(import.meta.dirname, '..');
const scratch = mkdtempSync(path.join(tmpdir(), 'sylvester-installs-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
const walk = handheldSwings({ seconds: 1 });
const input = writeSimulatedFolder(walk, path.join(scratch, 'scans'));

// As in a user's terminal: nothing of this checkout's npm, and ROS not set up yet.
const terminal: Env = beforeWithRos(await isolatedRosEnv());
for (const name of Object.keys(terminal)) if (/^npm_(?!config)/.test(name)) delete terminal[name];
terminal.PATH = terminal.PATH?.replace(/[^:]*node_modules\/\.bin:/g, '');
const unusedCache = path.join(scratch, 'unused-cache');

function run([command, ...args]: string[], cwd: string, env = terminal): string {
  return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 2] });
}

function expectPoses(cli: string[], command: 'run' | 'demo', cwd: string, env: Env): void {
  run([...cli, command, input, '--out', command], cwd, env);
  assert.equal(readTrajectory(path.join(cwd, command, 'poses.tum')).poses.length, walk.scanCount);
}

async function expectNodeToStartAndStop([command, ...args]: string[], env: Env): Promise<void> {
  const node = spawn(command, args, { env, stdio: ['ignore', 'inherit', 'pipe'] });
  const log: string[] = [];
  createInterface({ input: node.stderr }).on('line', (line) => {
    log.push(line);
    if (line.includes('listening for clouds')) node.kill('SIGTERM');
  });
  const [status] = await once(node, 'close');
  assert(status === 0 && node.killed, log.join('\n'));
}

async function checkCommandLine(cli: string, folder: string): Promise<void> {
  expectPoses([cli], 'run', folder, { ...withoutRos(terminal), SYLVESTER_CACHE: unusedCache });
  expectPoses([cli], 'demo', folder, terminal);
  await expectNodeToStartAndStop([cli, 'node'], terminal);
}

async function checkDependency(source: string, folder: string): Promise<void> {
  writeFileSync(path.join(folder, 'package.json'), '{ "type": "module" }');
  run(['npm', 'install', '--prefer-offline', source], folder);
  const program = `import { Odometry } from 'sylvester-odometry'; new Odometry();`;
  run([process.execPath, '--input-type=module', '--eval', program], folder, withoutRos(terminal));
  await checkCommandLine(path.join(folder, 'node_modules', '.bin', 'sylvester-odometry'), folder);
}

const withRos = path.join(root, 'scripts', 'with-ros');

function cloneIntoWorkspace(folder: string): void {
  run(['git', 'clone', '--quiet', root, 'src/sylvester_odometry'], folder);
}

async function checkColcon(
  folder: string,
  options: string[] = [],
  shell = terminal,
): Promise<void> {
  cloneIntoWorkspace(folder);
  run([withRos, 'colcon', 'build', ...options], folder, shell);
  // The install space must do without the cache and, unless it links to them, the other folders.
  const spare = options.includes('--symlink-install') ? [] : ['src', 'build'];
  for (const name of spare) rmSync(path.join(folder, name), { recursive: true });
  const env = { ...shell, SYLVESTER_CACHE: unusedCache };
  const prefix = path.join(folder, 'install', 'sylvester_odometry');
  const sourced = [
    'bash',
    '-c',
    'source "$0" && exec "$@"',
    path.join(folder, 'install', 'setup.bash'),
  ];
  const installed = (name: string) => [
    ...sourced,
    path.join(prefix, 'lib', 'sylvester_odometry', name),
  ];
  if (shell.SYLVESTER_ROS_DISTRO) {
    assert.equal(
      run([...sourced, 'printenv', 'ROS_DISTRO'], folder, env).trim(),
      shell.SYLVESTER_ROS_DISTRO,
    );
  }
  assert(existsSync(path.join(prefix, 'share/sylvester_odometry/launch/odometry.launch.xml')));
  await expectNodeToStartAndStop(installed('odometry_node'), env);
  expectPoses(installed('sylvester-odometry'), 'demo', folder, env);
}

/** The private ROS 2 has tf2_msgs in a prefix of its own, which can be left out. */
function checkRefusalWithoutTf2(folder: string): void {
  cloneIntoWorkspace(folder);
  const print = [withRos, process.execPath, '--print', 'JSON.stringify(process.env)'];
  const env = JSON.parse(run(print, folder, withoutRos(terminal))) as Env;
  for (const name of ['AMENT_PREFIX_PATH', 'CMAKE_PREFIX_PATH']) {
    env[name] = env[name]?.replace(/[^:]*\/tf2_msgs-\w+:/, '');
  }
  const { status, stderr } = spawnSync('colcon', ['build'], { cwd: folder, env, encoding: 'utf8' });
  assert(status !== 0 && stderr.includes('Missing: tf2_msgs'), stderr);
}

let packed: string | undefined;
function tarball(): string {
  if (packed) return packed;
  const clone = path.join(scratch, 'clone');
  run(['git', 'clone', '--quiet', root, clone], scratch);
  return (packed = path.join(clone, run(['npm', 'pack', '--silent'], clone).trim()));
}

const CHECKS: Record<string, (folder: string) => Promise<void> | void> = {
  tarball: (folder) => checkDependency(tarball(), folder),

  git: (folder) => checkDependency(`git+file://${root}`, folder),

  async global(folder) {
    run(['npm', 'install', '--global', '--prefer-offline', '--prefix', folder, tarball()], folder);
    await checkCommandLine(path.join(folder, 'bin', 'sylvester-odometry'), folder);
  },

  colcon: (folder) => checkColcon(folder),

  symlink: (folder) => checkColcon(folder, ['--symlink-install']),

  kilted: (folder) =>
    checkColcon(folder, [], { ...withoutRos(terminal), SYLVESTER_ROS_DISTRO: 'kilted' }),

  'without-tf2': checkRefusalWithoutTf2,
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS)) {
  assert(Object.hasOwn(CHECKS, name), `Choose from: ${Object.keys(CHECKS).join(', ')}`);
  const started = performance.now();
  mkdirSync(path.join(scratch, name));
  await CHECKS[name](path.join(scratch, name));
  assert(!existsSync(unusedCache), `${name}: something was set up that should have been ready`);
  console.log(`${name}: passed in ${Math.round((performance.now() - started) / 1000)} s`);
}
