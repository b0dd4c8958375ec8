import { readSync } from 'node:fs';
import { extname } from 'node:path';
import { checkPointCount } from '../clouds/cloudReader.js';
import { columnsThatFit, detectBinColumns, isSerializedMessage } from '../files/parseBin.js';
import { pcdPointCount } from '../files/parsePcd.js';
import { plyPointCount } from '../files/parsePly.js';
import { MAX_HEADER_BYTES } from '../limits.js';

/** Refuses an open scan file of `size` bytes, by its start alone, if it has too many points. */
export function checkScanFile(path: string, descriptor: number, size: number, binColumns?: number) {
  // More than the longest header, so that one which never ends is refused as such.
  const buffer = new Uint8Array(2 * MAX_HEADER_BYTES);
  const head = buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, 0));
  const extension = extname(path).toLowerCase();
  if (extension === '.pcd') return checkPointCount(pcdPointCount(head, path));
  if (extension === '.ply') return checkPointCount(plyPointCount(head, path));
  if (isSerializedMessage(head)) return;
  const columns = binColumns ?? detectBinColumns(head) ?? columnsThatFit(size);
  checkPointCount(Math.floor(size / (4 * columns)));
}
