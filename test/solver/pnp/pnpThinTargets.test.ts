// A thin target far away. Its cost has shallow valleys, and the deepest lies behind the camera.
import { describe, expect, it } from 'vitest';
import { jitter, project } from '../../../bench/paper/pnpTrials.js';
import { randomRotation } from '../../../bench/solver/problems.js';
import { transformPoint } from '../../../src/geometry/pose.js';
import { Random } from '../../../src/geometry/random.js';
import { rotate } from '../../../src/geometry/rotation.js';
import { observationsOf } from '../../../src/solver/pnp/pnpProblem.js';
import { refineReprojection, rmsReprojectionError } from '../../../src/solver/pnp/reprojection.js';
import { solve } from './pnpSupport.js';

const intrinsics = { fx: 800, fy: 800, cx: 320, cy: 240 };

/** Points in a rod of 1 m, with 0.1 px of noise. */
function rod(random, { width, distance }) {
  const within = (size) => random.uniform(-size / 2, size / 2);
  const points = Array.from({ length: 4 + random.integer(4) }, () => [1, width, width].map(within));
  const translation = [within(0.6 * distance), within(0.6 * distance), distance];
  const truth = { rotation: randomRotation(random), translation };
  const pixels = points.map((point) =>
    jitter(project(intrinsics, transformPoint(truth, point)), 0.1, random),
  );
  return { points, pixels, intrinsics };
}

describe('solvePnP on a thin target', () => {
  it('finds the same least cost in front of the camera, however the world is turned', () => {
    const random = new Random(1);
    for (let trial = 0; trial < 80; trial++) {
      const view = rod(random, { width: 0.003, distance: 16 });
      const turn = randomRotation(random);
      const turned = { ...view, points: view.points.map((point) => rotate(turn, point)) };
      expect(solve(turned).cost / solve(view).cost).toBeCloseTo(1, 4);
    }
  });

  it('refines to a minimum even from a start a hundred times too near', () => {
    const random = new Random(1);
    for (let trial = 0; trial < 20; trial++) {
      const view = rod(random, { width: 0.03, distance: 400 });
      const refined = solve(view, { refine: true });
      const seen = observationsOf(view.points, view.pixels, intrinsics);
      const again = refineReprojection(refined, seen, intrinsics);
      const error = rmsReprojectionError(again, seen, intrinsics);
      expect(error / refined.reprojectionError).toBeCloseTo(1, 4);
    }
  });
});
