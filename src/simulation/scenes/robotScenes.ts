import { Random } from '../../geometry/random.js';
import type { Vector3 } from '../../geometry/vector.js';
import { wave, type Path } from '../paths/path.js';
import type { Place } from '../paths/route.js';
import { shell } from './indoorScenes.js';
import { bin, boulder, bush, lampPost, part, potPlant, tree } from './props.js';
import type { Scene } from './scene.js';
import { standing, type Solid } from './solid.js';
import { Terrain, type Area } from './terrain.js';

type Prop = (place: Place, random: Random) => Solid[];

/** Things stand within this many metres of a path's bounding box. */
const SURROUNDINGS = 35;
/** The end walls of a straight corridor lie beyond any range. */
const ENDLESS = 2000;

export interface CorridorShape {
  width: number;
  height: number;
  /** Where along x pillars stand, against the left and the right wall in turn. */
  pillars: readonly number[];
}

/** A corridor along x without end, bare but for its pillars. */
export function straightCorridorScene(shape: CorridorShape, seed: number): Scene {
  const { width, height, pillars } = shape;
  const random = new Random(seed);
  const pillar = (x: number, k: number) => {
    const depth = Math.min(random.uniform(0.25, 0.45), width / 5);
    const foot: Vector3 = [x + random.uniform(-0.3, 0.3), (k % 2 ? -width : width) / 2, 0];
    return standing('box', foot, [random.uniform(0.35, 0.6), 2 * depth, height]);
  };
  return { fixed: [...shell([ENDLESS, width, height]), ...pillars.map(pillar)] };
}

/** A hall of 18 × 12 m with cabinets, drums and plants, clear within 5.5 × 2.5 m of its centre. */
export function hallScene(seed: number): Scene {
  const random = new Random(seed);
  const upright =
    (shape: 'box' | 'cylinder'): Prop =>
    (place) => {
      const [length, width] = [random.uniform(0.5, 1.4), random.uniform(0.5, 1)];
      return [part(shape, place, [0, 0, 0], [length, width, random.uniform(0.7, 2.4)])];
    };
  const props = [upright('box'), upright('box'), upright('box'), upright('cylinder'), potPlant];
  const fixed = shell([18, 12, 3.4]);
  for (let count = 0; count < 24;) {
    const foot: Vector3 = [random.uniform(-8.5, 8.5), random.uniform(-5.5, 5.5), 0];
    if (Math.abs(foot[0]) < 6.5 && Math.abs(foot[1]) < 3.5) continue;
    const place = { foot, yaw: random.uniform(0, Math.PI) };
    fixed.push(...props[count++ % props.length](place, random));
  }
  return { fixed };
}

/** Level ground under an open sky, with sheds, posts, bins and trees around a base's path. */
export function yardScene(path: Path, seconds: number, seed: number, clearance = 3): Scene {
  const shed: Prop = (place, random) => {
    const size: Vector3 = [random.uniform(2, 8), random.uniform(2, 5), random.uniform(2.5, 7)];
    return [part('box', place, [0, 0, 0], size)];
  };
  const plot = new Plot(path, seconds, seed);
  const fixed = [
    standing('box', [0, 0, -1], [1e5, 1e5, 1]),
    ...plot.scatter(shed, 40, clearance + 5),
    ...plot.scatter(lampPost, 15, clearance),
    ...plot.scatter(bin, 15, clearance),
    ...plot.scatter(tree, 15, clearance + 2),
  ];
  return { fixed };
}

export interface Roughness {
  /** The height of the clods and ruts, in metres. */
  bumps: number;
  /** In metres. */
  grass: number;
  /** In a hectare. There are a fifth as many trees, and a fifth as many boulders. */
  bushes: number;
}

/** Lumpy, grassy ground with bushes and not one wall, around a base's path. */
export function scrubScene(
  path: Path,
  seconds: number,
  seed: number,
  { bumps, grass, bushes }: Roughness,
): Scene {
  const plot = new Plot(path, seconds, seed);
  const random = new Random(seed + 1);
  const height = (x: number, y: number) =>
    bumps * (random.uniform(-0.5, 0.5) + wave(x + 0.4 * y, 1 / 11) * wave(y, 1 / 7.3, seed));
  const fixed = [
    ...plot.scatter(bush, bushes, 4),
    ...plot.scatter(tree, bushes / 5, 5),
    ...plot.scatter(boulder, bushes / 5, 4),
  ];
  return { fixed, terrain: new Terrain(plot.area, height, { cell: 0.7, grass }) };
}

/** The land around a path. */
class Plot {
  readonly area: Area;
  private readonly positions: Vector3[] = [];
  private readonly random: Random;

  constructor(path: Path, seconds: number, seed: number) {
    for (let time = 0; time <= seconds + 0.1; time += 0.1)
      this.positions.push(path(time).translation);
    const [xs, ys] = [0, 1].map((axis) => this.positions.map((point) => point[axis]));
    this.area = {
      low: [Math.min(...xs) - SURROUNDINGS, Math.min(...ys) - SURROUNDINGS],
      high: [Math.max(...xs) + SURROUNDINGS, Math.max(...ys) + SURROUNDINGS],
    };
    this.random = new Random(seed);
  }

  /** Props at random places, less those whose centre is within `clearance` metres of the path. */
  scatter(prop: Prop, perHectare: number, clearance: number): Solid[] {
    const { random, positions } = this;
    const { low, high } = this.area;
    const length = Math.round((perHectare * (high[0] - low[0]) * (high[1] - low[1])) / 1e4);
    return Array.from({ length }).flatMap(() => {
      const [x, y] = [random.uniform(low[0], high[0]), random.uniform(low[1], high[1])];
      if (positions.some((point) => Math.hypot(point[0] - x, point[1] - y) < clearance)) return [];
      return prop({ foot: [x, y, 0], yaw: random.uniform(0, Math.PI) }, random);
    });
  }
}
