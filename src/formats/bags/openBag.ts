import { statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { parseLivoxMessage } from '../clouds/livoxMessage.js';
import { describeFault, InputError } from '../inputError.js';
import type { BagTopic, RecordedCloud, RecordedEntry, Recording } from '../recording.js';
import { robotMessageKind } from '../robotMessages.js';
import { formatSeconds } from '../text/textRows.js';
import type { BagFile, BagMessage } from './bagFile.js';
import { parseCloudMessage } from './cloudMessage.js';
import { chooseCloudTopic, holdsClouds, isLivox, mergeTopics } from './cloudTopic.js';
import { unpackMessage } from './deserialize.js';
import { openBagFile } from './openBagFile.js';
import { parseRobotMessage } from './robotMessage.js';

/** Bags are read synchronously. A pause after each cloud, or this many messages, lets Ctrl-C through. */
const MESSAGES_PER_PAUSE = 1000;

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
    for (const { name } of topics.filter(holdsClouds)) {
      if (askedTopic || name === topic) continue;
      warnings.push(`${path}: ${topic} is read; for the Livox's own clouds add --topic ${name}`);
    }
    const entries = (others: readonly string[]) => readEntries(files, topic, others, warnings);
    const clouds = () => entries([]) as AsyncIterable<RecordedCloud>;
    const close = () => Promise.resolve(files.close());
    return { format, topic, topics, scanCount, ...notes, warnings, clouds, entries, close };
  } catch (error) {
    files.close();
    throw error;
  }
}

async function* readEntries(
  files: BagFiles,
  cloudTopic: string,
  others: readonly string[],
  warnings: string[],
): AsyncGenerator<RecordedEntry> {
  const isCloud = (topic: BagTopic) => topic.name === cloudTopic && holdsClouds(topic);
  const damaged = new Set<string>();
  let sincePause = 0;
  for await (const { path, file } of files.each()) {
    const kinds = new Map(
      file.topics
        .filter(({ name }) => others.includes(name))
        .map((topic) => [topic, robotMessageKind(topic.name, topic.type)]),
    );
    for await (const message of file.messages((topic) => isCloud(topic) || !!kinds.get(topic))) {
      const { channel, data, recordedNs } = message;
      const kind = kinds.get(channel);
      if (!kind) {
        yield await toRecordedCloud(message, path);
      } else {
        try {
          const parsed = parseRobotMessage(kind, await unpackMessage(data, channel.encoding));
          yield { topic: channel.name, recordedNs, ...parsed };
        } catch (error) {
          const advice = `damaged messages on ${channel.name} are left out`;
          if (!damaged.has(channel.name))
            warnings.push(`${faultAt(path, message, error)}; ${advice}`);
          damaged.add(channel.name);
        }
      }
      if (kind && ++sincePause < MESSAGES_PER_PAUSE) continue;
      sincePause = 0;
      await setImmediate();
    }
  }
}

async function toRecordedCloud(message: BagMessage, path: string): Promise<RecordedCloud> {
  const { data, channel, recordedNs } = message;
  try {
    const { bytes, encoding } = await unpackMessage(data, channel.encoding);
    const cloud = isLivox(channel)
      ? parseLivoxMessage(bytes, encoding)
      : parseCloudMessage({ bytes, encoding });
    return { cloud, recordedNs };
  } catch (error) {
    return { fault: faultAt(path, message, error), recordedNs };
  }
}

function faultAt(path: string, { recordedNs }: BagMessage, error: unknown): string {
  return describeFault(`${path}, at ${formatSeconds(recordedNs)} s`, error);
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
