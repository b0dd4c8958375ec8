import rosmsg from '@foxglove/rosmsg';
import { MessageReader as Ros1Reader } from '@foxglove/rosmsg-serialization';
import { MessageReader as Ros2Reader } from '@foxglove/rosmsg2-serialization';
import { InputError } from '../inputError.js';
import { excerpt } from '../text/textFile.js';
import { definitionOf, type MessageType } from './messageDefinitions.js';
import { decompressMessage } from './storage/decompress.js';
import { isZstd } from './storage/zstd.js';

interface Reader {
  readMessage(bytes: Uint8Array): unknown;
}

const readers = { cdr: new Map<string, Reader>(), ros1: new Map<string, Reader>() };

/** A message as its encoding lays it out. */
export interface Serialized {
  bytes: Uint8Array;
  encoding: keyof typeof readers;
}

/** Undoes rosbag2's compression of single messages. */
export async function unpackMessage(bytes: Uint8Array, encoding: string): Promise<Serialized> {
  if (encoding !== 'cdr' && encoding !== 'ros1') {
    throw new InputError(`the encoding ${excerpt(encoding)} is not read; record as cdr or ros1`);
  }
  // No CDR header looks like zstd's, so message compression shows without metadata.yaml.
  const isPacked = encoding === 'cdr' && isZstd(bytes);
  return { bytes: isPacked ? await decompressMessage(bytes) : bytes, encoding };
}

/** A message as an object, whose arrays may be views of `bytes`. */
export function deserialize(type: MessageType, { bytes, encoding }: Serialized): unknown {
  const reader = readerOf(type, encoding);
  try {
    return reader.readMessage(bytes);
  } catch {
    const name = type.split('/').at(-1)!;
    throw new InputError(`the message of ${bytes.length} bytes is no whole ${name}`);
  }
}

function readerOf(type: MessageType, encoding: keyof typeof readers): Reader {
  const made = readers[encoding];
  if (!made.has(type)) {
    made.set(
      type,
      encoding === 'cdr'
        ? new Ros2Reader(rosmsg.parse(definitionOf(type), { ros2: true }))
        : new Ros1Reader(rosmsg.parse(definitionOf(type, 'ros1'))),
    );
  }
  return made.get(type)!;
}
