import { Random } from '../../geometry/random.js';
import type { Vector3 } from '../../geometry/vector.js';
import type { Path } from '../paths/path.js';
import { bin, boulder, bush, car, lampPost, part, tree } from './props.js';
import { Route, type Place } from '../paths/route.js';
import type { Scene } from './scene.js';
import type { Solid } from './solid.js';
import { traffic } from './traffic.js';

type Range = [low: number, high: number];

/** Props of one kind along both sides of a route; all in metres. */
interface Row {
  prop: (place: Place, random: Random) => Solid[];
  spacing: Range;
  aside: Range;
}

const kerbstone = (place: Place) => [part('box', place, [0, 0, -0.3], [6, 0.3, 0.44])];

const STREET_ROWS: Row[] = [
  { prop: car, spacing: [5.5, 30], aside: [6, 6.4] },
  { prop: kerbstone, spacing: [6, 6], aside: [7.5, 7.5] },
  { prop: lampPost, spacing: [25, 35], aside: [8, 8] },
  { prop: tree, spacing: [7, 30], aside: [8, 8.6] },
  { prop: bin, spacing: [10, 50], aside: [10, 10.5] },
  { prop: bush, spacing: [4, 20], aside: [10.8, 13] },
  { prop: tree, spacing: [10, 30], aside: [25, 60] },
];

const FIELD_ROWS: Row[] = [
  { prop: bush, spacing: [8, 25], aside: [4, 70] },
  { prop: boulder, spacing: [8, 25], aside: [4, 70] },
  { prop: tree, spacing: [20, 50], aside: [10, 80] },
];

/** A town built around the first `seconds` of a car's path, with traffic at `speed` m/s. */
export function streetScene(path: Path, seconds: number, speed: number, seed: number): Scene {
  const random = new Random(seed);
  const route = new Route(path, seconds, 0.05);
  const fixed = [1, -1].flatMap((side) => [
    ...buildings(route, side, random),
    ...STREET_ROWS.flatMap((row) => lineWith(row, route, side, random)),
  ]);
  return { terrain: route.terrain, fixed, movingAt: traffic(route, speed, random) };
}

/** Rolling ground with scattered bushes, boulders and trees, and not one wall. */
export function fieldScene(path: Path, seconds: number, seed: number): Scene {
  const random = new Random(seed);
  const route = new Route(path, seconds, 0.25);
  const fixed = [1, -1].flatMap((side) =>
    FIELD_ROWS.flatMap((row) => lineWith(row, route, side, random)),
  );
  return { terrain: route.terrain, fixed };
}

function lineWith({ prop, spacing, aside }: Row, route: Route, side: number, random: Random) {
  const solids: Solid[] = [];
  for (let along = 0; (along += random.uniform(...spacing)) < route.length;) {
    const place = route.place(along, side * random.uniform(...aside));
    if (route.isClear(place, [0, 0, 0], aside[0] - 0.5)) solids.push(...prop(place, random));
  }
  return solids;
}

/** Houses of uneven size, set-back and angle, with gaps, bays, and here and there a round tower. */
function buildings(route: Route, side: number, random: Random): Solid[] {
  const solids: Solid[] = [];
  for (let along = 0; along < route.length; along += random.uniform(1, 14)) {
    const size: Vector3 = [random.uniform(8, 24), random.uniform(8, 14), random.uniform(7, 18)];
    const [length, depth] = size;
    const place = route.place(along + length / 2, side * (random.uniform(12, 18) + depth / 2));
    place.yaw += random.gaussian(0.06);
    along += length;
    if (!route.isClear(place, size, 11)) continue;
    const isRound = random.uniform() < 0.15;
    solids.push(part(isRound ? 'cylinder' : 'box', place, [0, 0, -2], size));
    for (let bays = isRound ? 0 : random.integer(4); bays > 0; bays--) {
      const ahead = random.uniform(-0.4, 0.4) * length;
      const bay: Vector3 = [random.uniform(1, 3), random.uniform(0.3, 1.8), random.uniform(1, 4)];
      solids.push(part('box', place, [ahead, (-side * depth) / 2, random.uniform(-1, 4)], bay));
    }
  }
  return solids;
}
