import { stringify } from 'yaml';
import type { WrittenBag } from './writeBag.js';

/** A bag's metadata.yaml, in version 5: Humble writes that one, and later releases read it. */
export function formatBagMetadata(
  fileName: string,
  { topics, startNs, endNs }: WrittenBag,
): string {
  const extent = {
    duration: { nanoseconds: endNs - startNs },
    starting_time: { nanoseconds_since_epoch: startNs },
    message_count: topics.reduce((sum, { count }) => sum + count, 0),
  };
  const information = {
    version: 5,
    storage_identifier: 'mcap',
    ...extent,
    topics_with_message_count: topics.map(({ name, type, qos, count }) => ({
      topic_metadata: { name, type, serialization_format: 'cdr', offered_qos_profiles: qos },
      message_count: count,
    })),
    compression_format: '',
    compression_mode: '',
    relative_file_paths: [fileName],
    files: [{ path: fileName, ...extent }],
  };
  return stringify({ rosbag2_bagfile_information: information }, { aliasDuplicateObjects: false });
}
