import type { Random } from '../../geometry/random.js';
import type { Vector3 } from '../../geometry/vector.js';
import { leafDepth } from './solid.js';

/** Rays stride as if no ground were steeper; a steeper crest, if thin, may be stepped over. */
export const STEEPEST_SLOPE = 0.15;
const SHORTEST_STRIDE = 1;
const HEIGHT_TOLERANCE = 1e-4;
const MOST_REFINEMENTS = 30;
/** A level ray meets rising ground at about this slope, which bounds its way through the grass. */
const LEAST_INCIDENCE = 0.03;

export interface Area {
  low: [x: number, y: number];
  high: [x: number, y: number];
}

export interface Surface {
  /** Between the grid's nodes, in metres. Default 2. */
  cell?: number;
  /** The height of grass, which rays enter to a random depth, in metres. Default 0. */
  grass?: number;
}

/** The ground: heights on a grid, bilinear in between, continued outwards from its border. */
export class Terrain {
  private readonly heights: Float64Array;
  private readonly left: number;
  private readonly bottom: number;
  private readonly columns: number;
  private readonly rows: number;
  private readonly cell: number;
  private readonly grass: number;

  constructor(
    { low, high }: Area,
    height: (x: number, y: number) => number,
    { cell = 2, grass = 0 }: Surface = {},
  ) {
    this.cell = cell;
    this.grass = grass;
    [this.left, this.bottom] = low;
    this.columns = Math.ceil((high[0] - low[0]) / cell) + 2;
    this.rows = Math.ceil((high[1] - low[1]) / cell) + 2;
    this.heights = new Float64Array(this.columns * this.rows).map((_, node) =>
      height(
        low[0] + cell * (node % this.columns),
        low[1] + cell * Math.floor(node / this.columns),
      ),
    );
  }

  heightAt(x: number, y: number): number {
    const { heights, columns, rows, cell } = this;
    const u = clamp((x - this.left) / cell, columns - 2);
    const v = clamp((y - this.bottom) / cell, rows - 2);
    const column = u | 0;
    const row = v | 0;
    const below = row * columns + column;
    const above = below + columns;
    const near = heights[below] + (u - column) * (heights[below + 1] - heights[below]);
    const far = heights[above] + (u - column) * (heights[above + 1] - heights[above]);
    return near + (v - row) * (far - near);
  }

  /** Shortens `ranges[beam]` to where the ray along the unit `direction` meets the ground. */
  shorten(
    ranges: Float64Array,
    beam: number,
    origin: Vector3,
    direction: Float64Array,
    random: Random,
  ): void {
    const fastestApproach = STEEPEST_SLOPE - direction[2];
    if (fastestApproach <= 0) return;
    const limit = ranges[beam];
    let near = 0;
    let above = origin[2] - this.heightAt(origin[0], origin[1]);
    let far = Infinity;
    let below = 0;
    // Stride until the ray is under the ground, then close in by false position.
    for (let refinements = 0; near < limit && above > 0;) {
      const next =
        far === Infinity
          ? Math.min(limit, near + above / fastestApproach + SHORTEST_STRIDE)
          : near + ((far - near) * above) / (above - below);
      const ground = this.heightAt(
        origin[0] + next * direction[0],
        origin[1] + next * direction[1],
      );
      const clearance = origin[2] + next * direction[2] - ground;
      if (Math.abs(clearance) < HEIGHT_TOLERANCE || refinements === MOST_REFINEMENTS) {
        ranges[beam] = this.grass > 0 ? this.inGrass(next, direction[2], random) : next;
        return;
      }
      if (clearance > 0) {
        near = next;
        above = clearance;
      } else {
        far = next;
        below = clearance;
      }
      if (far < Infinity) refinements++;
    }
  }

  private inGrass(toSoil: number, rise: number, random: Random): number {
    const entry = Math.max(toSoil - this.grass / Math.max(-rise, LEAST_INCIDENCE), 0);
    return Math.min(entry + leafDepth(random), toSoil);
  }
}

function clamp(value: number, highest: number): number {
  return value < 0 ? 0 : value > highest ? highest : value;
}
