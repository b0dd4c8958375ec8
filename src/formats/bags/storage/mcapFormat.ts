import { MCAP_MAGIC, McapIndexedReader, McapStreamReader, Opcode } from '@mcap/core';
import type { Channel as McapChannel } from '@mcap/core';
import { InputError } from '../../inputError.js';
import type { Channel } from '../bagFile.js';
import { NOTES_NAME, parseNotes } from '../bagNotes.js';
import type { ByteSource } from './byteSource.js';
import type { BagIndex, BagRecord, RecordFormat } from './records.js';

/** An opcode, then the content's length. */
const FRAME_BYTES = 9;
/** Holds the fixed part of a message, or of a chunk with its compression's name. */
const HEAD_BYTES = 96;

/** MCAP, by https://mcap.dev/spec. It remembers schemas, so each file needs its own. */
export function mcapFormat(): RecordFormat {
  const types = new Map<number, string>();

  function readRecord(source: ByteSource, position: number): BagRecord {
    const head = source.read(position, HEAD_BYTES);
    const opcode: Opcode = head.readUInt8(0);
    const end = position + FRAME_BYTES + Number(head.readBigUInt64LE(1));
    switch (opcode) {
      case Opcode.MESSAGE: {
        // channel (2), sequence (4), log time (8), publish time (8), data
        const [channel, recordedNs] = [head.readUInt16LE(9), head.readBigUInt64LE(15)];
        return { kind: 'message', channel, recordedNs, dataStart: position + 31, end };
      }
      case Opcode.CHUNK: {
        // first and last time (16), size (8), CRC (4), compression (4 + n), records (8 + n)
        const [size, crc] = [Number(head.readBigUInt64LE(25)), head.readUInt32LE(33)];
        const nameEnd = 41 + head.readUInt32LE(37);
        const compression = head.toString('utf8', 41, nameEnd);
        return { kind: 'chunk', compression, size, crc, dataStart: position + nameEnd + 8, end };
      }
      case Opcode.SCHEMA:
      case Opcode.CHANNEL: {
        const reader = new McapStreamReader({ noMagicPrefix: true });
        reader.append(source.read(position, end - position));
        const record = reader.nextRecord();
        if (record?.type === 'Schema') types.set(record.id, record.name);
        if (record?.type !== 'Channel') return { kind: 'other', end };
        return { kind: 'channel', channel: channelOf(record, types.get(record.schemaId)), end };
      }
      case Opcode.DATA_END:
      case Opcode.FOOTER:
        return { kind: 'last', end };
      default:
        // No record has opcode 0, while a power loss often leaves a tail of zeros.
        if (head[0] === 0) throw new InputError('a record is damaged');
        return { kind: 'other', end };
    }
  }

  return { name: 'rosbag2 (mcap)', firstRecord: MCAP_MAGIC.length, readRecord, readIndex };
}

function channelOf({ id, topic, messageEncoding }: McapChannel, type = 'no schema'): Channel {
  return { id, name: topic, type, encoding: messageEncoding };
}

async function readIndex(source: ByteSource): Promise<BagIndex | undefined> {
  const reader = await McapIndexedReader.Initialize({
    readable: {
      size: () => Promise.resolve(BigInt(source.size)),
      read: (position, length) => Promise.resolve(source.read(Number(position), Number(length))),
    },
  });
  const { chunkIndexes, channelsById, schemasById, statistics } = reader;
  // Every part of the summary is optional.
  if (chunkIndexes.length === 0 || channelsById.size === 0 || schemasById.size === 0) return;

  const counts = statistics?.channelMessageCounts;
  const channels = [...channelsById.values()].map((channel) => ({
    ...channelOf(channel, schemasById.get(channel.schemaId)?.name),
    count: counts?.size ? Number(counts.get(channel.id) ?? 0) : undefined,
  }));
  const spans = chunkIndexes.map((chunk) => ({
    start: Number(chunk.chunkStartOffset),
    end: Number(chunk.chunkStartOffset) + 1,
    earliestNs: chunk.messageStartTime,
    channels: [...chunk.messageIndexOffsets.keys()],
  }));
  for await (const { metadata } of reader.readMetadata({ name: NOTES_NAME })) {
    return { channels, spans, notes: parseNotes(metadata) };
  }
  return { channels, spans };
}
