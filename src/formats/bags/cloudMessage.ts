import rosmsg from '@foxglove/rosmsg';
import { MessageReader as Ros1Reader } from '@foxglove/rosmsg-serialization';
import { MessageReader as Ros2Reader } from '@foxglove/rosmsg2-serialization';
import { InputError } from '../inputError.js';
import type { PointCloud } from '../clouds/pointCloud.js';
import { excerpt } from '../text/textFile.js';
import { decompressMessage } from './storage/decompress.js';
import { ROS1_CLOUD, ROS2_CLOUD } from './messageDefinitions.js';
import { isZstd } from './storage/zstd.js';

const READERS = new Map<string, { readMessage(bytes: Uint8Array): unknown }>([
  ['cdr', new Ros2Reader(rosmsg.parse(ROS2_CLOUD, { ros2: true }))],
  ['ros1', new Ros1Reader(rosmsg.parse(ROS1_CLOUD))],
]);

/** A serialized PointCloud2. The cloud's data is a view of `bytes`, unless they are compressed. */
export async function parseCloudMessage(bytes: Uint8Array, encoding: string): Promise<PointCloud> {
  const reader = READERS.get(encoding);
  if (!reader) {
    throw new InputError(`the encoding ${excerpt(encoding)} is not read; record as cdr or ros1`);
  }
  // No CDR header looks like zstd's, so message compression shows without metadata.yaml.
  const message = encoding === 'cdr' && isZstd(bytes) ? await decompressMessage(bytes) : bytes;
  try {
    const { header, ...cloud } = reader.readMessage(message) as PointCloud;
    // Plain objects, without ROS 1's `seq`, so that the cloud can be published as it is.
    const fields = cloud.fields.map((field) => ({ ...field }));
    return { ...cloud, fields, header: { stamp: { ...header.stamp }, frame_id: header.frame_id } };
  } catch {
    throw new InputError(`the message of ${message.length} bytes is no whole PointCloud2`);
  }
}
