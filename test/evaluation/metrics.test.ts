import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { trajectoryErrors } from '../../src/evaluation/metrics.js';
import { formatKittiLine, readTrajectory } from '../../src/formats/text/trajectory.js';
import { between, compose, identityPose, poseExp } from '../../src/geometry/pose.js';
import { Random } from '../../src/geometry/random.js';
import { scratchFolder } from '../support/cli.js';
import { pythonWith } from '../support/python.js';
import { dataPath, describeWithData } from '../support/realData.js';

const scratch = scratchFolder();
const PEERS = fileURLToPath(new URL('peer_metrics.py', import.meta.url));

const steps = (count, linear, angular = [0, 0, 0]) =>
  Array.from({ length: count }, (_, k) => poseExp({ linear, angular }, k));
const helix = steps(1200, [1, 0, 0.05], [0.001, 0, 0.01]);

/** The reference's motions, each a little wrong, chained from some other origin. */
function withNoise(reference, seed) {
  const random = new Random(seed);
  const noise = (size) => [0, 1, 2].map(() => random.gaussian(size));
  const poses = [poseExp({ linear: noise(50), angular: noise(1) })];
  for (let k = 1; k < reference.length; k++) {
    const slip = poseExp({ linear: noise(0.02), angular: noise(0.001) });
    poses.push(compose(poses[k - 1], compose(between(reference[k - 1], reference[k]), slip)));
  }
  return poses;
}

async function expectSameAsPeers(referenceFiles) {
  const files = referenceFiles.flatMap((file, k) => {
    const estimate = withNoise(readTrajectory(file).poses, k);
    writeFileSync(scratch(`${k}.kitti`), estimate.map(formatKittiLine).join(''));
    return [scratch(`${k}.kitti`), file];
  });
  const python = await pythonWith('tests');
  const theirs = JSON.parse(
    (await python.run('python', [PEERS, ...files])).trim().split('\n').at(-1),
  );
  expect(theirs).toHaveLength(referenceFiles.length);

  theirs.forEach(({ evo, kiss }, k) => {
    const [estimate, reference] = files.slice(2 * k, 2 * k + 2).map((f) => readTrajectory(f).poses);
    const { ate, frame, drift } = trajectoryErrors(estimate, reference);
    const ratios = {
      evoAte: ate / evo.ate,
      evoMetres: frame.metres / evo.frame_m,
      evoDegrees: frame.degrees / evo.frame_deg,
      kissAte: ate / kiss.ate,
      kissPercent: drift.percent / kiss.drift_percent,
      // kiss-icp gives degrees a metre, and converts with 3.14 for π.
      kissDegrees: drift.degreesPer100m / ((100 * kiss.drift_deg * 3.14) / Math.PI),
    };
    // KITTI rounds its matrices to seven digits. We make them rotations again; the peers do not.
    for (const [name, ratio] of Object.entries(ratios)) {
      expect(Math.abs(ratio - 1), `${name} of ${referenceFiles[k]}`).toBeLessThan(1e-4);
    }
  });
}

describe('trajectoryErrors', () => {
  it('finds no error in the same path from another origin, a half turn away', () => {
    const offset = poseExp({ linear: [5e5, 4e6, 30], angular: [0, Math.PI, 0] });
    const { ate, frame, drift } = trajectoryErrors(
      helix,
      helix.map((pose) => compose(offset, pose)),
    );
    expect(Math.max(ate, frame.metres, frame.degrees, drift.percent)).toBeLessThan(1e-7);
  });

  it('measures a straight line that is 1 % too long', () => {
    const { ate, frame, drift } = trajectoryErrors(steps(102, [1.01, 0, 0]), steps(102, [1, 0, 0]));
    expect(ate).toBeCloseTo(0.01 * Math.sqrt((102 ** 2 - 1) / 12), 9);
    expect(frame).toEqual({ metres: expect.closeTo(0.01, 9), degrees: 0 });
    // The one segment ends at the first pose past 100 m.
    expect(drift).toEqual({ percent: expect.closeTo(1.01, 9), degreesPer100m: 0 });
  });

  it('gives zeros and no drift at rest', () => {
    const still = [identityPose(), identityPose()];
    expect(trajectoryErrors(still, still)).toEqual({ ate: 0, frame: { metres: 0, degrees: 0 } });
  });

  it('equals evo and kiss-icp on a helix with noise', async () => {
    writeFileSync(scratch('helix.kitti'), helix.map(formatKittiLine).join(''));
    await expectSameAsPeers([scratch('helix.kitti')]);
  });
});

describeWithData('on KITTI’s trajectories with noise', () => {
  it('equals evo and kiss-icp on sequences 00 to 10', async () => {
    const names = Array.from({ length: 11 }, (_, k) => `${String(k).padStart(2, '0')}.txt`);
    await expectSameAsPeers(names.map((name) => dataPath('kitti-trajectories/poses', name)));
  });
});
