import { floats } from './recordings.js';

export const POINTS = [
  [1.5, -2.25, 3],
  [4, 5.5, -6],
  [7, 8, 9.125],
];

const rows = POINTS.map((point) => `${point.join(' ')}\n`).join('');
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

export const pcdHeader = (data, count = POINTS.length) =>
  `# .PCD v0.7\nVERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\n` +
  `WIDTH ${count}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS ${count}\nDATA ${data}\n`;

export const plyHeader = (format, { count = POINTS.length, before = '', type = 'float' } = {}) =>
  `ply\nformat ${format} 1.0\ncomment a test\n${before}element vertex ${count}\n` +
  ['x', 'y', 'z'].map((axis) => `property ${type} ${axis}\n`).join('') +
  'end_header\n';

/** The columns as LZF literals, which come in runs of at most 32 bytes. */
function compressedColumns() {
  const columns = floats([0, 1, 2].flatMap((axis) => POINTS.map((point) => point[axis])));
  const packed = join([31], columns.subarray(0, 32), [3], columns.subarray(32));
  return join(new Uint32Array([packed.length, columns.length]).buffer, packed);
}

const FACES_FIRST = { before: 'element face 2\nproperty list uchar short corners\n' };

/** As PCL declares a point type with padding, and with a time after it. */
const withLists = (format, comment = 'PCL generated') =>
  plyHeader(format)
    .replace('a test', comment)
    .replace('end_', 'property list uint uchar _\nproperty float time\nend_');
export const TIMES = [0, 0.03125, 0.0625];
const eachVertex = (padding) =>
  POINTS.flatMap((point, k) => [floats(point), [2, 0, 0, 0, ...padding], floats([TIMES[k]])]);

/** PCL's binary writer leaves the padding's bytes out. */
export const PADDED_BY_PCL = join(withLists('binary_little_endian'), ...eachVertex([]));

/** POINTS in every kind of file. */
export const CLOUD_FILES = {
  'ascii.pcd': join(pcdHeader('ascii'), rows),
  'binary.pcd': join(pcdHeader('binary'), floats(POINTS.flat())),
  'compressed.pcd': join(pcdHeader('binary_compressed'), compressedColumns()),
  'ascii.ply': join(plyHeader('ascii'), rows),
  'little.ply': join(plyHeader('binary_little_endian'), floats(POINTS.flat())),
  'big.ply': join(
    plyHeader('binary_big_endian', { type: 'double' }),
    Buffer.from(new Float64Array(POINTS.flat()).buffer).swap64(),
  ),
  'pcl-ascii.ply': join(
    withLists('ascii'),
    ...POINTS.map((point, k) => `${point.join(' ')} 2 0 0 ${TIMES[k]}\n`),
  ),
  'lists.ply': join(withLists('binary_little_endian', 'by the book'), ...eachVertex([0, 0])),
  'faces-first-ascii.ply': join(plyHeader('ascii', FACES_FIRST), '2 0 1\n1 2\n', rows),
  'faces-first.ply': join(
    plyHeader('binary_little_endian', FACES_FIRST),
    [2, 0, 0, 1, 0, 1, 2, 0],
    floats(POINTS.flat()),
  ),
};
