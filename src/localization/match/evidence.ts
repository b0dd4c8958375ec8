import { transformPoint, type Pose } from '../../geometry/pose.js';
import { symmetricEigen } from '../../geometry/symmetricEigen.js';
import type { Vector3 } from '../../geometry/vector.js';
import { crossesMap } from './rays.js';
import type { SavedMap } from '../map/savedMap.js';
import { PlaneMatcher } from './planeMatcher.js';
import { facesAlike } from './align.js';
import type { SeenSurfel } from './view.js';

/** How far from the map's plane a surfel may lie, in cells. */
const TOLERANCE = 0.4;

/** What speaks for and against one pose of a view. */
export interface Evidence {
  mapFromView: Pose;
  /** For each surfel, whether the map has that surface there. */
  onMap: boolean[];
  /** The share of the surfels that are not, and were seen through one of the map's surfaces. */
  impossible: number;
  /** The share of the surfels on the map, among those that face the way in which it is least. */
  agreement: number;
  /** How many surfels on the map face the way that the fewest do. */
  support: number;
}

export function weigh(
  map: SavedMap,
  surfels: SeenSurfel[],
  size: number,
  mapFromView: Pose,
): Evidence {
  const [fine, coarse] = [map.grid(size), map.grid(2 * size)];
  const matcher = new PlaneMatcher(mapFromView);
  const onMap = surfels.map((surfel) => {
    const { center } = surfel;
    if (!matcher.match(fine, center) && !(matcher.isNearMap && matcher.match(coarse, center))) {
      return false;
    }
    return Math.abs(matcher.distance) < TOLERANCE * size && facesAlike(matcher, surfel, size);
  });
  const inMap = (point: Vector3) => transformPoint(mapFromView, point);
  const crossing = surfels.filter(
    ({ center, seenFrom }, n) => !onMap[n] && crossesMap(fine, inMap(seenFrom), inMap(center)),
  );
  const impossible = crossing.length / Math.max(surfels.length, 1);
  const all = facingMatrix(surfels);
  const agreeing = facingMatrix(surfels.filter((_, n) => onMap[n]));
  const support = symmetricEigen(agreeing, 3)[0].value;
  return { mapFromView, onMap, impossible, agreement: leastRatio(agreeing, all), support };
}

/** Σ n·nᵀ: along a direction, it counts the surfels that face that way. */
function facingMatrix(surfels: SeenSurfel[]): number[] {
  const sum = new Array<number>(9).fill(0);
  for (const { normal } of surfels) {
    for (let n = 0; n < 9; n++) sum[n] += normal[n % 3] * normal[Math.floor(n / 3)];
  }
  return sum;
}

/** The least of dᵀ·part·d / dᵀ·whole·d over all directions d. */
function leastRatio(part: number[], whole: number[]): number {
  const basis = symmetricEigen(whole, 3).map(({ value, vector }) =>
    vector.map((entry) => entry / Math.sqrt(Math.max(value, 1))),
  );
  const form = (a: number[], b: number[]) =>
    part.reduce((sum, entry, n) => sum + entry * a[n % 3] * b[Math.floor(n / 3)], 0);
  const whitened = basis.flatMap((a) => basis.map((b) => form(a, b)));
  return symmetricEigen(whitened, 3)[0].value;
}
