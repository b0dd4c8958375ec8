import { existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { basename, dirname, extname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { formatBagMetadata } from '../formats/bags/formatBagMetadata.js';
import { writeBag, type BagContent, type WrittenBag } from '../formats/bags/writeBag.js';
import { InputError } from '../formats/inputError.js';
import { openRecording } from '../formats/openRecording.js';
import { readEntries, robotTopics, type Recording } from '../formats/recording.js';
import { oneLine } from './shared/describeFailure.js';
import { startProgress } from './shared/progress.js';

interface ConvertOptions {
  topic?: string;
  cloudsOnly?: boolean;
  overwrite?: boolean;
}

interface Target {
  file: string;
  /** Absent when the bag is a single file. */
  metadata?: string;
}

export function define(command: Command): void {
  command
    .argument('<input>', 'a bag, a KITTI sequence or drive, or a folder of clouds')
    .argument('<out>', 'the new bag’s folder, or one file whose name ends in .mcap')
    .option('--topic <name>', 'the cloud topic, where a bag has several')
    .option('--clouds-only', 'leave out the transforms, IMU readings and odometry')
    .option('--overwrite', 'replace a bag that is there')
    .action(convert);
}

async function convert(input: string, out: string, options: ConvertOptions): Promise<void> {
  const target = chooseTarget(input, out, options.overwrite);
  const recording = await openRecording(input, { topic: options.topic });
  // Under another name until it is whole, so that a failure costs no bag that was there.
  const partial = `${target.file}.partial`;
  try {
    mkdirSync(dirname(target.file), { recursive: true });
    const { topic = '/points', preset, reference } = recording;
    const others = options.cloudsOnly ? [] : robotTopics(recording).map(({ name }) => name);
    const entries = readableEntries(input, recording, others, stopOnSignal());
    const written = await writeBag(partial, { topic, preset, reference, entries });
    renameSync(partial, target.file);
    if (target.metadata) {
      writeFileSync(target.metadata, formatBagMetadata(basename(target.file), written));
    }
    report(out, written, recording);
  } finally {
    rmSync(partial, { force: true });
    await recording.close();
  }
}

function chooseTarget(input: string, out: string, overwrite = false): Target {
  if (/^\.(db3|bag)$/i.test(extname(out))) {
    throw new InputError(`${out}: only mcap is written; name a folder, or a file ending in .mcap`);
  }
  const isFile = extname(out).toLowerCase() === '.mcap';
  const target = isFile
    ? { file: out }
    : { file: join(out, `${basename(resolve(out))}_0.mcap`), metadata: join(out, 'metadata.yaml') };

  const found = statSync(out, { throwIfNoEntry: false });
  if (found && found.isDirectory() === isFile) {
    throw new InputError(`${out}: is a ${isFile ? 'folder' : 'file'}; choose another name`);
  }
  const existing = [target.file, target.metadata].find((path) => path && existsSync(path));
  if (!existing) return target;
  // The new bag holds only some topics, so writing it over its source would lose the others.
  const sources = isFile ? [input] : [input, dirname(input)];
  if (sources.some((source) => isSame(source, target.file) || isSame(source, dirname(existing)))) {
    throw new InputError(`${out}: is where the input lies; choose another name`);
  }
  if (!overwrite) {
    throw new InputError(`${existing}: exists already; choose another name, or add --overwrite`);
  }
  return target;
}

function isSame(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => statSync(path, { throwIfNoEntry: false }));
  return !!a && !!b && a.dev === b.dev && a.ino === b.ino;
}

/** Ctrl-C then leaves a whole bag of the scans so far. */
function stopOnSignal(): AbortSignal {
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => {
      process.exitCode = 128 + constants.signals[signal];
      stop.abort();
    });
  }
  return stop.signal;
}

async function* readableEntries(
  input: string,
  recording: Recording,
  others: string[],
  stop: AbortSignal,
): BagContent['entries'] {
  const progress = await startProgress(recording.scanCount);
  const faults: string[] = [];
  let done = 0;
  try {
    for await (const entry of readEntries(recording, others)) {
      if ('kind' in entry || entry.cloud) yield entry;
      else faults.push(entry.fault);
      if (!('kind' in entry)) progress.update(++done);
      if (stop.aborted && done > 0) break;
    }
  } finally {
    progress.stop();
  }
  if (done === faults.length) {
    throw new InputError(faults[0] ?? recording.warnings.at(-1) ?? `${input}: holds no scans`);
  }
  for (const fault of faults) recording.warnings.push(`${fault} (this scan is left out)`);
  if (stop.aborted) recording.warnings.push(`stopped after ${done} scans`);
}

function report(out: string, { topics }: WrittenBag, recording: Recording): void {
  for (const warning of recording.warnings) console.error(`warning: ${oneLine(warning)}`);
  console.log(oneLine(`Wrote ${out}`));
  for (const { name, type, count } of topics) console.log(oneLine(`  ${name}: ${count} × ${type}`));
  const isLeftOut = ({ name }: { name: string }) => !topics.some((topic) => topic.name === name);
  if (recording.topics?.some(isLeftOut)) console.log('Other topics are left out.');
}
