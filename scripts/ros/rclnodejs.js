// rclnodejs cannot be an ordinary dependency: without ROS its install script fails, and with it
// the user's `npm install`. It also writes into its own folder what depends on the ROS in use.
// So each ROS gets its own copy in the cache.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { buildOnce, fingerprint } from './cache.js';
import { entries, findPackage } from './environment.js';
import { OWN_INTERFACES } from './interfaces.js';
import { npmIn, requireCommands, SetupError } from './prerequisites.js';

const MANIFEST = path.join(import.meta.dirname, 'rclnodejs');

/** What we and rclnodejs use. A desktop ROS has many times as many, each a Python process. */
const MESSAGE_PACKAGES = [
  ...['action_msgs', 'builtin_interfaces', 'diagnostic_msgs', 'geometry_msgs', 'lifecycle_msgs'],
  ...['nav_msgs', 'rcl_interfaces', 'rosgraph_msgs', 'sensor_msgs', 'std_msgs', 'std_srvs'],
  ...['tf2_msgs', 'unique_identifier_msgs', OWN_INTERFACES.name],
];
/** Humble has neither. */
const NEWER_PACKAGES = ['service_msgs', 'type_description_interfaces'];

/** The addon that rclnodejs ships for this Ubuntu and ROS distribution, if any. */
function findPrebuilt(module, env) {
  const release = fs.existsSync('/etc/os-release')
    ? fs.readFileSync('/etc/os-release', 'utf8')
    : '';
  const codename = /^VERSION_CODENAME=(\w+)/m.exec(release)?.[1];
  const name = `${env.ROS_DISTRO}-${codename}-${process.arch}-node-rclnodejs.node`;
  const file = path.join(module, 'prebuilds', `${process.platform}-${process.arch}`, name);
  return fs.existsSync(file) ? file : undefined;
}

async function compile(run, module, env) {
  requireCommands(['python3', 'make', 'c++']);
  const gyp = path.join(module, '..', 'node-gyp', 'bin', 'node-gyp.js');
  // Where Node came with its headers, nothing needs downloading.
  const nodePrefix = path.dirname(path.dirname(process.execPath));
  const hasHeaders = fs.existsSync(path.join(nodePrefix, 'include', 'node', 'node_api.h'));
  const options = [`--jobs=${os.availableParallelism()}`];
  if (hasHeaders) options.push(`--nodedir=${nodePrefix}`);
  await run([process.execPath, gyp, 'rebuild', ...options], { cwd: module, env });
}

/** Installs rclnodejs and its native addon below `home`, and gives the folder of that install. */
export async function buildAddon(env, home, { mayUsePrebuilt }) {
  const lock = fs.readFileSync(path.join(MANIFEST, 'package-lock.json'));
  const folder = path.join(home, `rclnodejs-${fingerprint(lock, process.versions.modules)}`);
  await buildOnce(folder, 'Building rclnodejs', async (run) => {
    fs.cpSync(MANIFEST, folder, { recursive: true });
    await run(npmIn(folder, 'ci', '--ignore-scripts'));
    const module = path.join(folder, 'node_modules', 'rclnodejs');
    const addon = path.join(module, 'build', 'Release', 'rclnodejs.node');
    const prebuilt = mayUsePrebuilt && findPrebuilt(module, env);
    if (prebuilt) fs.cpSync(prebuilt, addon);
    else await compile(run, module, env);
    // The loader prefers a shipped addon, and hides why one fails: try ours directly.
    fs.rmSync(path.join(module, 'prebuilds'), { recursive: true });
    await run([process.execPath, '--eval', 'require(process.argv[1])', addon], { env });
  });
  return folder;
}

/** The generator exits with 0 whatever happens. */
function checkGenerated(env, module) {
  for (const name of MESSAGE_PACKAGES) {
    const definitions = path.join(findPackage(env, name), 'share', name, 'msg');
    for (const definition of entries(definitions, /\.msg$/)) {
      const file = `${name}__msg__${path.basename(definition, '.msg')}.js`;
      if (fs.existsSync(path.join(module, 'generated', name, file))) continue;
      throw new SetupError(`No JavaScript came of ${definition}. The log is in ${module}.log`);
    }
  }
}

/** A copy of the installed rclnodejs with JavaScript for the messages; gives its folder. */
export async function generateMessages(env, install) {
  const inputs = fingerprint(OWN_INTERFACES.messages, MESSAGE_PACKAGES);
  const module = path.join(install, `with-messages-${inputs}`);
  await buildOnce(module, 'Generating JavaScript messages', async (run) => {
    const absent = MESSAGE_PACKAGES.filter((name) => !findPackage(env, name));
    if (absent.length > 0) {
      const debs = absent.map((name) => `ros-${env.ROS_DISTRO}-${name.replaceAll('_', '-')}`);
      throw new SetupError(
        `Missing: ${absent.join(', ')}. Try: sudo apt install ${debs.join(' ')}`,
      );
    }
    const filter = (file) => !/\/obj\.target$|\.map$/.test(file);
    fs.cpSync(path.join(install, 'node_modules', 'rclnodejs'), module, { recursive: true, filter });
    const others = `^(?!(${[...MESSAGE_PACKAGES, ...NEWER_PACKAGES].join('|')})$)`;
    const blocklist = path.join(module, 'rosidl_gen', 'blocklist.json');
    fs.writeFileSync(blocklist, JSON.stringify([{ pkgName: others }]));
    await run([process.execPath, path.join('scripts', 'generate_messages.cjs')], { env });
    checkGenerated(env, module);
  });
  return module;
}
