import {
  defaultsOf,
  ParameterError,
  withChanges,
  type ParameterTable,
  type ValuesOf,
} from '../../odometry/parameterTable.js';
import { frameName } from '../../robot/frames/transformTree.js';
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
  map_folder: {
    type: 'string',
    default: '',
    readOnly: true,
    description: 'Keep the whole map, for ~/save_map to write into this folder. Empty: keep none.',
  },
  map_frame: {
    type: 'string',
    default: 'map',
    readOnly: true,
    description: 'The frame of map_file.',
  },
  publish_map_tf: {
    type: 'bool',
    default: true,
    description: 'Publish map → odom on /tf, while the place in map_file is known.',
  },
  transform_tolerance: {
    type: 'double',
    default: 0.3,
    range: [0, 10],
    unit: 's',
    description: 'How far ahead map → odom is stamped, so that it holds until the next scan.',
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
  const { map_file, map_frame, odom_frame, base_frame } = parameters;
  if (map_file && ['', odom_frame, base_frame].map(frameName).includes(frameName(map_frame))) {
    throw new ParameterError('map_frame must not be empty, nor the odom or the base frame');
  }
  return parameters;
}
