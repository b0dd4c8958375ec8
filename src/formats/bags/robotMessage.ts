import type { PointCloud } from '../clouds/pointCloud.js';
import { ROBOT_TYPES } from '../robotMessages.js';
import type { ImuMessage, RobotMessage, RobotMessageKind, TfMessage } from '../robotMessages.js';
import { deserialize, type Serialized } from './deserialize.js';

/** A serialized TFMessage, Imu or Odometry. */
export function parseRobotMessage(kind: RobotMessageKind, serialized: Serialized): RobotMessage {
  const read = deserialize(ROBOT_TYPES[kind], serialized) as TfMessage | ImuMessage;
  const message =
    'transforms' in read
      ? { transforms: read.transforms.map(withPlainHeader) }
      : withPlainHeader(read);
  return { kind, message } as RobotMessage;
}

/** Without ROS 1's `seq`, so that the message can be published as it is. */
export function withPlainHeader<Stamped extends Pick<PointCloud, 'header'>>(message: Stamped) {
  const { stamp, frame_id } = message.header;
  return { ...message, header: { stamp: { sec: stamp.sec, nanosec: stamp.nanosec }, frame_id } };
}
