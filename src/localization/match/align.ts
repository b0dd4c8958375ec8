import { shiftAt } from '../../geometry/vector6.js';
import { compose, type Pose } from '../../geometry/pose.js';
import { dot } from '../../geometry/vector.js';
import { FLAT, type Surfel, type SurfelGrid } from '../map/surfelGrid.js';
import { PlaneMatcher } from './planeMatcher.js';
import { StepCost } from './stepCost.js';

/** The cosine of the widest angle between the normals of two surfels that are one surface. */
const SAME_FACING = Math.SQRT1_2;
/** In cells: Tukey's cut-off, the thickness at which a plane counts half, and a step too small. */
const CUTOFF = 0.8;
const ROUGH = 0.12;
const SETTLED = 0.03;
/** The distance, in cells, at which a step's turn is measured. */
const ARM = 12;
/** The weight that holds what the planes leave free, against about one for each plane. */
const DAMPING = 0.05;

export interface Alignment {
  mapFromView: Pose;
  /** From 0 to 1: how much of the view lay on the map's planes before the last step. */
  fit: number;
}

/** Matches surfels to the map's planes and solves for the pose in closed form, until it settles. */
export function align(grid: SurfelGrid, surfels: Surfel[], start: Pose, rounds: number): Alignment {
  const { size } = grid;
  let mapFromView = start;
  let fit = 0;
  for (let round = 0; round < rounds; round++) {
    const cost = new StepCost();
    const matcher = new PlaneMatcher(mapFromView);
    fit = 0;
    for (const surfel of surfels) {
      const { center } = surfel;
      if (!matcher.match(grid, center) || !facesAlike(matcher, surfel, size)) continue;
      const closeness = matcher.tukeyWeight(CUTOFF * size);
      const weight = closeness / (1 + (matcher.thickness / (ROUGH * size)) ** 2);
      cost.addPlane(center, matcher, weight);
      fit += closeness ** 4 / surfels.length;
    }
    const step = cost.solve(DAMPING, ARM * size);
    mapFromView = compose(mapFromView, step);
    if (shiftAt(ARM * size, step) < SETTLED * size) break;
  }
  return { mapFromView, fit };
}

/** The normal of a bush or a corner depends on where the cell cuts it, so any will do there. */
export function facesAlike(matcher: PlaneMatcher, surfel: Surfel, size: number): boolean {
  const isRough = Math.max(surfel.thickness, matcher.thickness) > FLAT * size;
  return isRough || Math.abs(dot(matcher.normal, surfel.normal)) > SAME_FACING;
}
