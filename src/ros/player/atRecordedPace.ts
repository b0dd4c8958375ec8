import { setTimeout as sleep } from 'node:timers/promises';
import type { RecordedEntry } from '../../formats/recording.js';

/** Timers are late by a millisecond or so. Unless that is made up, a fast IMU slows the replay. */
const CATCH_UP_MS = 50;

/** The entries of a recording, each at its time. `rate` 2 is twice as fast as recorded. */
export async function* atRecordedPace(
  entries: AsyncIterable<RecordedEntry>,
  rate: number,
  signal: AbortSignal,
): AsyncGenerator<RecordedEntry> {
  let previousNs: bigint | undefined;
  let dueMs = -Infinity;
  for await (const entry of entries) {
    // Static transforms hold at all times, and some converters record them at zero.
    if ('kind' in entry && entry.kind === 'tf_static') {
      yield entry;
      continue;
    }
    const intervalMs = Number(entry.recordedNs - (previousNs ?? entry.recordedNs)) / 1e6 / rate;
    previousNs = entry.recordedNs;
    dueMs += Math.max(0, intervalMs);
    const nowMs = performance.now();
    // After a slow read it carries on from now: a burst to catch up would overrun the subscriber.
    if (nowMs - dueMs > CATCH_UP_MS) dueMs = nowMs;
    // Each cloud enters the event loop, through which alone a signal arrives.
    const mustWait = dueMs > nowMs || !('kind' in entry);
    if (mustWait) await sleep(Math.max(0, dueMs - nowMs), undefined, { signal });
    yield entry;
  }
}
