// Message packages that the sourced ROS 2 lacks: ours, and tf2_msgs, which has no wheel.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { buildOnce, fingerprint } from './cache.js';
import { entries, findPackage, withPrefix, writeSetupFiles } from './environment.js';
import { requireCommands } from './prerequisites.js';

/** The definitions in a package's msg and srv folders, by file name. */
function readMessages(root) {
  const read = (file) => [path.basename(file), fs.readFileSync(file, 'utf8')];
  const files = [
    ...entries(path.join(root, 'msg'), /\.msg$/),
    ...entries(path.join(root, 'srv'), /\.srv$/),
  ];
  return Object.fromEntries(files.map(read));
}

export const OWN_INTERFACES = {
  name: 'sylvester_odometry',
  dependencies: ['builtin_interfaces', 'std_msgs'],
  messages: readMessages(path.join(import.meta.dirname, '..', '..')),
};

const TF2_INTERFACES = {
  name: 'tf2_msgs',
  dependencies: ['geometry_msgs'],
  messages: { 'TFMessage.msg': 'geometry_msgs/TransformStamped[] transforms\n' },
};

/** The packages to build, because `env` has none of that name or has other messages of ours. */
export function missingInterfaces(env) {
  const { name, messages } = OWN_INTERFACES;
  const prefix = findPackage(env, name);
  const sourced = prefix && readMessages(path.join(prefix, 'share', name));
  return [
    ...(findPackage(env, 'tf2_msgs') ? [] : [TF2_INTERFACES]),
    ...(fingerprint(sourced) === fingerprint(messages) ? [] : [OWN_INTERFACES]),
  ];
}

function writeSources(folder, { name, dependencies, messages }) {
  for (const kind of ['msg', 'srv']) fs.mkdirSync(path.join(folder, kind), { recursive: true });
  const files = Object.keys(messages).map((file) => `${path.extname(file).slice(1)}/${file}`);
  Object.values(messages).forEach((text, i) => fs.writeFileSync(path.join(folder, files[i]), text));
  fs.writeFileSync(
    path.join(folder, 'package.xml'),
    `<package format="3">
  <name>${name}</name>
  <version>0.0.0</version>
  <description>The messages of ${name}</description>
  <maintainer email="nobody@example.invalid">sylvester-odometry</maintainer>
  <license>MIT</license>
  <member_of_group>rosidl_interface_packages</member_of_group>
</package>`,
  );
  fs.writeFileSync(
    path.join(folder, 'CMakeLists.txt'),
    `cmake_minimum_required(VERSION 3.16)
project(${name})
foreach(package ament_cmake rosidl_default_generators ${dependencies.join(' ')})
  find_package(\${package} REQUIRED)
endforeach()
rosidl_generate_interfaces(${name} ${files.join(' ')} DEPENDENCIES ${dependencies.join(' ')})
ament_package()`,
  );
}

/** Builds a message package below `home`, and gives its install prefix. */
export async function buildInterfaces(env, home, interfaces) {
  const prefix = path.join(home, `${interfaces.name}-${fingerprint(interfaces)}`);
  await buildOnce(prefix, `Building the messages of ${interfaces.name}`, async (run) => {
    requireCommands(['cmake', 'make', 'c++']);
    const [source, build] = ['source', 'build'].map((name) => path.join(prefix, name));
    writeSources(source, interfaces);
    const settings = [`-DCMAKE_INSTALL_PREFIX=${prefix}`, '-DBUILD_TESTING=OFF'];
    await run(['cmake', '-S', source, '-B', build, ...settings], { env });
    const jobs = String(os.availableParallelism());
    await run(['cmake', '--build', build, '--parallel', jobs, '--target', 'install'], { env });
    fs.rmSync(build, { recursive: true });
    writeSetupFiles(prefix, withPrefix({}, prefix));
  });
  return prefix;
}
