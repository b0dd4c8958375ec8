import { extname } from 'node:path';
import { describeFault } from '../inputError.js';
import type { PointCloud } from '../clouds/pointCloud.js';
import type {
  BagTopic,
  RecordedCloud,
  RecordedEntry,
  RecordedMessage,
  Recording,
} from '../recording.js';
import { ROBOT_TYPES } from '../robotMessages.js';
import { stampFromNs } from '../clouds/stamp.js';
import {
  columnsThatFit,
  detectBinColumns,
  isSerializedMessage,
  parseBin,
} from '../files/parseBin.js';
import { readAhead } from './readAhead.js';
import type { ScanFile } from './scanStamps.js';

export interface ScanSet extends Pick<Recording, 'format' | 'preset' | 'reference' | 'warnings'> {
  scans: ScanFile[];
  frameId: string;
  /** Numbers a point in .bin files. Default: detected. */
  binColumns?: number;
  /** What was recorded beside the scans, in order of time. */
  messages?: RecordedMessage[];
}

/** A recording that holds one scan a file. A file that cannot be read is one fault among them. */
export function scanRecording({
  scans,
  frameId,
  binColumns,
  messages = [],
  ...described
}: ScanSet): Recording {
  const causes = new Set<string>();
  const warnOnce = (path: string, cause: string) => {
    if (!causes.has(cause)) described.warnings.push(`${path}: ${cause}`);
    causes.add(cause);
  };

  async function parse(bytes: Uint8Array, path: string): Promise<PointCloud> {
    const extension = extname(path).toLowerCase();
    if (extension === '.pcd') return (await import('../files/parsePcd.js')).parsePcd(bytes, path);
    if (extension === '.ply') {
      const { parsePly } = await import('../files/parsePly.js');
      return parsePly(bytes, path, (cause) => warnOnce(path, cause));
    }
    if (isSerializedMessage(bytes)) {
      const { parseCloudMessage } = await import('../bags/cloudMessage.js');
      return parseCloudMessage({ bytes, encoding: 'cdr' });
    }
    binColumns ??= detectBinColumns(bytes);
    return parseBin(bytes, binColumns ?? columnsThatFit(bytes.length));
  }

  async function* clouds(): AsyncGenerator<RecordedCloud> {
    let index = 0;
    const paths = scans.map(({ path }) => path);
    for await (const bytes of readAhead(paths, binColumns)) {
      const { path, stampNs: recordedNs } = scans[index++];
      try {
        if (bytes instanceof Error) throw bytes;
        const cloud = await parse(bytes, path);
        const header = { stamp: stampFromNs(recordedNs), frame_id: frameId };
        yield { cloud: cloud.header.frame_id ? cloud : { ...cloud, header }, recordedNs };
      } catch (error) {
        yield { fault: describeFault(path, error), recordedNs };
      }
    }
  }

  async function* entries(topics: readonly string[]): AsyncGenerator<RecordedEntry> {
    const wanted = messages.filter(({ topic }) => topics.includes(topic));
    let next = 0;
    for await (const entry of clouds()) {
      while (next < wanted.length && wanted[next].recordedNs <= entry.recordedNs)
        yield wanted[next++];
      yield entry;
    }
    yield* wanted.slice(next);
  }

  const others = messages.length > 0 && { topics: topicsOf(messages), entries };
  const close = () => Promise.resolve();
  return { ...described, ...others, scanCount: scans.length, clouds, close };
}

function topicsOf(messages: RecordedMessage[]): BagTopic[] {
  const topics = new Map<string, Required<BagTopic>>();
  for (const { topic: name, kind } of messages) {
    topics.set(name, { name, type: ROBOT_TYPES[kind], count: (topics.get(name)?.count ?? 0) + 1 });
  }
  return [...topics.keys()].sort().map((name) => topics.get(name)!);
}

/** A reference is an extra: a fault in it is worth a warning, but does not stop the run. */
export function optionalReference(
  read: () => Recording['reference'],
  warnings: string[],
): Recording['reference'] {
  try {
    return read();
  } catch (error) {
    warnings.push(`the reference poses are not used: ${describeFault('', error)}`);
    return undefined;
  }
}
