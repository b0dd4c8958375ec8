// CMake's install step: puts the compiled package, its dependencies and a ready rclnodejs below the
// prefix given, so that the install space can be copied to a robot like that of a C++ node.
import fs from 'node:fs';
import path from 'node:path';
import { withPrefix } from '../ros/environment.js';
import { prepareRos } from '../ros/prepareRos.js';
import { npmIn, putThisNodeOnPath, runSetup, runQuietly } from '../ros/prerequisites.js';

const stage = path.join(import.meta.dirname, '..', '..');
const INSTALLED = [
  'dist',
  'config',
  'scripts/ros/require-node.cjs',
  'package.json',
  'package-lock.json',
];

function copy(from, to, filter) {
  fs.cpSync(from, to, { recursive: true, verbatimSymlinks: true, filter });
}

await runSetup(async () => {
  putThisNodeOnPath();
  const prefix = process.argv[2];
  const { SYLVESTER_RCLNODEJS: rclnodejs } = await prepareRos(withPrefix(process.env, prefix));
  // Not in lib/sylvester_odometry, where `ros2 run` takes every executable file for a program.
  const target = path.join(prefix, 'lib', 'node_modules', 'sylvester-odometry');
  fs.rmSync(target, { recursive: true, force: true });
  for (const name of INSTALLED) {
    copy(path.join(stage, name), path.join(target, name));
  }
  runQuietly(npmIn(target, 'ci', '--omit=dev', '--ignore-scripts'));
  copy(rclnodejs, path.join(target, 'ros', 'rclnodejs'));
  const dependencies = path.join(rclnodejs, '..', 'node_modules');
  const isNeeded = (file) => !/^(rclnodejs|\.bin)$/.test(path.relative(dependencies, file));
  copy(dependencies, path.join(target, 'ros', 'node_modules'), isNeeded);
});
