// Scenes for localisation: places that change after they were mapped, and places that look alike.
import { Random } from '../../geometry/random.js';
import type { Vector3 } from '../../geometry/vector.js';
import type { Place } from '../paths/route.js';
import { shell } from './indoorScenes.js';
import { bin, chair, part, potPlant, table } from './props.js';
import type { Scene } from './scene.js';
import { standing, type Solid } from './solid.js';

const HEIGHT = 3;
const PIECES = 30;
export const TWIN_ROOM_SPACING = 8.2;

type Piece = (place: Place, random: Random) => Solid[];

const FURNITURE: Piece[] = [
  (place, random) => [part('box', place, [0, 0, 0], [random.uniform(0.8, 1.6), 0.6, 2])],
  (place) => table(place, [1.6, 0.8]),
  bin,
  chair,
  potPlant,
];

/**
 * A plain hall of 18 × 12 m that only its furniture tells from itself turned round. An ellipse of
 * 5 × 2.5 m about its middle is kept free to drive on. `movedShare` of the pieces stand elsewhere.
 */
export function furnishedHall(seed: number, movedShare = 0): Scene {
  const fixed = shell([18, 12, HEIGHT]);
  for (let piece = 0; piece < PIECES; piece++) {
    const random = new Random(1000 * seed + piece);
    const usual = placeOffTrack(random);
    const other = placeOffTrack(random);
    const isMoved = (7 * piece) % PIECES < movedShare * PIECES;
    fixed.push(...FURNITURE[piece % FURNITURE.length](isMoved ? other : usual, random));
  }
  return { fixed };
}

function placeOffTrack(random: Random): Place {
  for (;;) {
    const [x, y] = [random.uniform(-8.2, 8.2), random.uniform(-5.2, 5.2)];
    const isClear = Math.hypot(x / 6.4, y / 3.9) > 1 || Math.hypot(x / 3.6, y / 1.1) < 1;
    if (isClear) return { foot: [x, y, 0], yaw: random.uniform(0, Math.PI) };
  }
}

/**
 * Two rooms of 8 × 6 m, the same to the last chair, centred on x = 0 and x = TWIN_ROOM_SPACING.
 * Each has a door at its middle onto a corridor along y = −4.2, whose two ends differ.
 */
export function twinRooms(): Scene {
  const at = (x: number, y: number, yaw = 0): Place => ({ foot: [x, y, 0], yaw });
  const block = (x: number, y: number, size: Vector3) => standing('box', [x, y, 0], size);
  const room = (x: number) => [
    ...[-2.3, 2.3].map((side) => block(x + side, -3.1, [3.6, 0.2, HEIGHT])),
    block(x, 3.1, [8.2, 0.2, HEIGHT]),
    ...[-4.1, 4.1].map((side) => block(x + side, 0, [0.2, 6.4, HEIGHT])),
    block(x - 3.6, 1, [0.7, 2.2, 2.1]),
    block(x + 2.6, 2.6, [1.8, 0.7, 1.5]),
    block(x + 3.3, -2, [1, 1, 1.1]),
    ...table(at(x - 1, 2.2), [1.8, 0.9]),
    ...chair(at(x - 2.5, -2, 1)),
  ];
  const fixed = [
    ...shell([26, 10.6, HEIGHT], 7),
    ...room(0),
    ...room(TWIN_ROOM_SPACING),
    block(-3, -5, [1.4, 0.6, 2]),
    block(13.5, -5, [0.8, 0.6, 1.4]),
  ];
  return { fixed };
}
