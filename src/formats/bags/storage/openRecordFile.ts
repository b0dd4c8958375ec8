import type { BagFile, BagMessage, Channel, Warn } from '../bagFile.js';
import { withoutZeroTail, type ByteSource, type FileSource } from './byteSource.js';
import { inRecordOrder } from './recordOrder.js';
import {
  chunkRecords,
  openChunk,
  type BagRecord,
  type RecordFormat,
  type Span,
} from './records.js';
import { surveyRecords, warnOfChunk } from './surveyRecords.js';

/** An MCAP file or a ROS 1 bag. Only the chunks that hold the topics asked for are read. */
export async function openRecordFile(
  format: RecordFormat,
  opened: FileSource,
  warn: Warn,
): Promise<BagFile> {
  const file = withoutZeroTail(opened);
  const stored = await format.readIndex(file).catch(() => undefined);
  const { channels, spans, notes } = stored ?? (await surveyRecords(format, file, warn));

  async function readSpan(span: Span, wanted: Map<number, Channel>): Promise<BagMessage[]> {
    const found: BagMessage[] = [];
    const take = (record: BagRecord, source: ByteSource) => {
      if (record.kind !== 'message' || !wanted.has(record.channel)) return;
      const data = source.read(record.dataStart, record.end - record.dataStart);
      found.push({ channel: wanted.get(record.channel)!, recordedNs: record.recordedNs, data });
    };
    for (let position = span.start, end = Infinity; position < span.end; position = end) {
      try {
        end = Infinity;
        const record = format.readRecord(file, position);
        end = record.end;
        if (record.kind === 'chunk') {
          const chunk = await openChunk(file, record);
          for (const inner of chunkRecords(format, chunk)) take(inner, chunk);
        } else if (stored) {
          throw new Error('the index points at no chunk');
        }
        take(record, file);
        if (stored && end > file.size) throw new Error('it runs past the end of the file');
      } catch (error) {
        // A survey has said where the file is cut off.
        if (stored || end <= file.size) warnOfChunk(warn, position, error);
      }
    }
    return found;
  }

  const messages: BagFile['messages'] = (isWanted) => {
    const wanted = new Map(channels.filter(isWanted).map((channel) => [channel.id, channel]));
    const mayHoldSome = ({ channels: ids }: Span) =>
      ids.length === 0 || ids.some((id) => wanted.has(id));
    return inRecordOrder(spans.filter(mayHoldSome), (span) => readSpan(span, wanted));
  };

  return { format: format.name, topics: channels, notes, messages, close: () => opened.close() };
}
