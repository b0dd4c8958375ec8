// Builds what is missing, then prints the shell commands that enter the environment. See with-ros.
import fs from 'node:fs';
import path from 'node:path';
import { cacheRoot, fingerprint, say } from './cache.js';
import { exportCommands, findPackage, withPrefix } from './environment.js';
import { buildInterfaces, missingInterfaces } from './interfaces.js';
import { requireNode, SetupError } from './prerequisites.js';
import { withPrivateRos } from './privateRos.js';
import { buildAddon, generateMessages } from './rclnodejs.js';

/** What is compiled against one ROS is kept apart from what is compiled against another. */
function homeFor(env, cache) {
  const prefix = findPackage(env, 'rcl');
  const manifest = fs.readFileSync(path.join(prefix, 'share', 'rcl', 'package.xml'), 'utf8');
  const python = fs.readdirSync(path.join(prefix, 'lib')).filter((name) => /^python3/.test(name));
  return path.join(cache, `built-for-${env.ROS_DISTRO}-${fingerprint(prefix, manifest, python)}`);
}

async function prepare() {
  requireNode();
  const cache = cacheRoot();
  if (/[\s:;'"]/.test(cache)) {
    throw new SetupError(
      `ROS cannot be built in "${cache}". Set SYLVESTER_CACHE to a path without spaces or :;'"`,
    );
  }
  const isSourced = process.env.ROS_DISTRO && findPackage(process.env, 'rcl');
  const ros = isSourced ? process.env : await withPrivateRos(process.env, cache);
  const home = homeFor(ros, cache);
  const mayUsePrebuilt = findPackage(ros, 'rcl').startsWith('/opt/ros/');
  const [install, ...prefixes] = await Promise.all([
    buildAddon(ros, home, { mayUsePrebuilt }),
    ...missingInterfaces(ros).map((interfaces) => buildInterfaces(ros, home, interfaces)),
  ]);
  const env = prefixes.reduce(withPrefix, ros);
  return { ...env, SYLVESTER_RCLNODEJS: await generateMessages(env, install) };
}

try {
  console.log(exportCommands(process.env, await prepare()));
} catch (error) {
  if (!(error instanceof SetupError || error.syscall)) throw error;
  say(error.message);
  process.exitCode = 1;
}
