import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readColmapModel } from '../../../bench/paper/colmap/colmap.js';
import { identityPose } from '../../../src/geometry/pose.js';
import '../../../src/solver/closedForm/allDegrees.js';
import { dataPath, describeWithData } from '../../support/realData.js';
import { degreesOff, expectPose, mean, solve } from './pnpSupport.js';

describeWithData('solvePnP on KITTI landmarks', () => {
  function frame() {
    const rows = (name) =>
      readFileSync(dataPath('pnp-kitti', name), 'utf8')
        .trim()
        .split('\n')
        .map((line) => line.trim().split(/\s+/).map(Number));
    const [[fx, , cx], [, fy, cy]] = rows('K.txt');
    const pixels = rows('keypoints.txt').map(([row, column]) => [column, row]);
    return { points: rows('p_W_landmarks.txt'), pixels, intrinsics: { fx, fy, cx, cy } };
  }

  it.each([{}, { degree: 8 }, { refine: true }])('finds the identity with %j', (options) => {
    expectPose(solve(frame(), options), identityPose(), 1e-3);
  });

  it.each([{ ransac: true }, { tukey: true }])(
    'finds it with a third mismatched: %j',
    (options) => {
      const { pixels, ...rest } = frame();
      const mixed = pixels.map((pixel, i) => (i % 3 ? pixel : pixels[(i + 100) % pixels.length]));
      expectPose(solve({ ...rest, pixels: mixed }, options), identityPose(), 1e-3);
    },
  );
});

describeWithData('solvePnP on ETH3D', () => {
  it.each(['pipes', 'office'])('places every camera of %s, better when refined', (scene) => {
    const images = readColmapModel(dataPath('eth3d', scene));
    const errors = (options) =>
      images.map((image) => degreesOff(solve(image, options), image.cameraFromWorld));
    const [closed, refined] = [errors({}), errors({ refine: true })];
    expect(Math.max(...closed, ...errors({ ransac: true }))).toBeLessThan(0.2);
    expect(mean(refined)).toBeLessThan(mean(closed));
  });
});
