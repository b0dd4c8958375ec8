import { spawn } from 'node:child_process';
import net from 'node:net';
import path from 'node:path';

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

/** Starts a command where ROS is set up. The child's pid is that of the command itself. */
export function spawnWithRos(command, env, options = {}) {
  return spawn(WITH_ROS, command, { env, ...options });
}
