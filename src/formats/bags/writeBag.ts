import { open } from 'node:fs/promises';
import rosmsg from '@foxglove/rosmsg';
import { MessageWriter } from '@foxglove/rosmsg2-serialization';
import { McapWriter } from '@mcap/core';
import { FileHandleWritable } from '@mcap/nodejs';
import type { StampedPose } from '../../geometry/pose.js';
import { quaternionFromRotation } from '../../geometry/rotation.js';
import type { PointCloud } from '../clouds/pointCloud.js';
import type { BagTopic, RecordedMessage } from '../recording.js';
import { ROBOT_TYPES } from '../robotMessages.js';
import { stampFromNs } from '../clouds/stamp.js';
import type { BagNotes } from './bagFile.js';
import { formatNotes, NOTES_NAME } from './bagNotes.js';
import { CLOUD_TYPE, definitionOf, POSE_TYPE, type MessageType } from './messageDefinitions.js';

const REFERENCE_TOPIC = '/ground_truth';
const REFERENCE_FRAME = 'world';

/**
 * Reliable and transient local, as Humble records it. `ros2 bag play` publishes with it; tf2 would
 * not listen to a /tf_static without.
 */
const LATCHED_QOS = `- history: 3
  depth: 0
  reliability: 1
  durability: 1
  deadline: {sec: 9223372036, nsec: 854775807}
  lifespan: {sec: 9223372036, nsec: 854775807}
  liveliness: 1
  liveliness_lease_duration: {sec: 9223372036, nsec: 854775807}
  avoid_ros_namespace_conventions: false`;

export interface BagContent extends BagNotes {
  topic: string;
  entries: AsyncIterable<{ cloud: PointCloud; recordedNs: bigint } | RecordedMessage>;
}

export interface WrittenBag {
  /** The clouds' topic first. */
  topics: (Required<BagTopic> & { qos: string })[];
  startNs: bigint;
  endNs: bigint;
}

/** Writes one rosbag2 file in MCAP storage: the entries, and the reference poses between them. */
export async function writeBag(file: string, content: BagContent): Promise<WrittenBag> {
  const handle = await open(file, 'w');
  try {
    const writer = new McapWriter({ writable: new FileHandleWritable(handle) });
    await writer.start({ profile: 'ros2', library: 'sylvester-odometry' });
    const clouds = await addTopic(writer, content.topic, CLOUD_TYPE);
    const reference = content.reference?.toSorted((a, b) => Number(a.stampNs - b.stampNs)) ?? [];
    const poses = reference.length > 0 && (await addTopic(writer, REFERENCE_TOPIC, POSE_TYPE));

    let next = 0;
    const writePoses = async (untilNs?: bigint) => {
      for (; poses && next < reference.length; next++) {
        if (untilNs !== undefined && reference[next].stampNs > untilNs) return;
        await poses.write(poseMessage(reference[next]), reference[next].stampNs);
      }
    };
    const others = new Map<string, typeof clouds>();
    const writeOther = async ({ kind, topic, message, recordedNs }: RecordedMessage) => {
      const key = `${kind} ${topic}`;
      if (!others.has(key)) {
        const qos = kind === 'tf_static' ? LATCHED_QOS : '';
        others.set(key, await addTopic(writer, topic, ROBOT_TYPES[kind], qos));
      }
      await others.get(key)!.write(message, recordedNs);
    };
    for await (const entry of content.entries) {
      await writePoses(entry.recordedNs);
      await ('kind' in entry ? writeOther(entry) : clouds.write(entry.cloud, entry.recordedNs));
    }
    await writePoses();
    await writer.addMetadata({ name: NOTES_NAME, metadata: formatNotes(content) });
    await writer.end();

    const { messageStartTime: startNs, messageEndTime: endNs } = writer.statistics!;
    const written = [clouds, ...(poses ? [poses] : []), ...others.values()];
    return { topics: written.map(({ topic }) => topic), startNs, endNs };
  } finally {
    await handle.close();
  }
}

async function addTopic(writer: McapWriter, name: string, type: MessageType, qos = '') {
  const definition = definitionOf(type);
  const schema = { name: type, encoding: 'ros2msg', data: Buffer.from(definition) };
  const channelId = await writer.registerChannel({
    topic: name,
    schemaId: await writer.registerSchema(schema),
    messageEncoding: 'cdr',
    metadata: new Map([['offered_qos_profiles', qos]]),
  });
  const serializer = new MessageWriter(rosmsg.parse(definition, { ros2: true }));
  const topic = { name, type, qos, count: 0 };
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
