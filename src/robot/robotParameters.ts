import { ODOMETRY_PARAMETERS, resolveParameters } from '../odometry/parameters.js';
import type { OdometryParameters } from '../odometry/parameters.js';
import {
  defaultsOf,
  ParameterError,
  withChanges,
  type ParameterTable,
  type ValuesOf,
} from '../odometry/parameterTable.js';
import { frameName } from './frames/transformTree.js';
import { FUSION_PARAMETERS, imuMountingOf } from './readings/fusionParameters.js';

/** What the node and `run` know about the robot around the LiDAR. */
export const ROBOT_OWN_PARAMETERS = {
  odom_frame: {
    type: 'string',
    default: 'odom',
    readOnly: true,
    description: 'The fixed frame of the poses. Its origin is where the base starts.',
  },
  base_frame: {
    type: 'string',
    default: '',
    readOnly: true,
    description: 'The frame whose motion is published. Empty: the cloud’s frame.',
  },
  restamp: {
    type: 'bool',
    default: false,
    readOnly: true,
    description:
      'Move the stamps of a sensor with its own clock to ROS time, keeping their intervals.',
  },
  ...FUSION_PARAMETERS,
  map_file: {
    type: 'string',
    default: '',
    readOnly: true,
    description: 'A saved map, PCD or PLY, to find the robot in. Empty: odometry alone.',
  },
} as const satisfies ParameterTable;

export const ROBOT_PARAMETERS = { ...ROBOT_OWN_PARAMETERS, ...ODOMETRY_PARAMETERS } as const;

export type RobotParameters = ValuesOf<typeof ROBOT_PARAMETERS>;

/** The part of the parameters that `Odometry` takes. */
export function odometryParametersOf(parameters: RobotParameters): OdometryParameters {
  const entries = Object.entries(parameters);
  return Object.fromEntries(
    entries.filter(([name]) => name in ODOMETRY_PARAMETERS),
  ) as OdometryParameters;
}

/** Checks the rules between parameters. Throws a ParameterError. */
export function checkRobotParameters(parameters: RobotParameters): void {
  resolveParameters(odometryParametersOf(parameters));
  imuMountingOf(parameters);
  const odomFrame = frameName(parameters.odom_frame);
  if (odomFrame === '') throw new ParameterError('odom_frame must not be empty');
  if (odomFrame === frameName(parameters.base_frame)) {
    throw new ParameterError(`odom_frame and base_frame must differ, but both are "${odomFrame}"`);
  }
}

/** The defaults with these changes, all checked. Throws a ParameterError. */
export function resolveRobotParameters(
  changes: Readonly<Record<string, unknown>> = {},
): RobotParameters {
  const parameters = withChanges(ROBOT_PARAMETERS, defaultsOf(ROBOT_PARAMETERS), changes);
  checkRobotParameters(parameters);
  return parameters;
}
