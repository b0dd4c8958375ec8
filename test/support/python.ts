// Other people's tools, to check ours against. Nothing here needs vitest, so benchmarks use it too.
import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import { buildOnce, cacheRoot, fingerprint } from '../../scripts/ros/cache.js';
import { findPython } from '../../scripts/ros/prerequisites.js';
import { createVenv, withoutPythonPaths } from '../../scripts/ros/venv.js';

// One environment for all tests, since its packages share their heavy dependencies.
const PACKAGES = {
  tests: ['rosbags==0.11.9', 'evo==1.38.1', 'kiss-icp==1.3.0', 'kitti2mcap==0.1.1'],
  peers: ['kiss-icp==1.3.0', 'genz-icp==0.3.2', 'small_gicp==1.0.1', 'PyYAML==6.0.5'],
  morePeers: ['evalio==0.6.1', 'rko-lio==0.4.0'],
  vision: ['opencv-python-headless==5.1.0.95', 'poselib==2.0.5', 'scipy==1.17.1'],
};

/** A virtual environment with one of the sets above, installed into the cache on first use. */
export async function pythonWith(set: keyof typeof PACKAGES) {
  const base = findPython(['3.11', '3.12', '3.13']);
  const name = `python-${set}-${fingerprint(PACKAGES[set], base.executable)}`;
  const folder = path.join(cacheRoot(), name);
  await buildOnce(folder, `Installing ${PACKAGES[set].join(', ')}`, (run) =>
    createVenv(run, base, folder, PACKAGES[set]),
  );
  const bin = (command: string) => path.join(folder, 'bin', command);
  const env = withoutPythonPaths(process.env);
  return {
    /** The path of `python` or of an installed command. Spawn it with `env`. */
    bin,
    env,
    /** Runs `python` or an installed command, and gives its output. A failure throws. */
    async run(command: string, args: string[], options = {}) {
      const settings = { env, maxBuffer: 1 << 30, ...options };
      return (await promisify(execFile)(bin(command), args, settings)).stdout;
    },
  };
}
