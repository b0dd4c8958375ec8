import type { PointField } from '../clouds/pointCloud.js';
import type { CloudLayout } from '../files/cloudHeader.js';
import { InputError } from '../inputError.js';
import { encodingOf } from '../text/textFile.js';
import { numberRows } from '../text/textRows.js';

export const CHUNK_BYTES = 2 ** 20;

/** Gives fewer bytes at the end of the file. */
export type ReadBytes = (start: number, length: number) => Buffer;

export function cutOff(whole: number, count: number): InputError {
  return new InputError(`the file ends after ${whole} of the ${count} points that it declares`);
}

/** The x, y, z triples of a cloud that is written as text. */
export function* textChunks(
  read: ReadBytes,
  { fields, count, headerLines, skippedRows }: CloudLayout,
  axes: PointField[],
  file: string,
): Generator<Float64Array, void> {
  const columnsOf = (some: PointField[]) => some.reduce((sum, field) => sum + field.count, 0);
  const columns = columnsOf(fields);
  const [x, y, z] = axes.map((axis) => columnsOf(fields.slice(0, fields.indexOf(axis))));
  let [line, points, toSkip] = [0, 0, skippedRows];
  for (const { rows, isLast } of rowsOf(read)) {
    const xyz = new Float64Array(3 * rows.length);
    let to = 0;
    for (const row of rows) {
      if (++line <= headerLines || points === count) continue;
      const text = row.trim();
      if (text === '' || toSkip-- > 0) continue;
      // The careful reader is several times slower, and so takes only the rows that need it.
      let values: (string | number)[] | undefined = text.split(' ');
      if (values.length !== columns || Number.isNaN(+values[x] + +values[y] + +values[z])) {
        if (isLast && points + 1 < count) throw cutOff(points, count);
        const options = { columns, allowNonFinite: true, firstLine: line };
        values = [...numberRows(text, file, options)].at(0)?.values;
      }
      if (!values) continue;
      xyz[to++] = +values[x];
      xyz[to++] = +values[y];
      xyz[to++] = +values[z];
      points++;
    }
    yield xyz.subarray(0, to);
    if (points === count) return;
  }
  throw cutOff(points, count);
}

/** Whole lines, a piece of the file at a time. The last piece is what follows the last line end. */
function* rowsOf(read: ReadBytes): Generator<{ rows: string[]; isLast: boolean }, void> {
  const decoder = new TextDecoder(encodingOf(read(0, 2)));
  let rest = '';
  for (let start = 0; ; start += CHUNK_BYTES) {
    const bytes = read(start, CHUNK_BYTES);
    if (bytes.length === 0) break;
    const text = rest + decoder.decode(bytes, { stream: true });
    // A carriage return at the very end may be the first half of a line's end.
    const rows = text.includes('\r') ? text.split(/\r\n|\r(?!$)|\n/) : text.split('\n');
    rest = rows.pop()!;
    if (rest.length > CHUNK_BYTES) throw new InputError('its points are not rows of text');
    yield { rows, isLast: false };
  }
  yield { rows: [rest], isLast: true };
}
