import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { cacheRoot } from '../../scripts/ros/cache.js';

const root = path.join(import.meta.dirname, '..', '..');

export const WITH_ROS = path.join(root, 'scripts', 'with-ros');

// Up to 101 the ports of a domain stay clear of Linux's ephemeral ones. People use the low ones.
const [FIRST_DOMAIN, LAST_DOMAIN] = [20, 101];

/** A name in the abstract socket namespace is a lock that ends with this process. */
function claim(domain) {
  return new Promise((resolve) => {
    const server = net.createServer().unref();
    server.once('error', () => resolve(false));
    server.listen(`\0sylvester-odometry-test-domain-${domain}`, () => resolve(true));
  });
}

/** Environment variables for a ROS domain on this machine only, which no other test is using. */
export async function isolatedRosEnv() {
  for (let domain = FIRST_DOMAIN; domain <= LAST_DOMAIN; domain++) {
    if (!(await claim(domain))) continue;
    return {
      ...process.env,
      ROS_DOMAIN_ID: String(domain),
      ROS_AUTOMATIC_DISCOVERY_RANGE: 'LOCALHOST',
      ROS_STATIC_PEERS: '',
      // Humble knows only this older setting.
      ...(process.env.ROS_DISTRO === 'humble' && { ROS_LOCALHOST_ONLY: '1' }),
    };
  }
  throw new Error('Every ROS domain for tests is taken');
}

/** `env` as in a terminal where no ROS is sourced, even if this process runs under with-ros. */
export function withoutRos(env) {
  const prefixes = (env.AMENT_PREFIX_PATH ?? '').split(':').filter(Boolean);
  const folders = env.PATH.split(':').filter((bin) => !prefixes.includes(path.dirname(bin)));
  const isOfRos = (name) =>
    /^(ROS_DISTRO|SYLVESTER_RCLNODEJS|.*_PREFIX_PATH|LD_LIBRARY_PATH|PYTHONPATH)$/.test(name);
  const unset = Object.keys(env)
    .filter(isOfRos)
    .map((name) => [name, undefined]);
  return { ...env, ...Object.fromEntries(unset), PATH: folders.join(':') };
}

/** `env` with the ROS that the user had sourced, if any, but not yet under with-ros. */
export function beforeWithRos(env) {
  const isPrivate =
    !env.AMENT_PREFIX_PATH || env.AMENT_PREFIX_PATH.includes(`${cacheRoot(env)}/jazzy-`);
  return isPrivate ? withoutRos(env) : { ...env, SYLVESTER_RCLNODEJS: undefined };
}

/** The ids of the processes that a running one has started. */
export function childrenOf(pid) {
  return readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8')
    .split(' ')
    .filter(Boolean)
    .map(Number);
}

/** An orphan stays a zombie where nothing reaps it, as in many containers. */
export function isRunning(pid) {
  try {
    return !/^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return false;
  }
}

/** Starts a command where ROS is set up. The child's pid is that of the command itself. */
export function spawnWithRos(command, env, options = {}) {
  return spawn(WITH_ROS, command, { env, ...options });
}
