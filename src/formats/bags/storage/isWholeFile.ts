import { openFileSource } from './byteSource.js';

const MCAP_MAGIC = Buffer.from('\x89MCAP0\r\n', 'latin1');
const SQLITE_HEADER_BYTES = 100;

/** Whether a db3 has all the pages that its header counts, or an MCAP file its closing magic. */
export function isWholeFile(path: string): boolean {
  const file = openFileSource(path);
  try {
    const start = file.read(0, SQLITE_HEADER_BYTES);
    if (start.length < SQLITE_HEADER_BYTES) return false;
    if (start.subarray(0, MCAP_MAGIC.length).equals(MCAP_MAGIC)) {
      return file.read(file.size - MCAP_MAGIC.length, MCAP_MAGIC.length).equals(MCAP_MAGIC);
    }
    // By https://sqlite.org/fileformat.html, where a page size of 1 stands for 65,536.
    const [pageSize, pages] = [start.readUInt16BE(16), start.readUInt32BE(28)];
    return file.size >= pages * (pageSize === 1 ? 65_536 : pageSize);
  } finally {
    file.close();
  }
}
