import { byRecordTime, type BagFile, type BagMessage, type Warn } from '../bagFile.js';
import { withoutZeroTail, type ByteSource, type FileSource } from './byteSource.js';
import {
  chunkRecords,
  openChunk,
  type BagRecord,
  type RecordFormat,
  type Span,
} from './records.js';
import { surveyRecords, warnOfChunk } from './surveyRecords.js';

/** Chunks that overlap in time are merged within this much memory. */
const MAX_WAITING_BYTES = 128 * 2 ** 20;

/** An MCAP file or a ROS 1 bag. Only the chunks that hold the topic asked for are read. */
export async function openRecordFile(
  format: RecordFormat,
  opened: FileSource,
  warn: Warn,
): Promise<BagFile> {
  const file = withoutZeroTail(opened);
  const stored = await format.readIndex(file).catch(() => undefined);
  const { channels, spans, notes } = stored ?? (await surveyRecords(format, file, warn));

  async function readSpan(span: Span, encodings: Map<number, string>): Promise<BagMessage[]> {
    const found: BagMessage[] = [];
    const take = (record: BagRecord, source: ByteSource) => {
      if (record.kind !== 'message' || !encodings.has(record.channel)) return;
      const data = source.read(record.dataStart, record.end - record.dataStart);
      found.push({ encoding: encodings.get(record.channel)!, recordedNs: record.recordedNs, data });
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

  async function* messages(topic: string): AsyncGenerator<BagMessage> {
    const wanted = channels.filter(({ name }) => name === topic);
    const encodings = new Map(wanted.map(({ id, encoding }) => [id, encoding]));
    const queue = spans
      .filter((span) => span.channels.length === 0 || span.channels.some((id) => encodings.has(id)))
      .sort((a, b) => Number(a.earliestNs - b.earliestNs));

    let waiting: BagMessage[] = [];
    for (const [k, span] of queue.entries()) {
      waiting = [...waiting, ...(await readSpan(span, encodings))].sort(byRecordTime);
      // A message is due once no unread span can hold an earlier one.
      const isDue = ({ recordedNs }: BagMessage) =>
        k + 1 === queue.length || recordedNs <= queue[k + 1].earliestNs;
      while (waiting.length > 0 && (isDue(waiting[0]) || heldBytes(waiting) > MAX_WAITING_BYTES)) {
        yield waiting.shift()!;
      }
    }
  }

  return { format: format.name, topics: channels, notes, messages, close: () => opened.close() };
}

/** A message keeps its whole chunk alive. */
function heldBytes(messages: BagMessage[]): number {
  const buffers = new Set(messages.map(({ data }) => data.buffer));
  return [...buffers].reduce((sum, buffer) => sum + buffer.byteLength, 0);
}
