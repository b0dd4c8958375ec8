import { transformPoint, type Pose } from '../../geometry/pose.js';
import { angleBetween } from '../../geometry/rotation.js';
import { norm, subtract, type Vector3 } from '../../geometry/vector.js';
import type { SavedMap } from '../map/savedMap.js';
import { FLAT, type Surfel } from '../map/surfelGrid.js';
import { align, type Alignment } from '../match/align.js';
import { weigh, type Evidence } from '../match/evidence.js';
import { VIEW_REACH, type Lattice } from './lattice.js';
import { upsToTry } from './uprightAxes.js';
import type { View } from '../match/view.js';
import { vote } from './vote.js';

/** Cells are chosen so that most of the view lies within this many of its middle. */
const VIEW_RADIUS = 12;
export const MAX_CELL = 2;
const SIZING_SURFELS = 200;
const MIN_SURFELS = 40;
// Each stage looks more closely at fewer places.
const VOTING_SURFELS = 220;
const VOTED_PLACES = 80;
const ALIGNING_SURFELS = 500;
const ALIGNED_PLACES = 10;
export const WEIGHED_SURFELS = 1500;
const FIRST_ROUNDS = 5;
const ROUNDS = 12;

/** The size of the cells that suit a view, in metres: small in a room, and large in a street. */
export function cellFor(view: View, map: SavedMap): number {
  const surfels = view.someSurfels(1, SIZING_SURFELS);
  const middle = middleOf(surfels);
  const distances = Float64Array.from(surfels, ({ center }) => norm(subtract(center, middle)));
  const radius = distances.sort()[Math.floor(0.8 * distances.length)] ?? 0;
  const size = 2 ** Math.round(Math.log2(radius / VIEW_RADIUS));
  return Math.min(MAX_CELL, Math.max(size, map.finestCell));
}

/** The cells in which a view that suits cells of `size` is compared with the map. */
export function fineCellFor(size: number, map: SavedMap): number {
  return Math.max(size / 4, map.finestCell);
}

/** The distinct poses at which a view fits the map best, with no first guess. Best first. */
export function findPlaces(
  map: SavedMap,
  lattice: Lattice,
  view: View,
  fine: number,
  isAllowed: (mapFromView: Pose) => boolean,
): Evidence[] {
  const { size } = lattice;
  const seen = view.surfels(size);
  const middle = middleOf(seen);
  const inReach = seen.filter(({ center }) => norm(subtract(center, middle)) < VIEW_REACH * size);
  const flats = seen.filter(({ thickness }) => thickness < FLAT * size);
  if (inReach.length < MIN_SURFELS || flats.length === 0) return [];

  const voters = inReach.slice(0, VOTING_SURFELS);
  const voted = vote(lattice, voters, middle, upsToTry(flats.map(({ normal }) => normal)));
  const allowed = voted.filter(({ mapFromView }) => isAllowed(mapFromView));
  let places = distinct(allowed, VOTED_PLACES, middle, size, 2.5).map(({ mapFromView }) =>
    align(map.grid(size), voters, mapFromView, FIRST_ROUNDS),
  );
  const alignAt = (cell: number, pose: Pose) =>
    align(map.grid(cell), view.surfels(cell).slice(0, ALIGNING_SURFELS), pose, ROUNDS);
  for (let cell = size, count = 2 * ALIGNED_PLACES; cell >= fine; cell /= 2) {
    places = distinct(places.sort(byFit), count, middle, size, 0.5);
    places = places.map(({ mapFromView }) => alignAt(cell, mapFromView));
    count = ALIGNED_PLACES;
  }
  if (places.length === 0) return [];
  // Coarse cells blur fits that lie close together, as where a map's loop did not quite close.
  const [{ mapFromView: best }] = places.sort(byFit);
  places.push(
    ...nudges(best, size / 2).map((pose) => alignAt(fine, alignAt(2 * fine, pose).mapFromView)),
  );

  const surfels = view.surfels(fine).slice(0, WEIGHED_SURFELS);
  const weighed = distinct(places.sort(byFit), Infinity, middle, size, 0.1)
    .map(({ mapFromView }) => weigh(map, surfels, fine, mapFromView))
    .sort((a, b) => b.agreement - a.agreement);
  return distinct(weighed, Infinity, middle, size, 0.75);
}

const byFit = (a: Alignment, b: Alignment) => b.fit - a.fit;

/** The pose shifted both ways along each axis. */
function nudges({ rotation, translation }: Pose, metres: number): Pose[] {
  return [0, 1, 2].flatMap((axis) =>
    [-metres, metres].map((shift) => ({
      rotation,
      translation: translation.with(axis, translation[axis] + shift) as Vector3,
    })),
  );
}

/** The median on each axis, which a few far returns do not move. */
function middleOf(surfels: Surfel[]): Vector3 {
  const median = (axis: number) =>
    Float64Array.from(surfels, ({ center }) => center[axis]).sort()[surfels.length >> 1];
  return [median(0), median(1), median(2)];
}

/** The first `count` places that put the view more than `cells` of `size` from every earlier one. */
function distinct<Place extends { mapFromView: Pose }>(
  places: Place[],
  count: number,
  middle: Vector3,
  size: number,
  cells: number,
): Place[] {
  const kept: { place: Place; position: Vector3 }[] = [];
  for (const place of places) {
    if (kept.length === count) break;
    const position = transformPoint(place.mapFromView, middle);
    const isKnown = kept.some(
      (other) =>
        norm(subtract(other.position, position)) < cells * size &&
        angleBetween(other.place.mapFromView.rotation, place.mapFromView.rotation) <
          cells / VIEW_RADIUS,
    );
    if (!isKnown) kept.push({ place, position });
  }
  return kept.map(({ place }) => place);
}
