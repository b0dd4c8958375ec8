import './solver/closedForm/allDegrees.js';

export type { Pose, Twist } from './geometry/pose.js';
export type { Matrix3, Quaternion } from './geometry/rotation.js';
export type { Vector3 } from './geometry/vector.js';
export type {
  ImuReading,
  ImuStatus,
  SensorState,
  WheelReading,
  WheelStatus,
} from './odometry/motion/readings.js';
export type { Localization, PlaceHint } from './localization/localization.js';
export { Localizer } from './localization/localizer.js';
export { Odometry } from './odometry/odometry.js';
export { PRESETS, type OdometryParameters } from './odometry/parameters.js';
export { ParameterError } from './odometry/parameterTable.js';
export type { OdometryResult, TrackingState } from './odometry/result.js';
export type { Scan } from './odometry/scan/scan.js';
export type { Correspondence } from './solver/pose/correspondence.js';
export type { Intrinsics } from './solver/pnp/pnpProblem.js';
export type { RansacOptions } from './solver/pnp/ransacOptions.js';
export type {
  CriticalPoint,
  PoseSolution,
  SolverOptions,
  UndeterminedDirection,
} from './solver/solution.js';
export { solvePnP, type PnPOptions, type PnPSolution } from './solver/pnp/solvePnP.js';
export { solvePose } from './solver/pose/solvePose.js';
