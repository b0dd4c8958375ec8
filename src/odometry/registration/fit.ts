import type { Pose } from '../../geometry/pose.js';
import type { Matrix3 } from '../../geometry/rotation.js';
import type { SweepPath } from '../kernel/deskewing.js';
import type { OpenDirection } from './openDirections.js';

/** How well a scan agrees with the target at some pose. The shares run from 0 to 1. */
export interface Quality {
  /** The share of the points that lie on planes, counted so that the ground alone gives little. */
  score: number;
  /** The share of the points that lie on planes. */
  coverage: number;
  /** The same share, among the points that have a plane nearby. */
  agreement: number;
  /** Σ trust·n·nᵀ in the sensor's frame, where trust is Tukey's weight. */
  normals: Matrix3;
}

/** The result of a registration. */
export interface Fit extends Quality {
  pose: Pose;
  path: SweepPath;
  matches: number;
  residual: number;
  /** How far the registration shifted the points from where it started, in metres. */
  correction: number;
  /** The matches' typical distance from the sensor, in metres. */
  arm: number;
  open: OpenDirection[];
  /** 6×6 over a small step in the sensor's frame: Σ w·J·Jᵀ with the priors, and Σ (w·e)²·J·Jᵀ. */
  information: number[];
  scatter: number[];
}
