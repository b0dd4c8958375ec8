import { closeSync, openSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../inputError.js';
import { checkSize, MAX_BLOCK_BYTES } from '../../limits.js';
import type { Warn } from '../bagFile.js';
import type { ByteSource } from './byteSource.js';
import { makeScratchFolder } from './scratch.js';
import { readZstdHeader, streamZstd } from './zstd.js';

/** Bags of clouds shrink two to ten times. */
const MAX_EXPANSION = 1000;
const PIECE_BYTES = 2 ** 18;

/**
 * Decompresses rosbag2's file compression to the disk, since both containers need random access.
 * The file has no name but `path`, and is gone once everything that opened it has closed it.
 * `checkStart` sees the first block, and throws if there is no use in going on.
 */
export async function unpackFile(
  source: ByteSource,
  checkStart: (bytes: Uint8Array) => void,
  warn: Warn,
): Promise<{ path: string; close(): void }> {
  const limit = Math.max(MAX_BLOCK_BYTES, MAX_EXPANSION * source.size);
  checkSize('the decompressed file', readZstdHeader(source.read(0, 18)).size ?? 0, limit);

  const scratch = makeScratchFolder();
  const descriptor = openSync(join(scratch.path, 'bag'), 'w+');
  scratch.remove();
  let written = 0;
  const push = await streamZstd((block) => {
    if (written === 0) checkStart(block);
    checkSize('the decompressed file', (written += block.length), limit);
    writeBlock(descriptor, block);
  });
  try {
    for (let position = 0; position < source.size; position += PIECE_BYTES) {
      push(source.read(position, PIECE_BYTES));
      await setImmediate();
    }
    push(new Uint8Array(0), true);
  } catch (error) {
    if (error instanceof InputError || written === 0) {
      closeSync(descriptor);
      throw error instanceof InputError
        ? error
        : new InputError('the zstd data is damaged; copy or record it again');
    }
    warn(`is cut off or damaged; only its first ${written} bytes could be decompressed`);
  }
  return { path: `/dev/fd/${descriptor}`, close: () => closeSync(descriptor) };
}

function writeBlock(descriptor: number, block: Uint8Array): void {
  try {
    writeFileSync(descriptor, block);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      `cannot be decompressed into ${tmpdir()} (${code}); point TMPDIR at a folder with room`,
    );
  }
}
