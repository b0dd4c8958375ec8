import { dot, norm, normalize, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import { blankSurfel, type SurfelGrid } from '../map/surfelGrid.js';

// All in cells.
/** Thicker surfaces may be leaves or a passer-by's trail, which light goes through. */
const SOLID = 0.1;
/** Both ends of a ray must be this far from a surface, lest a small error put it between them. */
const CLEARANCE = 1;
/** The ray must meet the surface this near the middle of its points, and so not past its edge. */
const SURELY_ON = 0.4;

// Rays advance by half a cell.
const MAX_STEPS = 120;
const STEPS_BEHIND = 80;
const MIN_POINTS = 4;

const surfel = blankSurfel();

/** Whether a ray passed through a solid surface of the map, as it cannot from the right pose. */
export function crossesMap(grid: SurfelGrid, from: Vector3, to: Vector3): boolean {
  const { size } = grid;
  const ray = subtract(to, from);
  const steps = (2 * norm(ray)) / size;
  for (let step = 2, last = -1; step < Math.min(steps - 2, MAX_STEPS); step++) {
    const part = step / steps;
    const cell = grid.cellAt(
      from[0] + part * ray[0],
      from[1] + part * ray[1],
      from[2] + part * ray[2],
    );
    if (cell < 0 || cell === last) continue;
    last = cell;
    if (grid.pointsIn(cell) < MIN_POINTS || !grid.read(cell, surfel)) continue;
    if (surfel.thickness > SOLID * size) continue;
    const start = subtract(from, surfel.center);
    const before = dot(surfel.normal, start);
    const after = before + dot(surfel.normal, ray);
    if (before * after > 0 || Math.min(Math.abs(before), Math.abs(after)) < CLEARANCE * size)
      continue;
    const crossing = start.map((value, axis) => value + (ray[axis] * before) / (before - after));
    if (norm(crossing) < SURELY_ON * size) return true;
  }
  return false;
}

/** Whether the map holds anything on a ray, or behind its end. If not, that part may be unmapped. */
export function meetsMap(grid: SurfelGrid, from: Vector3, to: Vector3): boolean {
  const step = scale(normalize(subtract(to, from)), grid.size / 2);
  const steps = (2 * norm(subtract(to, from))) / grid.size + STEPS_BEHIND;
  for (let n = 2; n < steps; n++) {
    if (grid.cellAt(from[0] + n * step[0], from[1] + n * step[1], from[2] + n * step[2]) >= 0) {
      return true;
    }
  }
  return false;
}
