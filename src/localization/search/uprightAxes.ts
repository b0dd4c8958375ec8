import { RADIANS_PER_DEGREE, rotate, transpose, type Matrix3 } from '../../geometry/rotation.js';
import { symmetricEigen } from '../../geometry/symmetricEigen.js';
import { cross, dot, normalize, scale, type Vector3 } from '../../geometry/vector.js';

/** A normal within this angle of an axis, or of its horizon, supports it. */
const TOLERANCE = 10 * RADIANS_PER_DEGREE;
const PARALLEL = Math.cos(TOLERANCE);
const PERPENDICULAR = Math.sin(TOLERANCE);
/** Axes and common normals that are nearer than 45° to each other are taken as one. */
const DISTINCT = Math.SQRT1_2;
/** Open ground lies across every horizontal axis, so a wall says less than a floor. */
const WALL_WEIGHT = 0.6;
/** An axis needs this share of the best one's support. */
const MIN_SUPPORT = 0.35;
const MAX_AXES = 3;
const MODES = 4;
const SEEDS = 150;
const FEW_WALLS = 0.15;
/** Four ways to lean by 7°. */
// prettier-ignore
const SLOPES = [[0.12, 0, 1], [-0.12, 0, 1], [0, 0.12, 1], [0, -0.12, 1]];

/**
 * The directions that could be the vertical, best first. Neither a map nor a sensor need be level,
 * but most surfaces face along the vertical or across it. In a box-like room three axes tie.
 */
export function uprightAxes(normals: Vector3[]): Vector3[] {
  const modes = commonNormals(normals);
  // Two walls give the vertical where no floor is in view.
  const crossings = modes.flatMap((a, n) => modes.slice(0, n).map((b) => normalize(cross(a, b))));
  const axes = [...modes, ...crossings]
    .map((seed) => settle(settle(seed, normals), normals))
    .map((direction) => ({ direction, support: supportOf(direction, normals) }))
    .sort((a, b) => b.support - a.support);
  const supported = axes.filter(({ support }) => support >= MIN_SUPPORT * axes[0].support);
  return distinct(supported.map(({ direction }) => direction)).slice(0, MAX_AXES);
}

/**
 * The directions in a view to try as the map's vertical, whose sign is unknown. Walls show the
 * vertical. Without them only the ground does, and it may slope, so its normal is also tilted.
 */
export function upsToTry(normals: Vector3[]): Vector3[] {
  let axes = uprightAxes(normals);
  const walls = normals.filter((normal) => Math.abs(dot(normal, axes[0])) < 2 * PERPENDICULAR);
  if (walls.length < FEW_WALLS * normals.length) {
    const fromLevel = transpose(levelling(axes[0]));
    axes = [axes[0], ...SLOPES.map((slope) => rotate(fromLevel, normalize(slope)))];
  }
  return axes.flatMap((axis) => [axis, scale(axis, -1)]);
}

/** A rotation that takes `up` to the z axis. */
export function levelling(up: Vector3): Matrix3 {
  const ahead = normalize(cross(Math.abs(up[1]) < 0.9 ? [0, 1, 0] : [1, 0, 0], up));
  return [...ahead, ...cross(up, ahead), ...up];
}

function commonNormals(normals: Vector3[]): Vector3[] {
  const stride = Math.ceil(normals.length / SEEDS);
  const seeds = normals
    .filter((_, n) => n % stride === 0)
    .map((seed) => ({
      seed,
      votes: normals.filter((n) => Math.abs(dot(n, seed)) > PARALLEL).length,
    }))
    .sort((a, b) => b.votes - a.votes);
  return distinct(seeds.map(({ seed }) => seed)).slice(0, MODES);
}

function distinct(directions: Vector3[]): Vector3[] {
  const kept: Vector3[] = [];
  for (const direction of directions) {
    if (kept.every((other) => Math.abs(dot(other, direction)) < DISTINCT)) kept.push(direction);
  }
  return kept;
}

/** The axis most nearly along the floors' normals and across the walls'. */
function settle(axis: Vector3, normals: Vector3[]): Vector3 {
  // The seed itself counts as one floor, which keeps the axis where a single wall leaves it free.
  const scatter = Array.from({ length: 9 }, (_, n) => -axis[n % 3] * axis[Math.floor(n / 3)]);
  for (const normal of normals) {
    const cosine = Math.abs(dot(normal, axis));
    const sign = cosine > PARALLEL ? -1 : cosine < PERPENDICULAR ? 1 : 0;
    if (sign === 0) continue;
    for (let n = 0; n < 9; n++) scatter[n] += sign * normal[n % 3] * normal[Math.floor(n / 3)];
  }
  return symmetricEigen(scatter, 3)[0].vector as Vector3;
}

function supportOf(axis: Vector3, normals: Vector3[]): number {
  let support = 0;
  for (const normal of normals) {
    const cosine = Math.abs(dot(normal, axis));
    support += cosine > PARALLEL ? 1 : cosine < PERPENDICULAR ? WALL_WEIGHT : 0;
  }
  return support;
}
