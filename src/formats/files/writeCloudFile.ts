import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { InputError } from '../inputError.js';

const AXES = ['x', 'y', 'z'];

const HEADERS: Partial<Record<string, (count: number) => string[]>> = {
  '.ply': (count) => [
    'ply',
    'format binary_little_endian 1.0',
    `element vertex ${count}`,
    ...AXES.map((axis) => `property float ${axis}`),
    'end_header',
  ],
  '.pcd': (count) => [
    'VERSION 0.7',
    'FIELDS x y z',
    'SIZE 4 4 4',
    'TYPE F F F',
    'COUNT 1 1 1',
    `WIDTH ${count}`,
    'HEIGHT 1',
    'VIEWPOINT 0 0 0 1 0 0 0',
    `POINTS ${count}`,
    'DATA binary',
  ],
};

function headerFor(path: string, count: number): string {
  const lines = HEADERS[extname(path).toLowerCase()]?.(count);
  if (!lines) throw new InputError(`${path}: unknown cloud format; end the name in .ply or .pcd`);
  return `${lines.join('\n')}\n`;
}

/** Refuses a name that `writeCloudFile` would refuse, before the points are computed. */
export function checkCloudFileName(path: string): void {
  headerFor(path, 0);
}

/** Writes x, y, z triples as binary PLY or PCD, by the name's extension. */
export async function writeCloudFile(path: string, xyz: Float32Array): Promise<void> {
  const points = new Uint8Array(xyz.buffer, xyz.byteOffset, xyz.byteLength);
  await writeFile(path, [headerFor(path, xyz.length / 3), points]);
}
