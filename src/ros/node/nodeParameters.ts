import {
  defaultsOf,
  withChanges,
  type ParameterTable,
  type ValuesOf,
} from '../../odometry/parameterTable.js';
import { checkRobotParameters, ROBOT_PARAMETERS } from '../../robot/robotParameters.js';

export const NODE_NAME = 'sylvester_odometry';

/** The parameters that mean something only to the ROS node. */
export const INTERFACE_PARAMETERS = {
  publish_tf: {
    type: 'bool',
    default: true,
    description: 'Publish the pose on /tf. Turn it off when a filter publishes that transform.',
  },
  invert_tf: {
    type: 'bool',
    default: false,
    readOnly: true,
    description: 'Make the odom frame the child on /tf, for a base that already has a parent.',
  },
  input_reliability: {
    type: 'string',
    default: 'auto',
    choices: ['auto', 'reliable', 'best_effort'],
    readOnly: true,
    description: 'Reliability of the cloud subscription. With auto it matches the publishers.',
  },
  queue_size: {
    type: 'integer',
    default: 5,
    range: [1, 100],
    description: 'Clouds that may wait for registration. Beyond it the oldest is dropped.',
  },
  path_length: {
    type: 'integer',
    default: 1000,
    range: [1, 10_000],
    description: 'The most poses that ~/path holds; the oldest go first.',
  },
  autostart: {
    type: 'bool',
    default: true,
    readOnly: true,
    description: 'Configure and activate at start. Turn it off under a lifecycle manager.',
  },
  use_sim_time: {
    type: 'bool',
    default: false,
    description: 'Take the time from /clock. It stamps diagnostics, and clouds that have no stamp.',
  },
} as const satisfies ParameterTable;

export const NODE_PARAMETERS = { ...INTERFACE_PARAMETERS, ...ROBOT_PARAMETERS } as const;

export type NodeParameters = ValuesOf<typeof NODE_PARAMETERS>;

/** Checks each change, and the rules between parameters. Throws a ParameterError. */
export function resolveNodeParameters(
  changes: Readonly<Record<string, unknown>> = {},
  current: NodeParameters = defaultsOf(NODE_PARAMETERS),
): NodeParameters {
  const parameters = withChanges(NODE_PARAMETERS, current, changes);
  checkRobotParameters(parameters);
  return parameters;
}
