import type { Path } from '../paths/path.js';
import type { Solid } from '../scenes/solid.js';
import type { Terrain } from '../scenes/terrain.js';

/** What one sweep looks at, and from where. */
export interface View {
  path: Path;
  /** When the sweep starts, in seconds. */
  start: number;
  /** Casting is fastest with the nearest first. */
  solids: readonly Solid[];
  terrain?: Terrain;
}

/** Finds where a LiDAR's rays end, one column at a time. */
export interface Caster {
  /** For each beam of the present column: to the nearest surface, or the LiDAR's greatest range. */
  readonly ranges: Float64Array;
  /** Casts each column in turn, and yields its number. */
  columns(view: View): Iterable<number>;
  /** Writes the point `range` metres along a beam of the present column, in the sensor's frame. */
  place(beam: number, range: number, points: Float32Array, at: number): void;
}
