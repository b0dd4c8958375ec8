import { expect, it } from 'vitest';
import { identityPose } from '../../../src/geometry/pose.js';
import { odometryMessage } from '../../../src/ros/rcl/messages.js';

it('puts each part of a motion in its own field of nav_msgs/Odometry', () => {
  const counting = (from) => Array.from({ length: 36 }, (_, k) => from + k);
  const message = odometryMessage('odom', 'base', {
    stampNs: 7_000_000_008n,
    pose: { ...identityPose(), translation: [1, 2, 3] },
    twist: { linear: [4, 5, 6], angular: [7, 8, 9] },
    poseCovariance: counting(100),
    twistCovariance: counting(200),
  });
  expect(message).toEqual({
    header: { stamp: { sec: 7, nanosec: 8 }, frame_id: 'odom' },
    child_frame_id: 'base',
    pose: {
      pose: { position: { x: 1, y: 2, z: 3 }, orientation: { x: 0, y: 0, z: 0, w: 1 } },
      covariance: counting(100),
    },
    twist: {
      twist: { linear: { x: 4, y: 5, z: 6 }, angular: { x: 7, y: 8, z: 9 } },
      covariance: counting(200),
    },
  });
});
