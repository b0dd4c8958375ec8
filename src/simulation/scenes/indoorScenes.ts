import { Random } from '../../geometry/random.js';
import type { Vector3 } from '../../geometry/vector.js';
import { chair, person, potPlant, table } from './props.js';
import type { Place } from '../paths/route.js';
import type { Scene } from './scene.js';
import { standing, type Solid } from './solid.js';
import { moving } from './traffic.js';

const WALL = 0.2;
const CORRIDOR_WIDTH = 2.6;
const CORRIDOR_HEIGHT = 2.8;

const at = (x: number, y: number, yaw = 0): Place => ({ foot: [x, y, 0], yaw });

/** Floor, ceiling and four walls around an empty space, whose floor is centred on (x, 0, 0). */
export function shell([length, width, height]: Vector3, x = 0): Solid[] {
  const slab: Vector3 = [length + WALL, width + WALL, WALL];
  return [
    standing('box', [x, 0, -WALL], slab),
    standing('box', [x, 0, height], slab),
    ...[-0.5, 0.5].flatMap((side) => [
      standing('box', [x + side * (length + WALL), 0, 0], [WALL, width + WALL, height]),
      standing('box', [x, side * (width + WALL), 0], [length + WALL, WALL, height]),
    ]),
  ];
}

/** An office of 14 × 10 m, furnished but for a ring in the middle, through which a person walks. */
export function officeScene(seed: number): Scene {
  const random = new Random(seed);
  const desks = [at(-4, 3.9), at(-0.5, 4, 0.1), at(3.2, 3.8, -0.2), at(0, 0, 0.4), at(2, -4)];
  const fixed = [
    ...shell([14, 10, 3.2]),
    standing('cylinder', [-4.8, -2.2, 0], [0.6, 0.6, 3.2]),
    standing('cylinder', [4.8, 2.2, 0], [0.6, 0.6, 3.2]),
    standing('box', [0, 1.5, 2.85], [14, 0.4, 0.35]),
    standing('box', [-6.7, 1, 0], [0.6, 2.4, 2.1]),
    standing('box', [6.75, -2, 0], [0.5, 3, 1.9]),
    standing('box', [5.6, -4, 0], [1.8, 0.1, 1.9], 0.7),
    standing('ellipsoid', [-3, -4.2, 0], [2.2, 1.1, 0.9]),
    ...[at(-6.3, 4.3), at(6.3, 4.2), at(-6.2, -4.2)].flatMap(potPlant),
    ...desks.flatMap((desk) => [...table(desk, [1.8, 0.9]), ...deskClutter(desk, random)]),
  ];
  const pacing = (seconds: number) => at(5 * Math.sin(0.2 * seconds + 1), -3);
  return { fixed, movingAt: (seconds) => moving(person, pacing, seconds) };
}

/** A study of 5 × 4 m. */
export function smallRoomScene(seed: number): Scene {
  const desk = at(1.2, 1.55);
  const fixed = [
    ...shell([5, 4, 2.5]),
    standing('box', [-2.2, 0.8, 0], [0.6, 1.5, 2]),
    standing('box', [2.35, -0.9, 0], [0.3, 1, 1.7]),
    standing('ellipsoid', [0, -1.6, 0], [1.8, 0.8, 0.8]),
    ...potPlant(at(-2, -1.5)),
    ...table(desk, [1.5, 0.7]),
    ...deskClutter(desk, new Random(seed)),
  ];
  return { fixed };
}

/** A corridor along x, closed at both `ends`, with nothing but its walls within `bare`. */
export function corridorScene(ends: [number, number], bare: [number, number], seed: number): Scene {
  const random = new Random(seed);
  const fixed = shell(
    [ends[1] - ends[0], CORRIDOR_WIDTH, CORRIDOR_HEIGHT],
    (ends[0] + ends[1]) / 2,
  );
  for (let x = bare[0]; x > ends[0]; x -= random.uniform(2, 3.5)) {
    fixed.push(...corridorBay(x, -1, random));
  }
  for (let x = bare[1]; x < ends[1]; x += random.uniform(2, 3.5)) {
    fixed.push(...corridorBay(x, 1, random));
  }
  return { fixed };
}

/** Two pilasters and their lintel starting at x, then one piece of furniture, towards `sign`. */
function corridorBay(x: number, sign: number, random: Random): Solid[] {
  const middle = x + sign * 0.15;
  const wall = CORRIDOR_WIDTH / 2;
  const side = random.uniform() < 0.5 ? -1 : 1;
  const foot: Vector3 = [x + sign * 1.2, side * (wall - 0.28), 0];
  const furniture = [
    [standing('box', foot, [random.uniform(0.6, 1.2), 0.55, random.uniform(1.2, 2.1)])],
    [standing('cylinder', foot, [0.5, 0.5, random.uniform(0.9, 1.6)])],
    potPlant({ foot, yaw: 0 }),
  ];
  return [
    ...[-wall, wall].map((y) => standing('box', [middle, y, 0], [0.3, 0.6, CORRIDOR_HEIGHT])),
    standing('box', [middle, 0, CORRIDOR_HEIGHT - 0.4], [0.3, CORRIDOR_WIDTH, 0.4]),
    ...furniture[random.integer(furniture.length)],
  ];
}

function deskClutter({ foot: [x, y] }: Place, random: Random): Solid[] {
  const things = Array.from({ length: 3 }, () => {
    const foot: Vector3 = [x + random.uniform(-0.6, 0.6), y + random.uniform(-0.2, 0.2), 0.76];
    const size: Vector3 = [random.uniform(0.2, 0.6), 0.2, random.uniform(0.1, 0.45)];
    return standing('box', foot, size, random.uniform(-1, 1));
  });
  return [...things, ...chair(at(x + 1.2, y, random.uniform(0, 2 * Math.PI)))];
}
