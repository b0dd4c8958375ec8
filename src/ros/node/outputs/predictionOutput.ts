import type { Robot } from '../../../robot/robot.js';
import { odometryMessage } from '../../rcl/messages.js';
import type { Closable, Topics } from '../../rcl/topics.js';
import type { TfPort } from '../tfPort.js';

/** Publishes the pose for the present on ~/odom_predicted and /tf, `rate` times a second. */
export function publishPredictions(
  topics: Topics,
  { robot, tf }: { robot: Robot; tf: TfPort },
  rate: number,
  nowNs: () => bigint,
): Closable {
  const publisher = topics.advertise('nav_msgs/msg/Odometry', '~/odom_predicted', { depth: 10 });
  const publish = () => {
    const base = robot.predict(nowNs());
    if (!base) return;
    tf.broadcast(base);
    publisher.publish(odometryMessage(robot.frames.odom, base.frame, base));
  };
  // An interval timer would add each tick's lateness to the period.
  let due = performance.now();
  const tick = () => {
    topics.guard('~/odom_predicted', publish);
    due = Math.max(due + 1000 / rate, performance.now());
    timer = setTimeout(tick, Math.min(due - performance.now(), LONGEST_TIMEOUT));
  };
  let timer = setTimeout(tick);
  return {
    close() {
      clearTimeout(timer);
      publisher.close();
    },
  };
}

/** Node fires a longer timeout, in milliseconds, at once. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;
