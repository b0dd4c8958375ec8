import fs from 'node:fs';
import path from 'node:path';
import { cacheRoot, fingerprint } from './cache.js';
import { findPackage, withPrefix } from './environment.js';
import { buildInterfaces, missingInterfaces } from './interfaces.js';
import { SetupError } from './prerequisites.js';
import { withPrivateRos } from './privateRos.js';
import { buildAddon, generateMessages } from './rclnodejs.js';

/** What is compiled against one ROS is kept apart from what is compiled against another. */
function homeFor(env, cache) {
  const prefix = findPackage(env, 'rcl');
  const manifest = fs.readFileSync(path.join(prefix, 'share', 'rcl', 'package.xml'), 'utf8');
  const python = fs.readdirSync(path.join(prefix, 'lib')).filter((name) => /^python3/.test(name));
  return path.join(cache, `built-for-${env.ROS_DISTRO}-${fingerprint(prefix, manifest, python)}`);
}

/** The environment `given` with ROS, our messages and rclnodejs in it. Builds what is missing. */
export async function prepareRos(given) {
  const cache = cacheRoot(given);
  if (/[\s:;'"]/.test(cache)) {
    throw new SetupError(
      `ROS cannot be built in "${cache}". Set SYLVESTER_CACHE to a path without spaces or :;'"`,
    );
  }
  const isSourced = given.ROS_DISTRO && findPackage(given, 'rcl');
  const ros = isSourced ? given : await withPrivateRos(given, cache);
  const home = homeFor(ros, cache);
  const mayUsePrebuilt = findPackage(ros, 'rcl').startsWith('/opt/ros/');
  const [install, ...prefixes] = await Promise.all([
    buildAddon(ros, home, { mayUsePrebuilt }),
    ...missingInterfaces(ros).map((interfaces) => buildInterfaces(ros, home, interfaces)),
  ]);
  const env = prefixes.reduce(withPrefix, ros);
  return { ...env, SYLVESTER_RCLNODEJS: await generateMessages(env, install) };
}
