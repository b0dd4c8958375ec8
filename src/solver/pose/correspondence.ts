import { cross, normalize, type Vector3, type Vector3Like } from '../../geometry/vector.js';
import { checkVector, checkWeight, shown } from '../checks.js';

interface Pair {
  /** A point in the frame that the pose maps from. */
  source: Vector3Like;
  /** A point in the frame that the pose maps into. */
  target: Vector3Like;
  /** Multiplies the residual, so its square enters the cost. Default 1. */
  weight?: number;
}

/** The moved source should be at `target`. */
export interface PointCorrespondence extends Pair {
  kind: 'point';
}

/** The moved source should lie on the line through `target`. */
export interface LineCorrespondence extends Pair {
  kind: 'line';
  /** Of any length but zero. */
  direction: Vector3Like;
}

/** The moved source should lie on the plane through `target`. */
export interface PlaneCorrespondence extends Pair {
  kind: 'plane';
  /** Of any length but zero. */
  normal: Vector3Like;
}

export type Correspondence = PointCorrespondence | LineCorrespondence | PlaneCorrespondence;

/** How many degrees of freedom each kind takes from the pose. */
export const CONSTRAINTS = { point: 3, line: 2, plane: 1 };

const AXES: Vector3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Orthonormal axes along which the residual is measured: the paper's W is Σ axis·axisᵀ. */
export function residualAxes(entry: Correspondence): Vector3[] {
  if (entry.kind === 'point') return AXES;
  if (entry.kind === 'plane') return [unit(entry.normal)];
  const direction = unit(entry.direction);
  const across = normalize(cross(direction, AXES[Math.abs(direction[0]) < 0.6 ? 0 : 1]));
  return [across, cross(direction, across)];
}

/** Divides by the largest component first, so that a tiny vector's square does not underflow. */
function unit(v: Vector3Like): Vector3 {
  const largest = Math.max(Math.abs(v[0]), Math.abs(v[1]), Math.abs(v[2]));
  return normalize([v[0] / largest, v[1] / largest, v[2] / largest]);
}

export function checkCorrespondence(entry: Correspondence, index: number): void {
  const name = () => `correspondences[${index}]`;
  if (typeof entry !== 'object' || entry === null) {
    throw new TypeError(`${name()} must be an object, but is ${shown(entry)}`);
  }
  const { kind } = entry;
  if (kind !== 'point' && kind !== 'line' && kind !== 'plane') {
    throw new TypeError(`${name()}.kind must be "point", "line" or "plane", but is ${shown(kind)}`);
  }
  checkVector(entry.source, 3, () => `${name()}.source`);
  checkVector(entry.target, 3, () => `${name()}.target`);
  if (entry.weight !== undefined) checkWeight(entry.weight, () => `${name()}.weight`);
  if (kind === 'line') checkDirection(entry.direction, () => `${name()}.direction`);
  if (kind === 'plane') checkDirection(entry.normal, () => `${name()}.normal`);
}

function checkDirection(v: Vector3Like, name: () => string): void {
  checkVector(v, 3, name);
  if (v[0] === 0 && v[1] === 0 && v[2] === 0) throw new RangeError(`${name()} must not be zero`);
}
