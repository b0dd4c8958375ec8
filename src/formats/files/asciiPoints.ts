import { InputError } from '../inputError.js';
import { checkSize } from '../limits.js';
import {
  DATATYPE,
  packFields,
  rowCloud,
  type PointCloud,
  type PointField,
} from '../clouds/pointCloud.js';
import { decodeText, textLines } from '../text/textFile.js';
import { numberRows } from '../text/textRows.js';
import type { CloudHeader } from './cloudHeader.js';

/** The `count` rows of text that follow the header, after `skippedRows` of something else. */
export function readAsciiPoints(
  { last, body }: CloudHeader,
  declared: PointField[],
  count: number,
  skippedRows = 0,
): PointCloud {
  // A float32 stays one, so that text gives the same points as binary; all else fits a float64.
  const { fields, pointStep } = packFields(
    declared.map((field) =>
      field.datatype === DATATYPE.float32 ? field : { ...field, datatype: DATATYPE.float64 },
    ),
  );
  if (count === 0) return rowCloud(fields, pointStep, new Uint8Array(0));
  const columns = fields.reduce((sum, field) => sum + field.count, 0);
  const cutOff = () => new InputError(`the file ends before the ${count} points that it declares`);
  if (count * columns > body.length) throw cutOff();
  checkSize('the cloud', count * pointStep);

  const text = blankRows(decodeText(body), skippedRows);
  const options = { columns, allowNonFinite: true, firstLine: last.line + 1 };
  const view = new DataView(new ArrayBuffer(count * pointStep));
  let point = 0;
  for (const { values } of numberRows(text, last.file, options)) {
    storeRow(values, fields, view, point * pointStep);
    if (++point === count) return rowCloud(fields, pointStep, new Uint8Array(view.buffer));
  }
  throw cutOff();
}

/** The numbers of the row after `skippedRows`; none if the file ends before it. */
export function firstAsciiRow({ last, body }: CloudHeader, skippedRows: number): number[] {
  const text = blankRows(decodeText(body), skippedRows);
  const options = { allowNonFinite: true, firstLine: last.line + 1 };
  for (const { values } of numberRows(text, last.file, options)) return values;
  return [];
}

/** Empties the first rows, and keeps the line numbers of the rest. */
function blankRows(text: string, rows: number): string {
  if (rows === 0) return text;
  for (const { line } of textLines(text)) {
    if (--rows > 0) continue;
    const kept = text.split('\n').slice(line);
    return '\n'.repeat(line) + kept.join('\n');
  }
  return '';
}

function storeRow(values: number[], fields: PointField[], view: DataView, start: number): void {
  let column = 0;
  for (const { offset, datatype, count } of fields) {
    for (let k = 0; k < count; k++) {
      const value = values[column++];
      if (datatype === DATATYPE.float32) view.setFloat32(start + offset + 4 * k, value, true);
      else view.setFloat64(start + offset + 8 * k, value, true);
    }
  }
}
