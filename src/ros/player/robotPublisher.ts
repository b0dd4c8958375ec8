import type { RobotTopic } from '../../formats/recording.js';
import { ROBOT_TYPES, type RobotMessage, type TfMessage } from '../../formats/robotMessages.js';
import { frameName } from '../../robot/frames/transformTree.js';
import { wireText, type Header } from '../rcl/messages.js';
import type { Topics } from '../rcl/topics.js';

/** A second of the fastest IMU. */
const DEPTH = 1000;

/** Publishes one of a recording's topics of transforms, IMU readings or odometry. */
export class RobotPublisher {
  private readonly publisher;
  /** By child frame. A late listener gets only the last message, so each one holds them all. */
  private readonly statics = new Map<string, TfMessage['transforms'][number]>();

  /** Throws if ROS 2 does not allow the topic's name. */
  constructor(topics: Topics, { name, kind }: RobotTopic) {
    const qos = kind === 'tf_static' ? { depth: 1, transientLocal: true } : { depth: DEPTH };
    this.publisher = topics.advertise(ROBOT_TYPES[kind], name, qos);
  }

  publish(entry: RobotMessage): void {
    switch (entry.kind) {
      case 'tf':
        return this.publisher.publish({ transforms: entry.message.transforms.map(linkOnWire) });
      case 'tf_static':
        for (const link of entry.message.transforms) {
          this.statics.set(frameName(link.child_frame_id), linkOnWire(link));
        }
        return this.publisher.publish({ transforms: [...this.statics.values()] });
      case 'imu':
        return this.publisher.publish(onWire(entry.message));
      case 'odometry':
        return this.publisher.publish(linkOnWire(entry.message));
    }
  }

  flush(milliseconds: number): void {
    this.publisher.flush(milliseconds);
  }
}

export function onWire<Message extends { header: Header }>(message: Message): Message {
  const { stamp, frame_id } = message.header;
  return { ...message, header: { stamp, frame_id: wireText(frame_id) } };
}

function linkOnWire<Link extends { header: Header; child_frame_id: string }>(link: Link): Link {
  return { ...onWire(link), child_frame_id: wireText(link.child_frame_id) };
}
