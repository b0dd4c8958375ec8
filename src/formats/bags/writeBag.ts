import { open } from 'node:fs/promises';
import rosmsg from '@foxglove/rosmsg';
import { MessageWriter } from '@foxglove/rosmsg2-serialization';
import { McapWriter } from '@mcap/core';
import { FileHandleWritable } from '@mcap/nodejs';
import type { StampedPose } from '../../geometry/pose.js';
import { quaternionFromRotation } from '../../geometry/rotation.js';
import type { PointCloud } from '../clouds/pointCloud.js';
import type { BagTopic } from '../recording.js';
import { stampFromNs } from '../clouds/stamp.js';
import type { BagNotes } from './bagFile.js';
import { formatNotes, NOTES_NAME } from './bagNotes.js';
import { CLOUD_TYPE, POSE_TYPE, ROS2_CLOUD, ROS2_POSE } from './messageDefinitions.js';

const REFERENCE_TOPIC = '/ground_truth';
const REFERENCE_FRAME = 'world';

export interface BagContent extends BagNotes {
  topic: string;
  clouds: AsyncIterable<{ cloud: PointCloud; recordedNs: bigint }>;
}

export interface WrittenBag {
  /** The clouds' topic first. */
  topics: Required<BagTopic>[];
  startNs: bigint;
  endNs: bigint;
}

/** Writes one rosbag2 file in MCAP storage: the clouds, and the reference poses between them. */
export async function writeBag(file: string, content: BagContent): Promise<WrittenBag> {
  const handle = await open(file, 'w');
  try {
    const writer = new McapWriter({ writable: new FileHandleWritable(handle) });
    await writer.start({ profile: 'ros2', library: 'sylvester-odometry' });
    const clouds = await addTopic(writer, content.topic, CLOUD_TYPE, ROS2_CLOUD);
    const reference = content.reference?.toSorted((a, b) => Number(a.stampNs - b.stampNs)) ?? [];
    const poses =
      reference.length > 0 && (await addTopic(writer, REFERENCE_TOPIC, POSE_TYPE, ROS2_POSE));

    let next = 0;
    const writePoses = async (untilNs?: bigint) => {
      for (; poses && next < reference.length; next++) {
        if (untilNs !== undefined && reference[next].stampNs > untilNs) return;
        await poses.write(poseMessage(reference[next]), reference[next].stampNs);
      }
    };
    for await (const { cloud, recordedNs } of content.clouds) {
      await writePoses(recordedNs);
      await clouds.write(cloud, recordedNs);
    }
    await writePoses();
    await writer.addMetadata({ name: NOTES_NAME, metadata: formatNotes(content) });
    await writer.end();

    const { messageStartTime: startNs, messageEndTime: endNs } = writer.statistics!;
    return { topics: poses ? [clouds.topic, poses.topic] : [clouds.topic], startNs, endNs };
  } finally {
    await handle.close();
  }
}

async function addTopic(writer: McapWriter, name: string, type: string, definition: string) {
  const schema = { name: type, encoding: 'ros2msg', data: Buffer.from(definition) };
  const channelId = await writer.registerChannel({
    topic: name,
    schemaId: await writer.registerSchema(schema),
    messageEncoding: 'cdr',
    metadata: new Map([['offered_qos_profiles', '']]),
  });
  const serializer = new MessageWriter(rosmsg.parse(definition, { ros2: true }));
  const topic = { name, type, count: 0 };
  return {
    topic,
    write(message: unknown, recordedNs: bigint): Promise<void> {
      // MCAP's times have no sign.
      const logTime = recordedNs < 0n ? 0n : recordedNs;
      const [data, sequence] = [serializer.writeMessage(message), topic.count++];
      return writer.addMessage({ channelId, sequence, logTime, publishTime: logTime, data });
    },
  };
}

function poseMessage({ stampNs, pose }: StampedPose) {
  const [x, y, z] = pose.translation;
  return {
    header: { stamp: stampFromNs(stampNs), frame_id: REFERENCE_FRAME },
    pose: { position: { x, y, z }, orientation: quaternionFromRotation(pose.rotation) },
  };
}
