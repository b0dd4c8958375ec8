import type { Vector3 } from '../../geometry/vector.js';

const CELL = 2;
/** Rays stride as if no ground were steeper; a steeper crest, if thin, may be stepped over. */
export const STEEPEST_SLOPE = 0.15;
const SHORTEST_STRIDE = 1;
const HEIGHT_TOLERANCE = 1e-4;
const MOST_REFINEMENTS = 30;

export interface Area {
  low: [x: number, y: number];
  high: [x: number, y: number];
}

/** The ground: heights on a grid, bilinear in between, continued outwards from its border. */
export class Terrain {
  private readonly heights: Float64Array;
  private readonly left: number;
  private readonly bottom: number;
  private readonly columns: number;
  private readonly rows: number;

  constructor({ low, high }: Area, height: (x: number, y: number) => number) {
    [this.left, this.bottom] = low;
    this.columns = Math.ceil((high[0] - low[0]) / CELL) + 2;
    this.rows = Math.ceil((high[1] - low[1]) / CELL) + 2;
    this.heights = new Float64Array(this.columns * this.rows).map((_, node) =>
      height(
        low[0] + CELL * (node % this.columns),
        low[1] + CELL * Math.floor(node / this.columns),
      ),
    );
  }

  heightAt(x: number, y: number): number {
    const { heights, columns, rows } = this;
    const u = clamp((x - this.left) / CELL, columns - 2);
    const v = clamp((y - this.bottom) / CELL, rows - 2);
    const column = u | 0;
    const row = v | 0;
    const below = row * columns + column;
    const above = below + columns;
    const near = heights[below] + (u - column) * (heights[below + 1] - heights[below]);
    const far = heights[above] + (u - column) * (heights[above + 1] - heights[above]);
    return near + (v - row) * (far - near);
  }

  /** Shortens `ranges[beam]` to where the ray along the unit `direction` meets the ground. */
  shorten(ranges: Float64Array, beam: number, origin: Vector3, direction: Float64Array): void {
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
        ranges[beam] = next;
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
}

function clamp(value: number, highest: number): number {
  return value < 0 ? 0 : value > highest ? highest : value;
}
