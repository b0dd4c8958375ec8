// The poses that fit three observations (P3P, by Grunert's elimination). RANSAC needs hundreds of
// them, and this quartic costs far less than the general solver's critical points.
import { compose, invert, type Pose } from '../../geometry/pose.js';
import { transpose } from '../../geometry/rotation.js';
import { cross, dot, normalize, scale, subtract, type Vector3Like } from '../../geometry/vector.js';
import type { Observation } from './pnpProblem.js';

/** Coefficients, the constant first. */
type Polynomial = number[];

/** How far a candidate's squared side may be off, relative to its size. */
const SIDE_MISFIT = 1e-2;
const BISECTIONS = 64;
/** The most that one point of a sample may be farther than another. */
const DISTANCE_RATIO = 1e4;

/**
 * The points lie at s, u·s and (1 + w)·s along their unit rays. With a, b, c the squared sides
 * opposite the three points, and α, β, γ the versines of the angles between the matching rays:
 *
 *   b/s² = w² + 2β(1 + w) = B,   c/s² = (u − 1)² + 2γu,   a/s² = (u − 1 − w)² + 2αu(1 + w).
 *
 * The difference of the last two gives u = N(w)/D(w), and then the second is a quartic in w.
 */
export function posesFromThree(sample: readonly Observation[]): Pose[] {
  const points = sample.map(({ point }) => point);
  const rays = sample.map(({ x, y }) => normalize([x, y, 1]));
  const [a, b, c] = squaredSides(points);
  const [alpha, beta, gamma] = squaredSides(rays).map((chord) => chord / 2);

  const B = [2 * beta, 2 * beta, 1];
  const N = sum(times([(a - c) / b], B), [0, -2, -1]);
  const D = [2 * (alpha - gamma), 2 * (alpha - 1)];
  const gap = sum(N, times([-1], D));
  const rest = sum(times([2 * gamma], N), times([-c / b], times(B, D)));
  const quartic = sum(times(gap, gap), times(rest, D));

  const poses: Pose[] = [];
  // A symmetric view has a double root, which noise makes complex: it is at an extremum.
  for (const w of [...realRoots(quartic), ...realRoots(derivative(quartic))]) {
    const s = Math.sqrt(b / valueAt(B, w));
    const spread = Math.sqrt(Math.max(0, c / s ** 2 - gamma * (2 - gamma)));
    for (const u of [1 - gamma + spread, 1 - gamma - spread]) {
      const seen = [s, u * s, (1 + w) * s].map((distance, k) => scale(rays[k], distance));
      const sides = squaredSides(seen);
      const fits = Math.abs(sides[0] / a - 1) + Math.abs(sides[2] / c - 1) < SIDE_MISFIT;
      if (fits && u > 0 && w > -1) poses.push(compose(frameOf(seen), invert(frameOf(points))));
    }
  }
  return poses;
}

function squaredSides([p, q, r]: Vector3Like[]): number[] {
  return [subtract(q, r), subtract(p, r), subtract(p, q)].map((side) => dot(side, side));
}

/** A frame fixed to a triangle: at its first corner, with x along its first side. */
function frameOf([p, q, r]: Vector3Like[]): Pose {
  const x = normalize(subtract(q, p));
  // Three points on a line leave the turn about it free, and any side of it serves.
  const sides = [subtract(r, p), [1, 0, 0], [0, 1, 0]].map((side) => cross(cross(x, side), x));
  const y = normalize(sides.find((side) => dot(side, side) > 0) ?? sides[0]);
  return { rotation: transpose([...x, ...y, ...cross(x, y)]), translation: [p[0], p[1], p[2]] };
}

/** Those that w can take. A polynomial is monotonic between its extrema, so bisection finds each. */
function realRoots(polynomial: Polynomial): number[] {
  if (polynomial.length < 2) return [];
  const ends = [-1, ...realRoots(derivative(polynomial)), DISTANCE_RATIO];
  const roots: number[] = [];
  for (let k = 1; k < ends.length; k++) {
    let [low, high] = [ends[k - 1], ends[k]];
    const negativeBelow = valueAt(polynomial, low) < 0;
    if (negativeBelow === valueAt(polynomial, high) < 0) continue;
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (low + high) / 2;
      if (negativeBelow === valueAt(polynomial, middle) < 0) low = middle;
      else high = middle;
    }
    roots.push(low);
  }
  return roots;
}

function valueAt(polynomial: Polynomial, x: number): number {
  let value = 0;
  for (let k = polynomial.length - 1; k >= 0; k--) value = value * x + polynomial[k];
  return value;
}

function derivative(polynomial: Polynomial): Polynomial {
  return polynomial.slice(1).map((coefficient, k) => (k + 1) * coefficient);
}

function sum(p: Polynomial, q: Polynomial): Polynomial {
  return p.length < q.length ? sum(q, p) : p.map((coefficient, k) => coefficient + (q[k] ?? 0));
}

function times(p: Polynomial, q: Polynomial): Polynomial {
  const product = new Array<number>(p.length + q.length - 1).fill(0);
  p.forEach((left, i) => q.forEach((right, j) => (product[i + j] += left * right)));
  return product;
}
