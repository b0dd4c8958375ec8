import { statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { openKitti } from './scans/openKitti.js';
import { isScanFile } from './scans/scanFiles.js';
import { findRecording, KNOWN_INPUTS } from './findRecording.js';
import { InputError } from './inputError.js';
import type { Recording } from './recording.js';

export interface RecordingOptions {
  /** The cloud topic of a bag. Default: its only one. */
  topic?: string;
}

/** Opens any input, whose format it detects. Throws an InputError that says what is wrong. */
export async function openRecording(
  path: string,
  { topic }: RecordingOptions = {},
): Promise<Recording> {
  const recording = await openDetected(path, topic);
  if (topic && !recording.topic) {
    recording.warnings.push(`the topic ${topic} is ignored, since the input is not a bag`);
  }
  return recording;
}

// Each format's code and libraries are loaded only when needed, which keeps start-up short.
async function openDetected(path: string, topic?: string): Promise<Recording> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new InputError(`${path}: no such file or folder; name ${KNOWN_INPUTS}`);
  if (stats.isDirectory() || basename(path) === 'metadata.yaml') {
    const { kind, folder } = findRecording(stats.isDirectory() ? path : dirname(path));
    if (kind === 'kitti') return openKitti(folder);
    if (kind === 'bag') return (await import('./bags/openBag.js')).openBag(folder, topic);
    return (await import('./scans/openScanFolder.js')).openScanFolder(folder);
  }
  if (!stats.isFile()) throw new InputError(`${path}: is no regular file; save it to one first`);
  if (isScanFile(path)) return (await import('./scans/openScanFolder.js')).openScanFile(path);
  return (await import('./bags/openBag.js')).openBag(path, topic);
}
