import path from 'node:path';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import { simulatePnP } from '../../bench/paper/pnpTrials.js';
import { simulatePose } from '../../bench/paper/poseTrials.js';
import { between } from '../../src/geometry/pose.js';
import { Random } from '../../src/geometry/random.js';
import { smallRoom } from '../../src/simulation/scenarios.js';
import { expectPose } from '../solver/pnp/pnpSupport.js';
import { chromiumPath, launchChromium, NO_CHROMIUM } from '../support/chromium.js';

const random = new Random(1);
const [pose, camera] = [simulatePose(random, 30, 0), simulatePnP(random)];
const room = smallRoom({ seconds: 3 });
const scans = Array.from({ length: 15 }, (_, i) => room.scan(i));
const input = JSON.stringify({
  ...pose,
  ...camera,
  scans: scans.map(({ stampNs, points, times }) => [`${stampNs}`, [...points], [...times]]),
});

const USE = `JSON.stringify((({ correspondences, points, pixels, intrinsics, scans }) => {
  const odometry = new library.Odometry(library.PRESETS.indoor);
  return {
    poses: [7, 8].map((degree) => library.solvePose(correspondences, { degree })),
    camera: library.solvePnP(points, pixels, intrinsics, { ransac: true, refine: true }),
    track: scans.map(([stamp, xyz, times]) => {
      const scan = { points: Float32Array.from(xyz), times: Float32Array.from(times) };
      const { state, pose, stampNs } = odometry.register({ ...scan, stampNs: BigInt(stamp) });
      return { state, pose, stamp: String(stampNs) };
    }),
  };
})(${input}))`;

function expectRightAnswers(json) {
  const { poses, camera: found, track } = JSON.parse(json);
  expect(poses).toHaveLength(2);
  for (const each of poses) expectPose(each, pose.truth);
  expectPose(found, camera.truth);
  const [first, last] = [track[0], track.at(-1)].map(({ stamp }) => room.truthAt(BigInt(stamp)));
  expect(track.at(-1).state).toBe('tracking');
  expectPose(track.at(-1).pose, between(first, last), 1, 0.05);
}

describe('the library bundled for a browser', () => {
  let bundle, packages;

  beforeAll(async () => {
    // For this platform esbuild fails on any import of a Node built-in.
    const { outputFiles, metafile } = await build({
      entryPoints: [path.resolve(import.meta.dirname, '../../src/index.ts')],
      platform: 'browser',
      globalName: 'library',
      bundle: true,
      minify: true,
      metafile: true,
      write: false,
    });
    bundle = outputFiles[0].text;
    packages = Object.keys(metafile.inputs).flatMap(
      (file) => /.*node_modules\/([^/]+)/.exec(file)?.[1] ?? [],
    );
  });

  it('holds nothing of ROS, bags or the command line', () => {
    const allowed = /^(ml-|is-any-array$|kd-tree-javascript$|fastest-levenshtein$)/;
    expect(packages).toContain('ml-matrix');
    expect(packages.filter((name) => !allowed.test(name))).toEqual([]);
  });

  it('runs with no global of Node', () => {
    expectRightAnswers(runInNewContext(`${bundle};${USE}`, { atob, structuredClone }));
  });

  it('runs on the main thread of Chromium', async ({ skip }) => {
    skip(!chromiumPath, NO_CHROMIUM);
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      await page.addScriptTag({ content: bundle });
      expectRightAnswers(await page.evaluate(USE));
    } finally {
      await browser.close();
    }
  });
});

it('bundles the solvers of degree 7 with no dependency, and says where the others are', async () => {
  const { outputFiles, metafile } = await build({
    stdin: {
      contents: "export * from 'sylvester-odometry/degree7'",
      resolveDir: import.meta.dirname,
    },
    globalName: 'library',
    bundle: true,
    metafile: true,
    write: false,
  });
  expect(Object.keys(metafile.inputs).filter((file) => file.includes('node_modules'))).toEqual([]);
  const library = runInNewContext(`${outputFiles[0].text};library`, { atob });
  expectPose(library.solvePose(pose.correspondences), pose.truth);
  expectPose(library.solvePnP(camera.points, camera.pixels, camera.intrinsics), camera.truth);
  const ofDegree8 = () => library.solvePose(pose.correspondences, { degree: 8 });
  expect(ofDegree8).toThrow("degree 8 is not loaded; import from 'sylvester-odometry'");
});
