import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { checkSize } from '../../limits.js';

/** Bytes with random access: a file, or a decompressed chunk. */
export interface ByteSource {
  size: number;
  /** Gives fewer bytes where the source ends. */
  read(position: number, length: number): Buffer;
}

export interface FileSource extends ByteSource {
  close(): void;
}

export function openFileSource(path: string): FileSource {
  const descriptor = openSync(path, 'r');
  const { size } = fstatSync(descriptor);
  return {
    size,
    read(position, length) {
      const available = Math.max(0, Math.min(length, size - position));
      checkSize('a record', available);
      // Unpooled, since libraries reach past a view into its buffer.
      const bytes = Buffer.allocUnsafeSlow(available);
      return bytes.subarray(0, available && readSync(descriptor, bytes, 0, available, position));
    },
    close: () => closeSync(descriptor),
  };
}

export function memorySource(bytes: Uint8Array): ByteSource {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return {
    size: bytes.length,
    read: (position, length) => buffer.subarray(position, position + length),
  };
}

const DISK_BLOCK = Buffer.alloc(4096);

/** A power loss can leave a file at its full length, but with zeros where the data never arrived. */
export function withoutZeroTail(source: ByteSource): ByteSource {
  const lastBlock = (end: number) => {
    const start = Math.max(0, end - DISK_BLOCK.length);
    return source.read(start, end - start);
  };
  let size = source.size;
  while (lastBlock(size).equals(DISK_BLOCK)) size -= DISK_BLOCK.length;
  if (size === source.size) return source;
  const rest = lastBlock(size);
  size -= rest.length - 1 - rest.findLastIndex((byte) => byte !== 0);
  return {
    size,
    read: (position, length) => source.read(position, Math.min(length, size - position)),
  };
}
