import type { Vector6 } from '../../geometry/vector6.js';
import { symmetricEigen } from '../../geometry/symmetricEigen.js';
import type { Matches } from '../kernel/matches.js';

/** A way of moving that the scan does not constrain. */
export interface OpenDirection {
  /** The step that shifts the scan's points by about a metre. */
  step: Vector6;
  /** Of the information. Its dot product with any step is how much of `step` that one holds. */
  eigenvector: Vector6;
}

/** A direction with more than this share of the information is never open. */
const SUSPECT_SHARE = 0.02;
/** Either keeps a direction: this share of the weight, or of the points, in planes that face it. */
const TO_GO_ON = { weight: 0.001, points: 0.003 };
/** Stray planes come and go, so it takes more of them to end a hold. */
const TO_END_A_HOLD = { weight: 0.0015, points: 0.012 };

/** The matches' typical distance from the sensor: what a radian is worth in metres. */
export function leverArm(information: number[]): number {
  const trace = (first: number): number =>
    information[first * 7] + information[first * 7 + 7] + information[first * 7 + 14];
  return Math.sqrt(trace(3) / trace(0));
}

/**
 * Little information along a direction only makes it a suspect: a few bushes fix a car in a field,
 * while thousands of slightly wrong normals in a corridor fix nothing. So a suspect is open when
 * hardly any of the points lie on planes that face it.
 */
export function findOpenDirections(
  matches: Matches,
  information: number[],
  holding: boolean,
): OpenDirection[] {
  const arm = leverArm(information);
  const unit = [1, 1, 1, arm, arm, arm];
  const scaled = information.map((value, i) => value / unit[i % 6] / unit[Math.floor(i / 6)]);
  const total = scaled[0] + scaled[7] + scaled[14];
  const enough = holding ? TO_END_A_HOLD : TO_GO_ON;

  const open: OpenDirection[] = [];
  for (const { value, vector } of symmetricEigen(scaled, 6)) {
    if (value > SUSPECT_SHARE * total) break;
    const step = vector.map((part, k) => part / unit[k]);
    const { weight, points } = matches.facing(step);
    if (weight > enough.weight * total) continue;
    if (points > Math.max(3, enough.points * matches.points)) continue;
    open.push({ step, eigenvector: vector.map((part, k) => part * unit[k]) });
  }
  return open;
}

const AXES = ['along x', 'along y', 'along z', 'about x', 'about y', 'about z'];

/** How much of each of the sensor's six axes lies among the directions, from 0 to 1. */
function axisShares(open: OpenDirection[]): number[] {
  return AXES.map((_, k) =>
    open.reduce((sum, { step, eigenvector }) => sum + step[k] * eigenvector[k], 0),
  );
}

export function includesTurn(open: OpenDirection[]): boolean {
  const [, , , x, y, z] = axisShares(open);
  return x + y + z > 0.5;
}

/** Names the sensor's axes that the directions lie nearest to. Empty if none is open. */
export function describeOpen(open: OpenDirection[]): string {
  if (!open.length) return '';
  const shares = axisShares(open);
  const least = shares.toSorted((a, b) => b - a)[open.length - 1];
  const axes = AXES.filter((_, k) => shares[k] >= least).join(', ');
  return `the scene does not fix the motion ${axes}; holding the prediction there`;
}
