import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { decodeCloud } from '../../../src/formats/clouds/decodeCloud.js';
import { InputError } from '../../../src/formats/inputError.js';
import { openRecording } from '../../../src/formats/openRecording.js';
import { readEntries } from '../../../src/formats/recording.js';
import { Odometry } from '../../../src/odometry/odometry.js';

/** The recording, with all its clouds copied out, and its faults. */
export async function readAll(input, options = undefined) {
  const recording = await openRecording(input, options);
  const [clouds, faults, recordedNs] = [[], [], []];
  try {
    for await (const entry of recording.clouds()) {
      if (entry.cloud) clouds.push({ ...entry.cloud, data: new Uint8Array(entry.cloud.data) });
      else faults.push(entry.fault);
      recordedNs.push(entry.recordedNs);
    }
  } finally {
    await recording.close();
  }
  return { ...recording, clouds, faults, recordedNs };
}

/** The recording, with its clouds and the messages of `topics` in one list. */
export async function readAllEntries(input, topics) {
  const recording = await openRecording(input);
  const entries = [];
  try {
    for await (const entry of readEntries(recording, topics)) entries.push(entry);
  } finally {
    await recording.close();
  }
  return { ...recording, entries };
}

/** The one-line message with which the input is refused. */
export async function refusalOf(input, options = undefined) {
  const error = await readAll(input, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).not.toContain('\n');
  return error.message;
}

/** Every point as [x, y, z]. */
export function pointsOf(cloud) {
  const { points, stride } = decodeCloud(cloud);
  return Array.from({ length: points.length / stride }, (_, i) => [
    points[i * stride],
    points[i * stride + 1],
    points[i * stride + 2],
  ]);
}

/** The state, stamp and pose that odometry gives each cloud. */
export function posesOf(clouds) {
  const odometry = new Odometry();
  return clouds.map((cloud) => {
    const { state, stampNs, pose } = odometry.register(decodeCloud(cloud));
    return { state, stampNs, pose };
  });
}

/** Writes { 'relative/name': content } below the folder, and returns the folder. */
export function writeTree(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

export const floats = (values) => Buffer.from(new Float32Array(values).buffer);

/** The ways in which people save a text file. */
export const SAVED_AS = {
  'UTF-8 with a BOM': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 without a BOM': (text) => Buffer.from(text, 'utf16le'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  tabs: (text) => text.replaceAll(' ', '\t'),
  commas: (text) => text.replace(/(?<=\d) (?=[-\d])/g, ','),
  'blank lines and trailing blanks': (text) => text.replaceAll('\n', ' \n\n'),
  comments: (text) => text.replace('\n', '\n# checked\n') + '# the end\n',
  'no last newline': (text) => text.trimEnd(),
};
