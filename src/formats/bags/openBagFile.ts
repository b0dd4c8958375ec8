import { KNOWN_INPUTS } from '../findRecording.js';
import { describeFault, InputError } from '../inputError.js';
import type { BagFile, Warn } from './bagFile.js';
import { openFileSource } from './storage/byteSource.js';
import { openRecordFile } from './storage/openRecordFile.js';
import { unpackFile } from './storage/unpackFile.js';
import { isZstd } from './storage/zstd.js';

const MAGIC = { mcap: '\x89MCAP0\r\n', ros1: '#ROSBAG V2.0\n', db3: 'SQLite format 3\0' };
const MAGIC_BYTES = 16;

/** Tells the container by the file's first bytes, whatever its name. */
export async function openBagFile(path: string, warnings: string[]): Promise<BagFile> {
  const warn: Warn = (cause) => {
    const warning = `${path}: ${cause}`;
    if (!warnings.includes(warning)) warnings.push(warning);
  };
  try {
    return await openContainer(path, warn);
  } catch (error) {
    throw new InputError(describeFault(path, error), { cause: error });
  }
}

async function openContainer(path: string, warn: Warn): Promise<BagFile> {
  const file = openFileSource(path);
  let handedOver = false;
  try {
    const start = file.read(0, MAGIC_BYTES);
    if (isZstd(start)) {
      const unpacked = await unpackFile(file, containerOf, warn);
      return await openContainer(unpacked.path, warn).finally(() => unpacked.close());
    }
    const container = containerOf(start);
    if (container === 'db3') return (await import('./storage/openDb3.js')).openDb3(path, warn);
    const format =
      container === 'mcap'
        ? (await import('./storage/mcapFormat.js')).mcapFormat()
        : (await import('./storage/ros1Format.js')).ROS1_FORMAT;
    const bag = await openRecordFile(format, file, warn);
    handedOver = true;
    return bag;
  } finally {
    if (!handedOver) file.close();
  }
}

function containerOf(bytes: Uint8Array): keyof typeof MAGIC {
  const start = String.fromCharCode(...bytes.subarray(0, MAGIC_BYTES));
  const containers = Object.keys(MAGIC) as (keyof typeof MAGIC)[];
  const container = containers.find((name) => start.startsWith(MAGIC[name]));
  if (container) return container;
  if (start === '') throw new InputError('is empty; copy or record it again');
  if (start.startsWith('#ROS')) {
    throw new InputError('is no ROS 1 bag of version 2.0; update it with "rosbag fix"');
  }
  if (start.startsWith('version https')) {
    throw new InputError('is a Git LFS pointer; fetch the file with "git lfs pull"');
  }
  throw new InputError(`is of no known format; name ${KNOWN_INPUTS}`);
}
