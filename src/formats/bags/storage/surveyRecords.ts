import { setImmediate } from 'node:timers/promises';
import { formatSeconds } from '../../text/textRows.js';
import type { Channel, Warn } from '../bagFile.js';
import type { ByteSource } from './byteSource.js';
import { chunkRecords, openChunk } from './records.js';
import type { BagIndex, BagRecord, RecordFormat, Span } from './records.js';

/** Messages outside chunks are grouped, so that the index stays small. */
const SPAN_BYTES = 4 * 2 ** 20;

/** Builds the index of a file that has none, by reading it once. Warns if the file ends early. */
export async function surveyRecords(
  format: RecordFormat,
  file: ByteSource,
  warn: Warn,
): Promise<BagIndex> {
  const survey = new Survey();
  for (let position = format.firstRecord; ;) {
    const record = recordOrNothing(format, file, position);
    if (record?.kind === 'last') return survey.index();
    if (record?.kind === 'chunk') {
      try {
        const chunk = await openChunk(file, record);
        for (const inner of chunkRecords(format, chunk)) survey.add(inner, position, record.end);
      } catch (error) {
        if (record.end <= file.size) warnOfChunk(warn, position, error);
      }
      await setImmediate();
    }
    if (!record || record.end > file.size) {
      warn(`is cut off or damaged from byte ${position}; ${survey.describeEnd()}`);
      return survey.index();
    }
    survey.add(record, position, record.end);
    position = record.end;
  }
}

export function warnOfChunk(warn: Warn, position: number, error: unknown): void {
  const cause = error instanceof RangeError ? 'a record is damaged' : (error as Error).message;
  warn(`scans in the chunk at byte ${position} are left out: ${cause}`);
}

function recordOrNothing(format: RecordFormat, file: ByteSource, position: number) {
  try {
    return format.readRecord(file, position);
  } catch {
    return undefined;
  }
}

class Survey {
  private readonly channels = new Map<number, Channel>();
  private readonly counts = new Map<number, number>();
  private readonly spans: Span[] = [];
  private lastNs?: bigint;

  /** `start` and `end` bound the record of the file that is, or holds, this one. */
  add(record: BagRecord, start: number, end: number): void {
    if (record.kind === 'channel') this.channels.set(record.channel.id, record.channel);
    if (record.kind !== 'message') return;
    const { channel, recordedNs } = record;
    let span = this.spans.at(-1);
    if (!span || (start >= span.end && end - span.start > SPAN_BYTES)) {
      this.spans.push((span = { start, end, earliestNs: recordedNs, channels: [] }));
    }
    span.end = end;
    if (recordedNs < span.earliestNs) span.earliestNs = recordedNs;
    if (!span.channels.includes(channel)) span.channels.push(channel);
    this.counts.set(channel, (this.counts.get(channel) ?? 0) + 1);
    this.lastNs = recordedNs;
  }

  describeEnd(): string {
    if (this.lastNs === undefined) return 'it holds no whole message';
    return `it is read up to its last whole message, at ${formatSeconds(this.lastNs)} s`;
  }

  index(): BagIndex {
    const channels = [...this.channels.values()].map((channel) => ({
      ...channel,
      count: this.counts.get(channel.id) ?? 0,
    }));
    return { channels, spans: this.spans };
  }
}
