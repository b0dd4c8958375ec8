import type { PointCloud } from '../clouds/pointCloud.js';
import { deserialize } from './deserialize.js';
import { CLOUD_TYPE } from './messageDefinitions.js';
import { withPlainHeader } from './robotMessage.js';

/** A serialized PointCloud2. The cloud's data is a view of `bytes`, unless they are compressed. */
export async function parseCloudMessage(bytes: Uint8Array, encoding: string): Promise<PointCloud> {
  const cloud = (await deserialize(CLOUD_TYPE, bytes, encoding)) as PointCloud;
  return { ...withPlainHeader(cloud), fields: cloud.fields.map((field) => ({ ...field })) };
}
