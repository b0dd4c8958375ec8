import { byRecordTime } from '../bagFile.js';

/** Spans that overlap in time are merged within this much memory. */
const MAX_WAITING_BYTES = 128 * 2 ** 20;

/** The messages of a file's spans by record time, with no more spans in memory than overlap. */
export async function* inRecordOrder<
  Span extends { earliestNs: bigint },
  Message extends { recordedNs: bigint; data?: Uint8Array },
>(spans: Span[], read: (span: Span) => Message[] | Promise<Message[]>): AsyncGenerator<Message> {
  const queue = spans.toSorted((a, b) => Number(a.earliestNs - b.earliestNs));
  let waiting: Message[] = [];
  for (const [k, span] of queue.entries()) {
    waiting = [...waiting, ...(await read(span))].sort(byRecordTime);
    // A message is due once no unread span can hold an earlier one.
    const horizonNs = queue.at(k + 1)?.earliestNs;
    const lastDue = waiting.findLastIndex(
      ({ recordedNs }) => recordedNs <= (horizonNs ?? recordedNs),
    );
    yield* waiting.splice(0, Math.max(lastDue + 1, waiting.length - countThatFit(waiting)));
  }
}

/** How many of the latest messages may wait. A message keeps its whole chunk alive. */
function countThatFit(messages: { data?: Uint8Array }[]): number {
  const buffers = new Set<ArrayBufferLike>();
  let bytes = 0;
  for (let k = messages.length - 1; k >= 0; k--) {
    const buffer = messages[k].data?.buffer;
    if (!buffer || buffers.has(buffer)) continue;
    buffers.add(buffer);
    if ((bytes += buffer.byteLength) > MAX_WAITING_BYTES) return messages.length - 1 - k;
  }
  return messages.length;
}
