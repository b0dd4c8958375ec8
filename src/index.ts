export type { Pose, Twist } from './geometry/pose.js';
export type { Matrix3, Quaternion } from './geometry/rotation.js';
export type { Vector3 } from './geometry/vector.js';
export { Odometry } from './odometry/odometry.js';
export { PRESETS, type OdometryParameters } from './odometry/parameters.js';
export { ParameterError } from './odometry/parameterTable.js';
export type { OdometryResult, TrackingState } from './odometry/result.js';
export type { Scan } from './odometry/scan.js';
export type { Correspondence } from './solver/correspondence.js';
export type { Intrinsics } from './solver/pnpProblem.js';
export type { RansacOptions } from './solver/ransacOptions.js';
export type {
  CriticalPoint,
  PoseSolution,
  SolverOptions,
  UndeterminedDirection,
} from './solver/solution.js';
export { solvePnP, type PnPOptions, type PnPSolution } from './solver/solvePnP.js';
export { solvePose } from './solver/solvePose.js';
