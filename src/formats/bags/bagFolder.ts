import { basename, join } from 'node:path';
import { parse } from 'yaml';
import { z } from 'zod';
import { listFolder, listSome } from '../fileNames.js';
import { isBagFile } from '../findRecording.js';
import { describeFault, InputError } from '../inputError.js';
import type { BagTopic } from '../recording.js';
import { readTextFile } from '../text/textFile.js';
import { isWholeFile } from './storage/isWholeFile.js';

export interface BagFolder {
  /** In recorded order. */
  paths: string[];
  /** As metadata.yaml lists them, if it describes exactly these files. */
  topics?: BagTopic[];
}

const MAX_METADATA_BYTES = 10_000_000;

const Metadata = z.object({
  rosbag2_bagfile_information: z.object({
    relative_file_paths: z.array(z.string()),
    topics_with_message_count: z.array(
      z.object({
        topic_metadata: z.object({ name: z.string(), type: z.string() }),
        message_count: z.number(),
      }),
    ),
  }),
});

const withoutZstd = (name: string) => name.replace(/\.zstd?$/i, '');

/** The files of a bag: as metadata.yaml lists them, or else all, in natural order. */
export function listBagFolder(folder: string, warnings: string[]): BagFolder {
  const { files } = listFolder(folder);
  const present = oneCopyOfEach(folder, files.filter(isBagFile));
  const inFolder = (names: string[]) => names.map((name) => join(folder, name));

  const metadataFile = join(folder, 'metadata.yaml');
  const metadata = files.includes('metadata.yaml')
    ? readMetadata(metadataFile, warnings)
    : undefined;
  // Early versions put the folder's name before each file's.
  const listed = metadata?.relative_file_paths.map((path) => withoutZstd(basename(path))) ?? [];
  const found = listed.flatMap((name) => present.find((file) => withoutZstd(file) === name) ?? []);
  if (!metadata || found.length === 0) {
    checkOneContainer(folder, present);
    return { paths: inFolder(present) };
  }

  const unlisted = present.filter((name) => !found.includes(name));
  if (unlisted.length > 0) {
    warnings.push(
      `${metadataFile}: does not list ${listSome(unlisted)}; remove it to read all files`,
    );
  }
  const missing = listed.filter((name) => !found.some((file) => withoutZstd(file) === name));
  if (missing.length > 0) {
    warnings.push(`${folder}: lacks ${listSome(missing)}; the other files are read`);
    return { paths: inFolder(found) };
  }
  const topics = metadata.topics_with_message_count.map(({ topic_metadata, message_count }) => ({
    ...topic_metadata,
    count: message_count,
  }));
  return { paths: inFolder(found), topics };
}

/** `ros2 bag play` leaves an unpacked copy beside a compressed file, and half of one if stopped. */
function oneCopyOfEach(folder: string, names: string[]): string[] {
  const spare = names
    .filter((name) => name !== withoutZstd(name) && names.includes(withoutZstd(name)))
    .map((name) => (isWholeFile(join(folder, withoutZstd(name))) ? name : withoutZstd(name)));
  return names.filter((name) => !spare.includes(name));
}

function readMetadata(file: string, warnings: string[]) {
  try {
    const document: unknown = parse(readTextFile(file, MAX_METADATA_BYTES), { logLevel: 'error' });
    const { data } = Metadata.safeParse(document);
    if (data) return data.rosbag2_bagfile_information;
    warnings.push(`${file}: describes no bag; the files are read in the order of their names`);
  } catch (error) {
    const [cause] = describeFault(file, error).split(/:?\n/);
    warnings.push(`${cause}; the files are read in the order of their names`);
  }
  return undefined;
}

function checkOneContainer(folder: string, names: string[]): void {
  const containers = names.map((name) =>
    /\.(mcap|db3|bag)(\.\w+)?$/i.exec(name)?.[1].toLowerCase(),
  );
  if (new Set(containers).size <= 1) return;
  throw new InputError(`${folder}: holds several bags (${listSome(names)}); name one of them`);
}
