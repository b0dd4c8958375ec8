import type { PointCloud } from '../clouds/pointCloud.js';
import { deserialize, type Serialized } from './deserialize.js';
import { CLOUD_TYPE } from './messageDefinitions.js';
import { withPlainHeader } from './robotMessage.js';

/** A serialized PointCloud2. The cloud's data is a view of its bytes. */
export function parseCloudMessage(serialized: Serialized): PointCloud {
  const cloud = deserialize(CLOUD_TYPE, serialized) as PointCloud;
  return { ...withPlainHeader(cloud), fields: cloud.fields.map((field) => ({ ...field })) };
}
