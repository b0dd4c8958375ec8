import { closeSync, fstatSync, openSync, read } from 'node:fs';
import { promisify } from 'node:util';
import { checkSize } from '../limits.js';

const readAsync = promisify(read);

/** A larger file's header is checked before the rest is read. Few sensors' scans are this large. */
const UNCHECKED_BYTES = 16 * 2 ** 20;

/**
 * The bytes of each file, or the error that it gave. Two buffers take turns: the thread pool fills
 * one with the next file while the caller works on the other.
 */
export async function* readAhead(
  paths: string[],
  binColumns?: number,
): AsyncGenerator<Uint8Array | Error> {
  const buffers = [new Uint8Array(0), new Uint8Array(0)];

  async function load(index: number): Promise<Uint8Array> {
    // Opened synchronously, so that the read is under way before the caller blocks the event loop.
    const descriptor = openSync(paths[index], 'r');
    try {
      const { size } = fstatSync(descriptor);
      checkSize('the file', size);
      if (size > UNCHECKED_BYTES) {
        const { checkScanFile } = await import('./checkScanFile.js');
        checkScanFile(paths[index], descriptor, size, binColumns);
      }
      if (buffers[index % 2].length < size) buffers[index % 2] = new Uint8Array(size + (size >> 3));
      const buffer = buffers[index % 2];
      let filled = 0;
      while (filled < size) {
        const { bytesRead } = await readAsync(descriptor, buffer, filled, size - filled, filled);
        if (bytesRead === 0) break;
        filled += bytesRead;
      }
      return buffer.subarray(0, filled);
    } finally {
      closeSync(descriptor);
    }
  }

  const start = (index: number) => load(index).catch((error: Error) => error);
  let next = start(0);
  for (let index = 0; index < paths.length; index++) {
    const current = await next;
    if (index + 1 < paths.length) next = start(index + 1);
    yield current;
  }
}
