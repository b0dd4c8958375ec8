import { InputError } from '../../formats/inputError.js';
import { findTopic, robotTopics, type Recording } from '../../formats/recording.js';
import { ROBOT_TYPES } from '../../formats/robotMessages.js';
import type { FusionParameters } from '../../robot/readings/fusionParameters.js';

const KINDS = [
  ['imu_topic', 'imu'],
  ['wheel_odom_topic', 'odometry'],
] as const;

/**
 * Holds the parameters against what a recording offers. A topic that is not there is a warning, as
 * a silent one is to the node, so that a robot's own parameter file serves any of its bags.
 */
export function checkReadingTopics(recording: Recording, parameters: FusionParameters) {
  const [notices, warnings]: string[][] = [[], []];
  for (const [parameter, kind] of KINDS) {
    const offered = robotTopics(recording).filter((topic) => topic.kind === kind);
    const names = offered.map(({ name }) => name);
    const asked = parameters[parameter];
    if (!asked && kind === 'imu' && names.length) {
      notices.push(
        `The input has an IMU on ${names.join(', ')}; -p imu_topic:=${names[0]} uses it.`,
      );
    }
    if (!asked || findTopic(offered, asked)) continue;
    const instead = names.length ? `the input has ${names.join(', ')}` : 'the input has none';
    const other = findTopic(recording.topics ?? [], asked);
    if (other && other.count !== 0) {
      throw new InputError(
        `${parameter}: ${asked} holds ${other.type}, not ${ROBOT_TYPES[kind]}; ${instead}`,
      );
    }
    warnings.push(`${parameter}: no ${ROBOT_TYPES[kind]} on ${asked}; ${instead}`);
  }
  return { notices, warnings };
}
