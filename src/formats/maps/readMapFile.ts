import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import { readValue } from '../clouds/cloudReader.js';
import { DATATYPE, DATATYPE_SIZE, type PointField } from '../clouds/pointCloud.js';
import type { CloudLayout } from '../files/cloudHeader.js';
import { decompressLzfStart, lzfBytesFor } from '../files/lzf.js';
import { pcdLayout } from '../files/parsePcd.js';
import { plyLayout } from '../files/parsePly.js';
import { expectedVertices } from '../files/plyVertices.js';
import { describeFault, InputError } from '../inputError.js';
import { checkSize, MAX_HEADER_BYTES } from '../limits.js';
import { inHome } from './inHome.js';
import { CHUNK_BYTES, cutOff, textChunks, type ReadBytes } from './textChunks.js';

export const MAX_MAP_POINTS = 200_000_000;
/** Compressed points lie in columns, so x, y and z have to be unpacked whole. */
const MAX_UNPACKED_BYTES = 2 ** 31;
const CHUNK_POINTS = 2 ** 16;
/** From here on float32 steps by 6 cm or more. */
const COARSE_FLOAT32 = 2 ** 19;

const LAYOUTS: Partial<Record<string, typeof pcdLayout>> = { '.pcd': pcdLayout, '.ply': plyLayout };

/**
 * The x, y, z triples of a PCD or PLY file, a piece at a time, in double precision. Each piece is
 * valid until the next. Throws an InputError that names the file and the cause.
 */
export function* readMapFile(
  file: string,
  warn?: (cause: string) => void,
): Generator<Float64Array, void> {
  let descriptor: number | undefined;
  try {
    const stats = statSync(inHome(file), { throwIfNoEntry: false });
    if (!stats) throw new InputError('no such file; check the path');
    const layoutOf = LAYOUTS[extname(file).toLowerCase()];
    if (!stats.isFile() || !layoutOf) throw new InputError('a map is a .pcd or a .ply file');
    if (stats.size === 0) throw new InputError('the file is empty');
    descriptor = openSync(inHome(file), 'r');
    const read = readerOf(descriptor, stats.size);
    const layout = layoutOf(read(0, 2 * MAX_HEADER_BYTES), file);
    if (layout.count === 0) throw new InputError('the map is empty: it declares no points');
    if (layout.count > MAX_MAP_POINTS) {
      throw new InputError(
        `it declares ${layout.count} points, over the limit of ${MAX_MAP_POINTS}; thin it first`,
      );
    }
    const axes = ['x', 'y', 'z'].map((name) => fieldNamed(layout, name));
    if (layout.encoding === 'text') return yield* textChunks(read, layout, axes, file);
    const chunks = layout.encoding === 'lzf' ? packedChunks : binaryChunks;
    let mayBeCoarse = axes[0].datatype === DATATYPE.float32;
    for (const chunk of chunks(read, layout, axes, stats.size - layout.start)) {
      if (mayBeCoarse && chunk.subarray(0, 3).some((value) => Math.abs(value) > COARSE_FLOAT32)) {
        warn?.(`${file}: float32 holds such large coordinates only coarsely; save them as doubles`);
      }
      mayBeCoarse = false;
      yield chunk;
    }
  } catch (error) {
    throw new InputError(describeFault(file, error));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function readerOf(descriptor: number, size: number): ReadBytes {
  return (start, length) => {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - start)));
    for (let done = 0; done < bytes.length;) {
      const got = readSync(
        descriptor,
        bytes,
        done,
        Math.min(bytes.length - done, 2 ** 30),
        start + done,
      );
      if (got === 0) throw new InputError('the file shrank while it was read');
      done += got;
    }
    return bytes;
  };
}

function fieldNamed({ fields }: CloudLayout, name: string): PointField {
  const field = fields.find((each) => each.name.toLowerCase() === name);
  if (field) return field;
  const names = fields.map((each) => JSON.stringify(each.name)).join(', ');
  throw new InputError(`the map has no field "${name}"; its fields are: ${names}`);
}

function* binaryChunks(read: ReadBytes, layout: CloudLayout, axes: PointField[], bytes: number) {
  const { pointStep, start, encoding } = layout;
  const count = expectedVertices(layout, layout.count, bytes);
  if (bytes < count * pointStep) throw cutOff(Math.floor(bytes / pointStep), count);
  const perChunk = Math.ceil(CHUNK_BYTES / pointStep);
  const xyz = new Float64Array(3 * perChunk);
  for (let first = 0; first < count; first += perChunk) {
    const length = Math.min(perChunk, count - first);
    const rows = read(start + first * pointStep, length * pointStep);
    const chunk = xyz.subarray(0, 3 * length);
    axes.forEach(({ offset, datatype }, axis) =>
      readAxis(rows.subarray(offset), pointStep, datatype, encoding === 'little', chunk, axis),
    );
    yield chunk;
  }
}

/** Two sizes, then one LZF block that holds all of the first field, all of the second, and so on. */
function* packedChunks(read: ReadBytes, layout: CloudLayout, axes: PointField[], bytes: number) {
  const { count, start } = layout;
  const packed = bytes < 8 ? Infinity : read(start, 4).readUInt32LE();
  if (bytes < 8 + packed) throw new InputError('the file ends within its compressed points');
  const stepOf = (field: PointField) => DATATYPE_SIZE[field.datatype] * field.count;
  const needed = count * Math.max(...axes.map((field) => field.offset + stepOf(field)));
  checkSize('unpacking x, y and z', needed, MAX_UNPACKED_BYTES);
  const columns = decompressLzfStart(
    read(start + 8, Math.min(packed, lzfBytesFor(needed))),
    needed,
  );
  const xyz = new Float64Array(3 * CHUNK_POINTS);
  for (let first = 0; first < count; first += CHUNK_POINTS) {
    const chunk = xyz.subarray(0, 3 * Math.min(CHUNK_POINTS, count - first));
    axes.forEach((field, axis) => {
      const values = columns.subarray(count * field.offset + first * stepOf(field));
      readAxis(values, stepOf(field), field.datatype, true, chunk, axis);
    });
    yield chunk;
  }
}

function readAxis(
  bytes: Uint8Array,
  step: number,
  datatype: number,
  little: boolean,
  xyz: Float64Array,
  axis: number,
): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let to = axis, at = 0; to < xyz.length; to += 3, at += step) {
    xyz[to] = readValue(view, at, datatype, little);
  }
}
