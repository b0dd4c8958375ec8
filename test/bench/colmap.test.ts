import { mkdirSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readColmapModel } from '../../bench/paper/colmap/colmap.js';
import { colmapCamera } from '../../bench/paper/colmap/colmapCamera.js';
import { transformPoint } from '../../src/geometry/pose.js';
import { scratchFolder } from '../support/cli.js';
import { dataPath, describeWithData } from '../support/realData.js';

const scratch = scratchFolder();
let models = 0;

const FILES = {
  'cameras.txt': '# Cameras\n7 PINHOLE 640 480 500 510 320 240\n',
  'points3D.txt': '# Points\n11 1 2 3 0 0 0 0.5 1 0\n12 4 5 6 0 0 0 0.5 1 2\n',
  'images.txt': [
    '# Images',
    '2 1 0 0 0 0 0 0 7 no keypoints.jpg',
    '',
    '1 0 0 0 1 0.5 0 -2 7 take #2.jpg',
    '10 20 12 30 40 -1 50 60 11',
    '3 1 0 0 0 0 0 0 7 last.jpg',
  ].join('\n'),
};

function read(changes = {}, save = (text) => text) {
  const folder = scratch(`model-${models++}`);
  mkdirSync(folder);
  for (const [name, text] of Object.entries({ ...FILES, ...changes })) {
    if (text !== undefined) writeFileSync(`${folder}/${name}`, save(text));
  }
  return readColmapModel(folder);
}

describe('readColmapModel', () => {
  it('pairs keypoints with their points, and keeps images that have none', () => {
    const [first, second, last] = read();
    expect([first.name, first.points, last.name, last.points]).toEqual([
      'no keypoints.jpg',
      [],
      'last.jpg',
      [],
    ]);
    expect(second.name).toBe('take #2.jpg');
    expect(second.intrinsics).toEqual({ fx: 500, fy: 510, cx: 320, cy: 240 });
    expect(second.points.flat()).toEqual([4, 5, 6, 1, 2, 3]);
    expect(second.pixels.flat()).toEqual([10, 20, 50, 60].map((v) => expect.closeTo(v, 9)));
    expect(transformPoint(second.cameraFromWorld, [1, 2, 3])).toEqual([-0.5, -2, 1]);
  });

  it('reads the same model saved on Windows', () => {
    const windows = (text) => `\ufeff${text.replaceAll('\n', ' \r\n')}`;
    expect(read({}, windows)).toEqual(read());
    expect(read({}, (text) => Buffer.from(windows(text), 'utf16le'))).toEqual(read());
  });

  it.each([
    [{ 'cameras.txt': undefined }, /cameras.txt: no such file/],
    [{ 'cameras.txt': undefined, 'cameras.bin': '' }, /binary model.*model_converter/],
    [{ 'cameras.txt': '7 EQUIRECTANGULAR 2 1 2 1' }, /line 1: .*EQUIRECTANGULAR is not supp/],
    [{ 'cameras.txt': '7 PINHOLE 640 480 500 320 240' }, /PINHOLE has 4 parameters, not 3/],
    [{ 'cameras.txt': '7 SIMPLE_PINHOLE 640 480 0 320 240' }, /focal length must be positive/],
    [{ 'cameras.txt': '8 PINHOLE 640 480 500 500 320 240' }, /line 2: camera 7 is not in/],
    [{ 'points3D.txt': '11 1 2 3' }, /images.txt, line 5: point 12 is not in points3D.txt/],
    [{ 'points3D.txt': '11 1 nan 3' }, /points3D.txt, line 1: "nan" is not a finite number/],
    [{ 'images.txt': '1 1 0 0' }, /line 1: the line is cut short/],
    [{ 'images.txt': '1 0 0 0 0 0 0 0 7 a' }, /line 1: the quaternion is zero/],
    [{ 'images.txt': '1 1 0 0 0 0 0 0 7 a\n1 2 11 3' }, /line 2: keypoints need x, y and/],
  ])('refuses %j', (changes, message) => {
    expect(() => read(changes)).toThrow(message);
  });
});

describe('colmapCamera', () => {
  const camera = (model, parameters) => colmapCamera(model, parameters.split(' ').map(Number), '');

  // Where pycolmap 4.2.1 projects the ray (0.6, −0.4, 1).
  // prettier-ignore
  it.each([
    ['SIMPLE_PINHOLE', '500 320 240', 620, 40],
    ['PINHOLE', '500 510 320 240', 620, 36],
    ['SIMPLE_RADIAL', '500 320 240 -0.1', 604.4, 50.4],
    ['RADIAL', '500 320 240 -0.1 0.03', 606.8336, 48.7776],
    ['OPENCV', '500 510 320 240 -0.1 0.03 0.002 -0.004', 603.8736, 46.789152],
    ['FULL_OPENCV', '500 510 320 240 -0.1 0.03 0.002 -0.004 0.01 0.05 -0.02 0.03', 597.341087, 51.231261],
    ['SIMPLE_FISHEYE', '500 320 240', 579.91332, 66.724453],
    ['FISHEYE', '500 510 320 240', 579.91332, 63.258942],
    ['SIMPLE_RADIAL_FISHEYE', '500 320 240 -0.1', 569.768451, 73.487699],
    ['RADIAL_FISHEYE', '500 320 240 -0.1 0.03', 570.956367, 72.695755],
    ['OPENCV_FISHEYE', '500 510 320 240 -0.1 0.03 0.02 -0.04', 571.024175, 69.303561],
    ['THIN_PRISM_FISHEYE', '500 510 320 240 -0.1 0.03 0.002 -0.004 0.01 0.05 -0.002 0.003', 568.800424, 71.014773],
    ['SIMPLE_DIVISION', '500 320 240 -0.1', 605.838076, 49.441282],
    ['DIVISION', '500 510 320 240 -0.1', 605.838076, 45.630108],
    ['FOV', '500 510 320 240 0.9', 601.274076, 48.733628],
  ])('undoes the distortion of %s', (model, parameters, column, row) => {
    const { intrinsics: { fx, fy, cx, cy }, undistort } = camera(model, parameters);
    const ideal = [0.6 * fx + cx, -0.4 * fy + cy];
    expect(undistort([column, row])).toEqual(ideal.map((value) => expect.closeTo(value, 4)));
    expect(undistort([cx, cy])).toEqual([cx, cy]);
  });

  it('has no pixel for a ray that a pinhole cannot see', () => {
    expect(camera('FISHEYE', '100 100 320 240').undistort([620, 240])).toBeUndefined();
    expect(camera('SIMPLE_RADIAL', '100 320 240 -0.3').undistort([620, 240])).toBeUndefined();
  });
});

describeWithData('ETH3D', () => {
  it.each([
    ['pipes', 14],
    ['office', 26],
  ])('%s reprojects within a pixel at the median', (scene, count) => {
    const images = readColmapModel(dataPath('eth3d', scene));
    const errors = images.flatMap(({ points, pixels, cameraFromWorld, intrinsics: k }) =>
      points.map((point, i) => {
        const [x, y, z] = transformPoint(cameraFromWorld, point);
        return Math.hypot(
          (k.fx * x) / z + k.cx - pixels[i][0],
          (k.fy * y) / z + k.cy - pixels[i][1],
        );
      }),
    );
    expect(images).toHaveLength(count);
    expect(Float64Array.from(errors).sort()[errors.length >> 1]).toBeLessThan(1);
  });
});
