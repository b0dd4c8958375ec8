import { checkPointCount } from '../clouds/cloudReader.js';
import { InputError } from '../inputError.js';
import { checkSize } from '../limits.js';
import {
  DATATYPE,
  DATATYPE_SIZE,
  packFields,
  rowCloud,
  type PointCloud,
  type PointField,
} from '../clouds/pointCloud.js';
import { readAsciiPoints } from './asciiPoints.js';
import { takeBinaryPoints } from './binaryPoints.js';
import {
  headerError,
  readCloudHeader,
  wholeNumber,
  type CloudLayout,
  type HeaderLine,
} from './cloudHeader.js';
import { decompressLzf } from './lzf.js';

type Entries = Map<string, HeaderLine>;

const ENCODINGS = new Map<string, CloudLayout['encoding']>([
  ['ascii', 'text'],
  ['binary', 'little'],
  ['binary_compressed', 'lzf'],
]);

/** By TYPE and SIZE. */
const PCD_TYPES = new Map<string, number>([
  ['I1', DATATYPE.int8],
  ['U1', DATATYPE.uint8],
  ['I2', DATATYPE.int16],
  ['U2', DATATYPE.uint16],
  ['I4', DATATYPE.int32],
  ['U4', DATATYPE.uint32],
  ['I8', DATATYPE.int64],
  ['U8', DATATYPE.uint64],
  ['F4', DATATYPE.float32],
  ['F8', DATATYPE.float64],
]);

/** The Point Cloud Library's format: ascii, binary or binary_compressed. VIEWPOINT is ignored. */
export function parsePcd(bytes: Uint8Array, file: string): PointCloud {
  const header = readCloudHeader(bytes, file, 'DATA');
  const entries = entriesOf(header.lines);
  const { fields, pointStep } = declaredFields(entries);
  const count = declaredCount(entries);
  checkPointCount(count);

  switch (header.last.words[1]?.toLowerCase()) {
    case 'ascii':
      return readAsciiPoints(header, fields, count);
    case 'binary':
      return rowCloud(fields, pointStep, takeBinaryPoints(header.body, count, pointStep));
    case 'binary_compressed':
      return rowCloud(fields, pointStep, readCompressed(header.body, fields, count, pointStep));
    default:
      throw headerError(header.last, 'DATA ascii, binary or binary_compressed');
  }
}

/** From the start of the file alone. */
export function pcdLayout(head: Uint8Array, file: string): CloudLayout {
  const { lines, last, body } = readCloudHeader(head, file, 'DATA');
  const entries = entriesOf(lines);
  const encoding = ENCODINGS.get(last.words[1]?.toLowerCase());
  if (!encoding) throw headerError(last, 'DATA ascii, binary or binary_compressed');
  const place = { start: head.length - body.length, headerLines: last.line, skippedRows: 0 };
  return { ...declaredFields(entries), count: declaredCount(entries), encoding, ...place };
}

/** From the header alone. */
export function pcdPointCount(head: Uint8Array, file: string): number {
  return declaredCount(entriesOf(readCloudHeader(head, file, 'DATA').lines));
}

function entriesOf(lines: HeaderLine[]): Entries {
  return new Map(lines.map((line) => [line.words[0].toUpperCase(), line]));
}

function declaredFields(entries: Entries) {
  const names = (entries.get('FIELDS') ?? entries.get('COLUMNS'))?.words.slice(1);
  if (!names?.length) throw new InputError('the header names no FIELDS');
  const [sizes, types, counts] = ['SIZE', 'TYPE', 'COUNT'].map((key) => {
    const line = entries.get(key);
    if (!line || line.words.length === names.length + 1) return line;
    throw headerError(line, `${names.length} entries, one for each field`);
  });
  return packFields(
    names.map((name, k) => {
      const type = `${types?.words[k + 1].toUpperCase() ?? 'F'}${sizes?.words[k + 1] ?? 4}`;
      const datatype = PCD_TYPES.get(type);
      if (!datatype)
        throw headerError((types ?? sizes)!, `a known TYPE and SIZE in place of ${type}`);
      return { name, datatype, count: (counts && wholeNumber(counts, k + 1)) || 1 };
    }),
  );
}

function declaredCount(entries: Entries): number {
  const [points, width, height] = ['POINTS', 'WIDTH', 'HEIGHT'].map((key) => {
    const line = entries.get(key);
    return line && wholeNumber(line, 1);
  });
  if (points !== undefined) return points;
  if (width !== undefined) return width * (height ?? 1);
  throw new InputError('the header has neither POINTS nor WIDTH');
}

/** Two sizes, then one LZF block that holds all of the first field, all of the second, and so on. */
function readCompressed(body: Uint8Array, fields: PointField[], count: number, pointStep: number) {
  if (count === 0) return new Uint8Array(0);
  checkSize('the decompressed cloud', count * pointStep);
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  if (body.length < 8 || body.length < 8 + view.getUint32(0, true)) {
    throw new InputError('the file ends within its compressed points');
  }
  const columns = decompressLzf(body.subarray(8, 8 + view.getUint32(0, true)), count * pointStep);
  const data = new Uint8Array(columns.length);
  let from = 0;
  for (const field of fields) {
    const size = DATATYPE_SIZE[field.datatype] * field.count;
    for (let to = field.offset; to < data.length; to += pointStep) {
      for (let k = 0; k < size; k++) data[to + k] = columns[from++];
    }
  }
  return data;
}
