import { expect, it } from 'vitest';
import { formatScanRow } from '../../src/evaluation/run/scanWriter.js';

it.each([
  ['', ''],
  ['a, "b"\nc', '"a, ""b"" c"'],
  ['=SUM(A1).pcd: cut off', `"'=SUM(A1).pcd: cut off"`],
  ['\t@scan', `"' @scan"`],
  ['-1.pcd', `"'-1.pcd"`],
])('keeps the message %j as text in one cell', (message, cell) => {
  const measures = { points: 10, matches: 4, residual: 0.0123, milliseconds: 7.5 };
  const row = formatScanRow({ index: 3, stampNs: 1500n, state: 'lost', message, ...measures });
  expect(row).toBe(`3,0.000001500,lost,10,4,0.01230,7.50,${cell}\n`);
});
