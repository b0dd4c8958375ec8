import { Bag } from '@foxglove/rosbag';
import { InputError } from '../../inputError.js';
import { checkSize, MAX_HEADER_BYTES } from '../../limits.js';
import { nsFromStamp } from '../../clouds/stamp.js';
import type { ByteSource } from './byteSource.js';
import type { BagIndex, BagRecord, RecordFormat } from './records.js';

const OP = { message: 2, chunk: 5, chunkInfo: 6, connection: 7 };

/** ROS 1's bag format 2.0, by https://wiki.ros.org/Bags/Format/2.0. */
export const ROS1_FORMAT: RecordFormat = {
  name: 'ROS 1 bag',
  firstRecord: '#ROSBAG V2.0\n'.length,
  readRecord,
  readIndex,
};

/** A record is a header of fields and then data, each after its length. */
function readRecord(source: ByteSource, position: number): BagRecord {
  const headerLength = source.read(position, 4).readUInt32LE();
  checkSize("a record's header", headerLength, MAX_HEADER_BYTES);
  const head = source.read(position + 4, headerLength + 4);
  const dataStart = position + 8 + headerLength;
  const end = dataStart + head.readUInt32LE(headerLength);
  const field = readFields(head.subarray(0, headerLength));

  switch (field('op').readUInt8()) {
    case OP.message: {
      const time = field('time');
      const recordedNs = nsFromStamp({ sec: time.readUInt32LE(0), nanosec: time.readUInt32LE(4) });
      return { kind: 'message', channel: field('conn').readUInt32LE(), recordedNs, dataStart, end };
    }
    case OP.chunk: {
      // A chunk that was never closed has the length 0, and its records simply follow.
      const compression = field('compression')
        .toString()
        .replace(/^none$/, '');
      const size = field('size').readUInt32LE();
      return { kind: 'chunk', compression, size, crc: 0, dataStart, end };
    }
    case OP.connection: {
      const type = readFields(source.read(dataStart, end - dataStart))('type').toString();
      const [id, name] = [field('conn').readUInt32LE(), field('topic').toString()];
      return { kind: 'channel', channel: { id, name, type, encoding: 'ros1' }, end };
    }
    case OP.chunkInfo:
      return { kind: 'last', end };
    default:
      return { kind: 'other', end };
  }
}

/** Fields are `name=value`, each after its length. */
function readFields(bytes: Buffer): (name: string) => Buffer {
  const fields = new Map<string, Buffer>();
  for (let at = 0; at < bytes.length;) {
    const field = bytes.subarray(at + 4, at + 4 + bytes.readUInt32LE(at));
    const equals = field.indexOf('=');
    if (equals < 0) throw new InputError('a record is damaged');
    fields.set(field.toString('latin1', 0, equals), field.subarray(equals + 1));
    at += 4 + field.length;
  }
  return (name) => {
    const value = fields.get(name);
    if (!value) throw new InputError(`a record lacks its "${name}"`);
    return value;
  };
}

async function readIndex(source: ByteSource): Promise<BagIndex | undefined> {
  const bag = new Bag({
    size: () => source.size,
    read(position, length) {
      // An index at position 0 marks a bag that was never closed; the library would read it all.
      const isWholeFile = position === 0 && length === source.size;
      return Promise.resolve(source.read(position, isWholeFile ? 0 : length));
    },
  });
  await bag.open();
  if (bag.connections.size === 0) return undefined;

  const counts = new Map<number, number>();
  for (const { conn, count } of bag.chunkInfos.flatMap((chunk) => chunk.connections)) {
    counts.set(conn, (counts.get(conn) ?? 0) + count);
  }
  return {
    channels: [...bag.connections.values()].map(({ conn, topic, type = '' }) => ({
      id: conn,
      name: topic,
      type,
      encoding: 'ros1',
      count: counts.get(conn) ?? 0,
    })),
    spans: bag.chunkInfos.map(({ chunkPosition, startTime, connections }) => ({
      start: chunkPosition,
      end: chunkPosition + 1,
      earliestNs: nsFromStamp({ sec: startTime.sec, nanosec: startTime.nsec }),
      channels: connections.map(({ conn }) => conn),
    })),
  };
}
