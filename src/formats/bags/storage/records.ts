import { crc32 } from 'node:zlib';
import { InputError } from '../../inputError.js';
import type { BagNotes, Channel } from '../bagFile.js';
import { memorySource, type ByteSource } from './byteSource.js';
import { decompress } from './decompress.js';
import { decompressZstdBlocks } from './zstd.js';

// MCAP files and ROS 1 bags have one shape: a row of records, some of them chunks of further
// records, then an index. The libraries read the index. They need it whole and stop at the first
// fault, so the records are walked here, which saves all that is intact in a damaged file.

export interface MessageRecord {
  kind: 'message';
  channel: number;
  recordedNs: bigint;
  /** Where the payload starts; it is read only if wanted. */
  dataStart: number;
}

export interface ChunkRecord {
  kind: 'chunk';
  /** Empty for none. */
  compression: string;
  size: number;
  /** Of the decompressed bytes; 0 for none. */
  crc: number;
  dataStart: number;
}

/** `end` is the position after the record, which lies past the source if that is cut off. */
export type BagRecord = { end: number } & (
  MessageRecord | ChunkRecord | { kind: 'channel'; channel: Channel } | { kind: 'other' | 'last' }
);

/** A stretch of the file, known by the channels in it and its earliest record time. */
export interface Span {
  start: number;
  end: number;
  earliestNs: bigint;
  /** Empty if not known. */
  channels: number[];
}

export interface BagIndex {
  channels: Channel[];
  spans: Span[];
  notes?: BagNotes;
}

export interface RecordFormat {
  name: string;
  /** The position after the file's magic. */
  firstRecord: number;
  /** Throws where the bytes are no record. */
  readRecord(source: ByteSource, position: number): BagRecord;
  /** Throws, or gives undefined, where the file has no index to go by. */
  readIndex(source: ByteSource): Promise<BagIndex | undefined>;
}

/** The records of a chunk; of one that is cut off, the bytes that can be had. */
export async function openChunk(
  file: ByteSource,
  { compression, size, crc, dataStart, end }: ChunkRecord & { end: number },
): Promise<ByteSource> {
  const stored = file.read(dataStart, end - dataStart);
  if (end > file.size) {
    if (compression === 'zstd') return memorySource(await decompressZstdBlocks(stored));
    return memorySource(compression ? new Uint8Array(0) : stored);
  }
  const bytes = compression && size > 0 ? await decompress(compression, stored, size) : stored;
  if (crc !== 0 && crc32(bytes) !== crc) throw new InputError('its checksum is wrong');
  return memorySource(bytes);
}

/** The whole records of an opened chunk. */
export function* chunkRecords(format: RecordFormat, chunk: ByteSource): Generator<BagRecord> {
  for (let position = 0; position < chunk.size;) {
    const record = format.readRecord(chunk, position);
    if (record.end > chunk.size) throw new InputError('it ends within a record');
    yield record;
    position = record.end;
  }
}
