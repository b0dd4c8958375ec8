import fs from 'node:fs';
import path from 'node:path';

export function pathList(value) {
  return (value ?? '').split(path.delimiter).filter(Boolean);
}

/** The paths of the entries of `folder` whose names match; none if there is no such folder. */
export function entries(folder, pattern) {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder).sort() : [];
  return names.filter((name) => pattern.test(name)).map((name) => path.join(folder, name));
}

/** `env` with folders put first in its path variables: `{ PATH: ['/opt/bin'] }`. */
export function withPaths(env, additions) {
  const changes = Object.entries(additions).map(([name, folders]) => [
    name,
    [...new Set([...folders, ...pathList(env[name])])].join(path.delimiter),
  ]);
  return { ...env, ...Object.fromEntries(changes) };
}

export function pythonFolders(prefix) {
  // Debian's Python, which Humble uses, installs below local/.
  return ['lib', 'local/lib']
    .flatMap((lib) => entries(path.join(prefix, lib), /^python3/))
    .flatMap((python) => entries(python, /^(site|dist)-packages$/));
}

/** `env` as it is after sourcing the install prefix. */
export function withPrefix(env, prefix) {
  return withPaths(env, {
    AMENT_PREFIX_PATH: [prefix],
    CMAKE_PREFIX_PATH: [prefix],
    LD_LIBRARY_PATH: [path.join(prefix, 'lib')],
    PYTHONPATH: pythonFolders(prefix),
  });
}

/** The sourced prefix that provides a package, if any. */
export function findPackage(env, name) {
  const marker = path.join('share', 'ament_index', 'resource_index', 'packages', name);
  return pathList(env.AMENT_PREFIX_PATH).find((prefix) => fs.existsSync(path.join(prefix, marker)));
}

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** Shell commands that turn the environment `before` into `after`. */
export function exportCommands(before, after) {
  return Object.entries(after)
    .filter(([name, value]) => before[name] !== value)
    .map(([name, value]) => `export ${name}=${quoted(value)}`)
    .join('\n');
}

/** Writes the files by which a colcon workspace built on `prefix` sources it, adding `variables`. */
export function writeSetupFiles(prefix, variables) {
  const lines = Object.entries(variables).map(([name, value]) => {
    const rest = name.endsWith('PATH') ? `"\${${name}:+:$${name}}"` : '';
    return `export ${name}=${quoted(value)}${rest}\n`;
  });
  for (const shell of ['sh', 'bash', 'zsh']) {
    fs.writeFileSync(path.join(prefix, `local_setup.${shell}`), lines.join(''));
  }
}
