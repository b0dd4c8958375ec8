import { checkSize } from '../../limits.js';

const MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
/** What the zstd tool itself decodes without being told to go further. */
const MAX_WINDOW_BYTES = 2 ** 27;

export function isZstd(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, k) => bytes[k] === byte);
}

/** The decompressed size, where the frame states it, and the memory that decoding needs (RFC 8878). */
export function readZstdHeader(frame: Uint8Array): { size?: number; window: number } {
  const [flags, descriptor] = frame.subarray(4);
  const singleSegment = (flags >> 5) & 1;
  const start = 6 - singleSegment + [0, 1, 2, 4][flags & 3];
  const field = frame.subarray(start, start + [singleSegment, 2, 4, 8][flags >> 6]);
  const size = field.reduceRight((sum, byte) => 256 * sum + byte, 0) + (flags >> 6 === 1 ? 256 : 0);
  return {
    size: field.length > 0 ? size : undefined,
    window: singleSegment ? size : 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8),
  };
}

/**
 * Decodes a stream of any length piece by piece, and hands each whole block to `take`, so a stream
 * that is cut off still gives what it has. Slower than decoding in one call.
 */
export async function streamZstd(take: (block: Uint8Array) => void) {
  const { Decompress } = await import('fzstd');
  const decoder = new Decompress(take);
  let started = false;
  return (piece: Uint8Array, isLast = false): void => {
    if (!started) checkSize('the zstd window', readZstdHeader(piece).window, MAX_WINDOW_BYTES);
    started = true;
    decoder.push(piece, isLast);
  };
}

/** For a frame that does not state its size, or is cut off. */
export async function decompressZstdBlocks(frame: Uint8Array): Promise<Uint8Array> {
  const blocks: Uint8Array[] = [];
  let size = 0;
  const push = await streamZstd((block) => {
    checkSize('the decompressed data', (size += block.length));
    blocks.push(block);
  });
  push(frame);
  return Buffer.concat(blocks);
}
