import type { Pose, Twist } from '../../geometry/pose.js';
import { rotate, rotationExp, transpose } from '../../geometry/rotation.js';

/** The same position and heading, with no roll or pitch. */
export function upright({ rotation, translation }: Pose): Pose {
  return { rotation: rotationExp([0, 0, Math.atan2(rotation[3], rotation[0])]), translation };
}

/** x, y and yaw alone. */
export function planarPose(pose: Pose): Pose {
  const [x, y] = pose.translation;
  return { rotation: upright(pose).rotation, translation: [x, y, 0] };
}

/** The motion of the shadow on the odom frame's floor. The covariances are left as they are. */
export function planarMotion<Moving extends { pose: Pose; twist: Twist }>(moving: Moving): Moving {
  const pose = planarPose(moving.pose);
  const { linear, angular } = moving.twist;
  const [x, y] = rotate(transpose(pose.rotation), rotate(moving.pose.rotation, linear));
  const [, , yawRate] = rotate(moving.pose.rotation, angular);
  return { ...moving, pose, twist: { linear: [x, y, 0], angular: [0, 0, yawRate] } };
}
