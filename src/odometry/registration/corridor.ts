import { identityMatrix, type Matrix3 } from '../../geometry/rotation.js';
import { symmetricEigen } from '../../geometry/symmetricEigen.js';
import { add, scale, type Vector3 } from '../../geometry/vector.js';
import type { Points } from '../kernel/kernel.js';
import type { Matches } from '../kernel/matches.js';

/** With this share of the normals' moment along every axis, the scene is no corridor. */
const WELL_FACED = 0.2;
/** How much the points' extent counts against the normals, in the first guess of the axis. */
const EXTENT_WEIGHT = 0.2;
/** The cosines with the axis under which a normal counts as a wall's, in each refinement. */
const WALL_LEANINGS = [0.15, 0.05];
/** Keeps the axis where it was about a direction that no wall fixes. */
const AXIS_STIFFNESS = 0.01;
/** With less than this share of the walls' moment, the floor does not fix the axis. */
const LEAST_FLOOR = 0.01;
/** Of the bisection that then finds its pitch, in radians. */
const PITCH_STEPS = { first: 0.2, last: 0.001 };
/** Points that span more than this many metres at any pitch lie under no ceiling. */
const HIGHEST_CEILING = 10;

/**
 * Drops the matches to planes that the scan pattern draws across a corridor; see
 * ../kernel/assembly/profile.ts. `cellSize` is how far a wall may be from straight, in metres.
 */
export function withoutPatternPlanes(matches: Matches, points: Points, cellSize: number): Matches {
  const normals = normalized(matches.weightedNormalMoments());
  if (!(symmetricEigen(normals, 3)[0].value < WELL_FACED)) return matches;
  const extent = normalized(matches.pointMoments());
  let axes = symmetricEigen(
    normals.map((value, i) => value - EXTENT_WEIGHT * extent[i]),
    3,
  );
  const identity = identityMatrix();
  for (const leaning of WALL_LEANINGS) {
    const axis = axes[0].vector;
    const walls = normalized(matches.normalMomentsAcross(axis, leaning));
    const across = identity.map((one, i) => one - axis[i % 3] * axis[Math.floor(i / 3)]);
    axes = symmetricEigen(
      walls.map((value, i) => value + AXIS_STIFFNESS * across[i]),
      3,
    );
  }
  const [axis, up, aside] = axes.map(({ vector }) => vector);
  const isPitchKnown = axes[1].value > AXIS_STIFFNESS + LEAST_FLOOR;
  const along = isPitchKnown
    ? [axis, up]
    : levelled(axis, up, (way) => matches.extentOf(points, way));
  return matches.withoutProfile(points, [...along, aside], cellSize);
}

/**
 * Few beams draw no plane on the floor, which leaves the axis free to pitch. But the points lie
 * between floor and ceiling, so it is level where their height is least.
 */
function levelled(axis: number[], up: number[], extentOf: (way: number[]) => number): Vector3[] {
  const pitched = (angle: number) => [
    add(scale(axis, Math.cos(angle)), scale(up, Math.sin(angle))),
    add(scale(up, Math.cos(angle)), scale(axis, -Math.sin(angle))),
  ];
  const heightAt = (angle: number) => extentOf(pitched(angle)[1]);
  let angle = 0;
  for (let step = PITCH_STEPS.first; step > PITCH_STEPS.last; step /= 2) {
    angle += heightAt(angle + PITCH_STEPS.last) < heightAt(angle) ? step : -step;
  }
  return pitched(heightAt(angle) < HIGHEST_CEILING ? angle : 0);
}

function normalized(moments: Matrix3): Matrix3 {
  const trace = moments[0] + moments[4] + moments[8] || 1;
  return moments.map((value) => value / trace);
}
