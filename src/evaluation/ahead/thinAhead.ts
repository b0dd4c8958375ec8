import type { PointCloud } from '../../formats/clouds/pointCloud.js';
import type { RecordedEntry } from '../../formats/recording.js';
import type { OdometryParameters } from '../../odometry/parameters.js';
import { ThinningThread } from './thinningThread.js';
import type { ThinningReply } from './thinningWorker.js';

/** An entry of a recording; if it is a cloud, perhaps with the scan that it decodes and thins to. */
export type PreparedEntry = RecordedEntry & { prepared?: ThinningReply };

/** A smaller cloud is thinned in about the time that handing it over takes. */
const LEAST_POINTS = 20_000;
/** Two copies of a larger one would take too much memory. */
const MOST_BYTES = 16 * 2 ** 20;
/** The main thread thins this many clouds itself, while the worker starts. */
const CLOUDS_WHILE_STARTING = 3;
/** A cloud waits for the next one behind at most this many other messages. */
const MOST_HELD = 1000;

/**
 * The same entries in the same order, read one cloud ahead, so that a second thread decodes and
 * thins each large cloud while the caller registers the one before. Thinning depends on no earlier
 * scan, so the poses do not change.
 */
export async function* thinAhead(
  entries: AsyncIterable<RecordedEntry>,
  parameters: OdometryParameters,
): AsyncGenerator<PreparedEntry> {
  let thread: ThinningThread | undefined;
  let largeClouds = 0;
  const held: (PreparedEntry | Promise<PreparedEntry>)[] = [];
  try {
    for await (const entry of entries) {
      const isMessage = 'kind' in entry;
      const cloud = !isMessage && entry.cloud && isLarge(entry.cloud) && entry.cloud;
      if (cloud) thread ??= new ThinningThread(parameters);
      if (cloud && ++largeClouds > CLOUDS_WHILE_STARTING) {
        const { cloud: copy, reply } = thread!.start(cloud);
        yield* held.splice(0);
        held.push(
          reply.then((prepared) => ({ cloud: copy, recordedNs: entry.recordedNs, prepared })),
        );
      } else if (isMessage && held.length > 0 && held.length < MOST_HELD) {
        held.push(withOwnArrays(entry));
      } else {
        yield* [...held.splice(0), entry];
      }
    }
    yield* held.splice(0);
  } catch (error) {
    // What was read before a failure is not lost.
    yield* held.splice(0);
    throw error;
  } finally {
    thread?.close();
  }
}

function isLarge({ width, height, data }: PointCloud): boolean {
  return width * height >= LEAST_POINTS && data.length <= MOST_BYTES;
}

/** A message's covariances may be views of bytes that the reader is about to use again. */
function withOwnArrays<Value extends object>(value: Value): Value {
  const members = value as Record<string, unknown>;
  for (const name in members) {
    const member = members[name];
    if (member instanceof Float64Array) members[name] = member.slice();
    else if (member && typeof member === 'object') withOwnArrays(member);
  }
  return value;
}
