// The entry point `sylvester-odometry/degree7`: the solvers without degrees 8 and 9, and so without
// ml-matrix, which is over half of a bundle that holds only them.
export { solvePnP } from './solver/pnp/solvePnP.js';
export { solvePose } from './solver/pose/solvePose.js';
