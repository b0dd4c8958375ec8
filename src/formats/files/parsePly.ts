import { checkPointCount, readValue } from '../clouds/cloudReader.js';
import { listSome } from '../fileNames.js';
import { InputError } from '../inputError.js';
import { DATATYPE, DATATYPE_SIZE, rowCloud, type PointCloud } from '../clouds/pointCloud.js';
import { firstAsciiRow, readAsciiPoints } from './asciiPoints.js';
import { takeBinaryPoints } from './binaryPoints.js';
import { headerError, readCloudHeader, wholeNumber } from './cloudHeader.js';
import type { CloudHeader, CloudLayout, HeaderLine } from './cloudHeader.js';
import {
  asciiVertexLayout,
  binaryVertexLayout,
  expectedVertices,
  type PlyProperty,
} from './plyVertices.js';

interface Element {
  name: string;
  count: number;
  properties: PlyProperty[];
}

const FORMATS = ['ascii', 'binary_little_endian', 'binary_big_endian'];

const PLY_TYPES = new Map<string, number>([
  ...Object.entries(DATATYPE),
  ['char', DATATYPE.int8],
  ['uchar', DATATYPE.uint8],
  ['short', DATATYPE.int16],
  ['ushort', DATATYPE.uint16],
  ['int', DATATYPE.int32],
  ['uint', DATATYPE.uint32],
  ['float', DATATYPE.float32],
  ['double', DATATYPE.float64],
]);

/** The vertices of a PLY file, ascii or binary of either byte order. */
export function parsePly(
  bytes: Uint8Array,
  file: string,
  warn?: (cause: string) => void,
): PointCloud {
  const header = readCloudHeader(bytes, file, 'end_header');
  checkPointCount(declaredVertices(header.lines).count);
  const layout = layoutOf(header, bytes.length);
  const { count, fields, pointStep, spoilt, encoding } = layout;
  if (encoding === 'text') return readAsciiPoints(header, fields, count, layout.skippedRows);
  const body = bytes.subarray(layout.start);
  const data = takeBinaryPoints(body, expectedVertices(layout, count, body.length), pointStep);
  if (spoilt?.length) {
    warn?.(
      `PCL writes padded points wrongly as binary PLY, so ${listSome(spoilt)} and the last points are lost; use the PCD files, or ascii PLY`,
    );
  }
  return { ...rowCloud(fields, pointStep, data), is_bigendian: encoding === 'big' };
}

/** From the start of the file alone, which must reach the first vertex. */
export function plyLayout(head: Uint8Array, file: string): CloudLayout {
  return layoutOf(readCloudHeader(head, file, 'end_header'), head.length);
}

/** `length` is that of the bytes from which `header` was read. */
function layoutOf(header: CloudHeader, length: number): CloudLayout {
  const format = header.lines.find(({ words }) => words[0] === 'format')?.words[1] ?? '';
  if (!FORMATS.includes(format)) {
    throw new InputError(`the header needs a format line: ${FORMATS.join(', ')}`);
  }
  const { count, properties, before } = declaredVertices(header.lines);
  const common = { count, start: 0, headerLines: header.last.line, skippedRows: 0 };
  if (format === 'ascii') {
    const skippedRows = before.reduce((sum, element) => sum + element.count, 0);
    const firstRow = () => (count > 0 ? firstAsciiRow(header, skippedRows) : []);
    return { ...common, ...asciiVertexLayout(properties, firstRow), encoding: 'text', skippedRows };
  }
  const little = format === 'binary_little_endian';
  const byPcl = header.lines.some(({ words }) => words.join(' ') === 'comment PCL generated');
  const body = before.reduce((rest, element) => skipElement(rest, element, little), header.body);
  const layout = binaryVertexLayout(properties, body, { count, little, byPcl });
  return { ...common, ...layout, encoding: little ? 'little' : 'big', start: length - body.length };
}

/** From the header alone. */
export function plyPointCount(head: Uint8Array, file: string): number {
  return declaredVertices(readCloudHeader(head, file, 'end_header').lines).count;
}

/** The vertex element, and those that lie before it in the file. */
function declaredVertices(lines: HeaderLine[]) {
  const elements = declaredElements(lines);
  const position = elements.findIndex(({ name }) => name === 'vertex');
  if (position < 0 || elements[position].properties.length === 0) {
    throw new InputError('the header declares no vertex element with properties');
  }
  return { ...elements[position], before: elements.slice(0, position) };
}

function declaredElements(lines: HeaderLine[]): Element[] {
  const elements: Element[] = [];
  for (const line of lines) {
    const [keyword, name] = line.words;
    if (keyword === 'element') elements.push({ name, count: wholeNumber(line, 2), properties: [] });
    if (keyword === 'property') elements.at(-1)?.properties.push(declaredProperty(line));
  }
  return elements;
}

function declaredProperty(line: HeaderLine): PlyProperty {
  const isList = line.words[1] === 'list';
  const [type, name] = line.words.slice(isList ? 3 : 1);
  const datatype = PLY_TYPES.get(type);
  const lengthType = isList ? PLY_TYPES.get(line.words[2]) : undefined;
  if (!datatype || !name || (isList && !lengthType)) {
    throw headerError(line, 'a known type and a name');
  }
  // CloudCompare prefixes every field but the coordinates.
  return { name: name.replace(/^scalar_/, ''), datatype, lengthType };
}

function skipElement(body: Uint8Array, { count, properties }: Element, little: boolean) {
  if (properties.length === 0) return body;
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  let at = 0;
  for (let k = 0; k < count; k++) {
    for (const { datatype, lengthType } of properties) {
      const lengthSize = DATATYPE_SIZE[lengthType ?? 0];
      if (!(at + lengthSize < body.length)) return body.subarray(body.length);
      const items = lengthType ? readValue(view, at, lengthType, little) >>> 0 : 1;
      at += lengthSize + items * DATATYPE_SIZE[datatype];
    }
  }
  return body.subarray(at);
}
