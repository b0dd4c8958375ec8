import { extname } from 'node:path';
import { InputError } from '../inputError.js';
import { writeWhole } from './writeWhole.js';

const AXES = ['x', 'y', 'z'];

const HEADERS: Partial<Record<string, (count: number, size: number) => string[]>> = {
  '.ply': (count, size) => [
    'ply',
    'format binary_little_endian 1.0',
    `element vertex ${count}`,
    ...AXES.map((axis) => `property ${size === 4 ? 'float' : 'double'} ${axis}`),
    'end_header',
  ],
  '.pcd': (count, size) => [
    'VERSION 0.7',
    'FIELDS x y z',
    `SIZE ${size} ${size} ${size}`,
    'TYPE F F F',
    'COUNT 1 1 1',
    `WIDTH ${count}`,
    'HEIGHT 1',
    'VIEWPOINT 0 0 0 1 0 0 0',
    `POINTS ${count}`,
    'DATA binary',
  ],
};

function headerFor(path: string, count: number, size: number): string {
  const lines = HEADERS[extname(path).toLowerCase()]?.(count, size);
  if (!lines) throw new InputError(`${path}: unknown cloud format; end the name in .ply or .pcd`);
  return `${lines.join('\n')}\n`;
}

/** Refuses a name that `writeCloudFile` would refuse, before the points are computed. */
export function checkCloudFileName(path: string): void {
  headerFor(path, 0, 4);
}

/** Writes x, y, z triples as binary PLY or PCD, by the name's extension: whole, or not at all. */
export async function writeCloudFile(
  path: string,
  xyz: Float32Array | Float64Array,
  { overwrite = true } = {},
): Promise<void> {
  const header = headerFor(path, xyz.length / 3, xyz.BYTES_PER_ELEMENT);
  await writeWhole(
    path,
    [header, new Uint8Array(xyz.buffer, xyz.byteOffset, xyz.byteLength)],
    overwrite,
  );
}
