// COLMAP's text model: cameras.txt, images.txt and points3D.txt in one folder.
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Pose } from '../../../src/geometry/pose.js';
import { rotationFromQuaternion } from '../../../src/geometry/rotation.js';
import type { Vector3 } from '../../../src/geometry/vector.js';
import type { Intrinsics, Pixel } from '../../../src/solver/pnp/pnpProblem.js';
import { colmapCamera, type ColmapCamera } from './colmapCamera.js';
import { InputError } from '../../../src/formats/inputError.js';
import {
  excerpt,
  lineError,
  readTextFile,
  textLines,
  type TextLine,
} from '../../../src/formats/text/textFile.js';

/** An image as a PnP problem with its answer: each keypoint that has a point, undistorted. */
export interface ColmapImage {
  name: string;
  cameraFromWorld: Pose;
  intrinsics: Intrinsics;
  points: Vector3[];
  pixels: Pixel[];
}

const NO_POINT = -1;

/** The images of a model, in the order of its file. */
export function readColmapModel(folder: string): ColmapImage[] {
  const file = (name: string) => path.join(folder, name);
  if (existsSync(file('cameras.bin')) && !existsSync(file('cameras.txt'))) {
    throw new InputError(
      `${folder}: a binary model; convert it with "colmap model_converter --output_type TXT"`,
    );
  }
  const cameras = readCameras(file('cameras.txt'));
  return readImages(file('images.txt'), cameras, readPoints(file('points3D.txt')));
}

function readCameras(file: string): Map<number, ColmapCamera> {
  const cameras = new Map<number, ColmapCamera>();
  for (const { line, content } of textLines(readTextFile(file))) {
    const [idField, model, ...rest] = content.split(/\s+/);
    const [id, , , ...parameters] = numbers([idField, ...rest], file, line, 3);
    cameras.set(id, colmapCamera(model, parameters, `${file}, line ${line}`));
  }
  return cameras;
}

function readPoints(file: string): Map<number, Vector3> {
  const points = new Map<number, Vector3>();
  for (const { line, content } of textLines(readTextFile(file))) {
    const [id, x, y, z] = numbers(content.split(/\s+/, 4), file, line, 4);
    points.set(id, [x, y, z]);
  }
  return points;
}

/** Two lines an image. The second is empty without keypoints, and a name may hold "#" or blanks. */
function readImages(
  file: string,
  cameras: Map<number, ColmapCamera>,
  points: Map<number, Vector3>,
): ColmapImage[] {
  const lines = readTextFile(file).split('\n');
  const lineAt = (i: number): TextLine => ({ line: i + 1, content: (lines[i] ?? '').trim() });
  const images: ColmapImage[] = [];
  for (let i = 0; i < lines.length; i++) {
    const { line, content } = lineAt(i);
    if (content === '' || content.startsWith('#')) continue;
    const fields = content.split(/\s+/);
    const [, w, x, y, z, tx, ty, tz, cameraId] = numbers(fields.slice(0, 9), file, line, 9);
    const camera = cameras.get(cameraId);
    if (!camera) throw lineError(file, line, `camera ${cameraId} is not in cameras.txt`);
    if (Math.hypot(w, x, y, z) === 0) throw lineError(file, line, 'the quaternion is zero');
    const rotation = rotationFromQuaternion({ w, x, y, z });
    images.push({
      name: fields.slice(9).join(' '),
      cameraFromWorld: { rotation, translation: [tx, ty, tz] },
      intrinsics: camera.intrinsics,
      ...readMatches(file, lineAt(++i), camera, points),
    });
  }
  return images;
}

function readMatches(
  file: string,
  { line, content }: TextLine,
  camera: ColmapCamera,
  pointsById: Map<number, Vector3>,
): Pick<ColmapImage, 'points' | 'pixels'> {
  const values = numbers(content ? content.split(/\s+/) : [], file, line, 0);
  if (values.length % 3 !== 0) throw lineError(file, line, 'keypoints need x, y and a point id');
  const points: Vector3[] = [];
  const pixels: Pixel[] = [];
  for (let k = 0; k < values.length; k += 3) {
    const id = values[k + 2];
    if (id === NO_POINT) continue;
    const point = pointsById.get(id);
    if (!point) throw lineError(file, line, `point ${id} is not in points3D.txt`);
    const pixel = camera.undistort([values[k], values[k + 1]]);
    if (!pixel) continue;
    points.push(point);
    pixels.push(pixel);
  }
  return { points, pixels };
}

function numbers(fields: string[], file: string, line: number, least: number): number[] {
  if (fields.length < least) throw lineError(file, line, 'the line is cut short');
  return fields.map((field) => {
    const value = Number(field);
    if (Number.isFinite(value)) return value;
    throw lineError(file, line, `${excerpt(field)} is not a finite number`);
  });
}
