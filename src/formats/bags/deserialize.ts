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

/** A message of a bag as an object, whose arrays may be views of `bytes`. */
export async function deserialize(type: MessageType, bytes: Uint8Array, encoding: string) {
  if (encoding !== 'cdr' && encoding !== 'ros1') {
    throw new InputError(`the encoding ${excerpt(encoding)} is not read; record as cdr or ros1`);
  }
  // No CDR header looks like zstd's, so message compression shows without metadata.yaml.
  const message = encoding === 'cdr' && isZstd(bytes) ? await decompressMessage(bytes) : bytes;
  const reader = readerOf(type, encoding);
  try {
    return reader.readMessage(message);
  } catch {
    const name = type.split('/').at(-1)!;
    throw new InputError(`the message of ${message.length} bytes is no whole ${name}`);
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
