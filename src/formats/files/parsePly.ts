import { checkPointCount, readValue } from '../clouds/cloudReader.js';
import { InputError } from '../inputError.js';
import {
  DATATYPE,
  DATATYPE_SIZE,
  packFields,
  rowCloud,
  type PointCloud,
} from '../clouds/pointCloud.js';
import { readAsciiPoints } from './asciiPoints.js';
import { takeBinaryPoints } from './binaryPoints.js';
import { headerError, readCloudHeader, wholeNumber, type HeaderLine } from './cloudHeader.js';

interface Property {
  name: string;
  datatype: number;
  /** For a list, the type of the length that precedes its items. */
  lengthType?: number;
}

interface Element {
  name: string;
  count: number;
  properties: Property[];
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
export function parsePly(bytes: Uint8Array, file: string): PointCloud {
  const header = readCloudHeader(bytes, file, 'end_header');
  const format = header.lines.find(({ words }) => words[0] === 'format')?.words[1] ?? '';
  if (!FORMATS.includes(format)) {
    throw new InputError(`the header needs a format line: ${FORMATS.join(', ')}`);
  }
  const elements = declaredElements(header.lines);
  const position = elements.findIndex(({ name }) => name === 'vertex');
  if (position < 0 || elements[position].properties.length === 0) {
    throw new InputError('the header declares no vertex element with properties');
  }
  const { count, properties } = elements[position];
  if (properties.some(({ lengthType }) => lengthType)) {
    throw new InputError('its vertices have a list property; save it with plain properties only');
  }
  checkPointCount(count);

  const { fields, pointStep } = packFields(properties);
  const before = elements.slice(0, position);
  if (format === 'ascii') {
    const skippedRows = before.reduce((sum, element) => sum + element.count, 0);
    return readAsciiPoints(header, fields, count, skippedRows);
  }
  const little = format === 'binary_little_endian';
  const body = before.reduce((rest, element) => skipElement(rest, element, little), header.body);
  const data = takeBinaryPoints(body, count, pointStep);
  return { ...rowCloud(fields, pointStep, data), is_bigendian: !little };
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

function declaredProperty(line: HeaderLine): Property {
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
