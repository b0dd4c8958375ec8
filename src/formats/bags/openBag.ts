import { statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { describeFault, InputError } from '../inputError.js';
import type { BagTopic, RecordedCloud, Recording } from '../recording.js';
import { formatSeconds } from '../text/textRows.js';
import type { BagFile, BagMessage } from './bagFile.js';
import { parseCloudMessage } from './cloudMessage.js';
import { chooseCloudTopic, holdsClouds, mergeTopics } from './cloudTopic.js';
import { openBagFile } from './openBagFile.js';

/** A bag's folder, or one file of it. */
export async function openBag(path: string, askedTopic?: string): Promise<Recording> {
  const warnings: string[] = [];
  const listing = statSync(path).isDirectory()
    ? (await import('./bagFolder.js')).listBagFolder(path, warnings)
    : { paths: [path] };
  const listingWarnings = warnings.length;
  const files = new BagFiles(listing.paths, warnings);
  try {
    const { format, notes } = await files.first();
    // Asking compressed files for their topics would unpack each of them twice.
    const isPacked = listing.paths.length > 1 && /\.zstd?$/i.test(listing.paths[0]);
    const topics = mergeTopics((isPacked && listing.topics) || (await files.topics()));
    const damage = warnings.slice(listingWarnings).at(0);
    if (damage && !topics.some(holdsClouds)) {
      throw new InputError(`${damage}; no cloud is left; copy or record it again`);
    }
    const { name: topic, count: scanCount } = chooseCloudTopic(path, topics, askedTopic);
    const clouds = () => readClouds(files, topic);
    const close = () => Promise.resolve(files.close());
    return { format, topic, topics, scanCount, ...notes, warnings, clouds, close };
  } catch (error) {
    files.close();
    throw error;
  }
}

async function* readClouds(files: BagFiles, topic: string): AsyncGenerator<RecordedCloud> {
  for await (const { path, file } of files.each()) {
    for await (const message of file.messages(topic)) {
      yield await toRecordedCloud(message, path);
      // Bags are read synchronously; this lets Ctrl-C and timers through.
      await setImmediate();
    }
  }
}

async function toRecordedCloud(message: BagMessage, path: string): Promise<RecordedCloud> {
  const { data, encoding, recordedNs } = message;
  try {
    return { cloud: await parseCloudMessage(data, encoding), recordedNs };
  } catch (error) {
    return {
      fault: describeFault(`${path}, at ${formatSeconds(recordedNs)} s`, error),
      recordedNs,
    };
  }
}

/** Keeps one file open at a time, so that a bag of any length takes the same memory and disk. */
class BagFiles {
  private current?: { path: string; file: BagFile };
  private readonly failures = new Map<string, Error>();

  constructor(
    private readonly paths: string[],
    private readonly warnings: string[],
  ) {}

  /** A file that cannot be opened, such as the last one after a power loss, is a warning. */
  async *each(): AsyncGenerator<{ path: string; file: BagFile }> {
    for (const path of this.paths) {
      if (this.failures.has(path)) continue;
      try {
        if (this.current?.path !== path) {
          this.close();
          this.current = { path, file: await openBagFile(path, this.warnings) };
        }
      } catch (error) {
        this.failures.set(path, error as Error);
        this.warnings.push(`${describeFault(path, error)} (this file is left out)`);
      }
      if (this.current) yield this.current;
    }
  }

  async first(): Promise<BagFile> {
    for await (const { file } of this.each()) return file;
    throw this.failures.get(this.paths[0])!;
  }

  async topics(): Promise<BagTopic[]> {
    const topics: BagTopic[] = [];
    for await (const { file } of this.each()) topics.push(...file.topics);
    return topics;
  }

  close(): void {
    this.current?.file.close();
    this.current = undefined;
  }
}
