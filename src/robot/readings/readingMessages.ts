import { nsFromStamp } from '../../formats/clouds/stamp.js';
import type { ImuMessage, OdometryMessage } from '../../formats/robotMessages.js';
import { between, poseLog, type StampedPose } from '../../geometry/pose.js';
import { norm, type Vector3 } from '../../geometry/vector.js';
import type { Rates } from '../../odometry/motion/readingLog.js';
import { poseFromMessage } from '../frames/robotFrames.js';

/** A reading of either sensor: a turning rate, with a specific force or a velocity. */
export interface Reading extends Rates {
  stampNs: bigint;
}

const vectorOf = ({ x, y, z }: Record<'x' | 'y' | 'z', number>): Vector3 => [x, y, z];

/** The orientation is left out: it is often absent, or meaningless. */
export function imuReadingOf({
  header,
  angular_velocity,
  linear_acceleration,
}: ImuMessage): Reading {
  const [angular, linear] = [vectorOf(angular_velocity), vectorOf(linear_acceleration)];
  return { stampNs: nsFromStamp(header.stamp), angular, linear };
}

/** Reads wheel odometry by its twist; from a driver that leaves the twist at zero, by its poses. */
export class WheelMessages {
  private hasTwist = false;
  private last?: StampedPose;

  readingOf({ header, pose: { pose }, twist: { twist } }: OdometryMessage): Reading {
    const stampNs = nsFromStamp(header.stamp);
    const reading = { stampNs, angular: vectorOf(twist.angular), linear: vectorOf(twist.linear) };
    this.hasTwist ||= norm(reading.linear) + norm(reading.angular) > 0;
    if (this.hasTwist) return reading;

    const { last } = this;
    const now = poseFromMessage(pose.position, pose.orientation);
    this.last = now && { stampNs, pose: now };
    if (!now || !last || stampNs <= last.stampNs) return reading;
    return { stampNs, ...poseLog(between(last.pose, now), Number(stampNs - last.stampNs) / 1e9) };
  }
}
