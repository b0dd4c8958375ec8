import { nsFromStamp } from '../../src/formats/clouds/stamp.js';
import { directLink, Estimator } from '../../src/robot/estimator.js';
import { Robot } from '../../src/robot/robot.js';
import { resolveRobotParameters } from '../../src/robot/robotParameters.js';
import { transformMessage } from '../../src/ros/rcl/messages.js';
import { cloudAt } from '../ros/support/drive.js';

/** A robot with its estimator on this thread, and what it has said. */
export function testRobot(changes = {}) {
  const parameters = resolveRobotParameters(changes);
  const [reports, warnings] = [[], []];
  const estimator = new Estimator(parameters);
  const robot = new Robot(parameters, directLink(estimator), {
    onReport: (report) => reports.push(report),
    warn: (_, message) => warnings.push(message),
  });
  const send = (cloud, arrivalNs = nsFromStamp(cloud.header.stamp)) => {
    robot.addCloud(cloud, arrivalNs);
    return reports.at(-1);
  };
  return {
    robot,
    estimator,
    warnings,
    send,
    play: (from, to, frame = 'lidar') =>
      Array.from({ length: to - from }, (_, k) => send(cloudAt(from + k, frame))),
    tf(kind, parent, child, pose, stampNs = 0n) {
      const transforms = [transformMessage(stampNs, parent, child, pose)];
      robot.addMessage({ kind, message: { transforms } });
    },
  };
}
