import { nsFromStamp } from '../../formats/clouds/stamp.js';
import type { TfMessage } from '../../formats/robotMessages.js';
import type { Pose } from '../../geometry/pose.js';
import { rotationFromQuaternion, type Quaternion } from '../../geometry/rotation.js';
import { frameName, TransformTree, type Transform } from './transformTree.js';

type Xyz = Record<'x' | 'y' | 'z', number>;

/** geometry_msgs/TransformStamped. */
export type TransformStamped = TfMessage['transforms'][number];

/** The name for a sensor whose clouds have none, when there is no base frame to stand in. */
const UNNAMED_SENSOR = 'lidar';

/** The robot's frames by role, and the tree that joins them. */
export class RobotFrames {
  readonly odom: string;
  /** Empty when the base is the sensor itself. */
  readonly namedBase: string;
  readonly tree = new TransformTree();

  constructor({ odom_frame, base_frame }: { odom_frame: string; base_frame: string }) {
    this.odom = frameName(odom_frame);
    this.namedBase = frameName(base_frame);
  }

  /** The frame of a cloud with this `frame_id`. */
  sensorOf(frameId: string): string {
    return frameName(frameId) || this.baseOf(UNNAMED_SENSOR);
  }

  /** The frame whose motion is published, for clouds in frame `sensor`. */
  baseOf(sensor: string): string {
    return this.namedBase || sensor;
  }

  /** Where a sensor sits on the base at that time, or why TF cannot tell. */
  mounting(sensor: string, stampNs: bigint): { baseFromSensor?: Pose; fault?: string } {
    const { pose, fault } = this.tree.lookup(this.baseOf(sensor), sensor, stampNs);
    return { baseFromSensor: pose, fault };
  }

  /** Takes a message from /tf or /tf_static. Returns a warning if it is no valid transform. */
  add(message: TransformStamped, isStatic: boolean): string | undefined {
    const transform = transformFromMessage(message);
    if (transform)
      return void this.tree.add(transform.parent, transform.child, transform, isStatic);
    const names = `from "${message.header.frame_id}" to "${message.child_frame_id}"`;
    return `ignoring an invalid transform ${names}`;
  }
}

/** Undefined if a number is not finite or the quaternion is zero. */
export function poseFromMessage({ x, y, z }: Xyz, orientation: Quaternion): Pose | undefined {
  const rotation = rotationFromQuaternion(orientation);
  const valid = [x, y, z, ...rotation].every(Number.isFinite);
  return valid ? { rotation, translation: [x, y, z] } : undefined;
}

function transformFromMessage(message: TransformStamped): Transform | undefined {
  const { header, child_frame_id, transform } = message;
  const [parent, child] = [frameName(header.frame_id), frameName(child_frame_id)];
  const pose = poseFromMessage(transform.translation, transform.rotation);
  if (!pose || !parent || !child || parent === child) return undefined;
  return { parent, child, stampNs: nsFromStamp(header.stamp), pose };
}
