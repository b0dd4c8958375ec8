import { compose, invert, type Pose } from '../../geometry/pose.js';
import { BLOCK_SIZE } from '../map/pointBlocks.js';
import type { SavedMap } from '../map/savedMap.js';
import type { View } from '../match/view.js';
import { cellFor, findPlaces, fineCellFor, MAX_CELL, WEIGHED_SURFELS } from './findPlaces.js';
import type { Hint } from './hint.js';
import { Lattice, VIEW_REACH } from './lattice.js';
import { beats, fits } from './verdict.js';

/** With more cells than about this to search, cells of twice the size are used: a quarter of the work. */
const MANY_CELLS = 200_000;
/** A hint picks one of two like places if the other is this many times, and metres, further off. */
const HINT_RATIO = 1.5;
const HINT_MARGIN = 1.5;

export interface Finding {
  /** `mapFromOdom` of each place that the view does not tell from the best. Empty if none fits. */
  places: Pose[];
  /** The one of them to take, if there is just one or a hint singles it out. */
  chosen?: Pose;
  /** The size of the cells in which they were compared, in metres. */
  cell: number;
}

/** Looks for the one place in a map from which a view could have been seen. */
export class Search {
  /** Of the whole map, by the size of their cells. */
  private readonly lattices = new Map<number, Lattice>();

  constructor(private readonly map: SavedMap) {}

  find(view: View, odomFromView: Pose, hint?: Hint): Finding {
    const { map } = this;
    const size = cellFor(view, map);
    const cell = fineCellFor(size, map);
    const lattice = hint ? this.latticeNear(hint, odomFromView, size) : this.wholeLattice(size);
    if (!lattice) return { places: [], cell };
    const mapFromOdomAt = (mapFromView: Pose) => compose(mapFromView, invert(odomFromView));
    const isAllowed = (pose: Pose) => !hint || hint.distanceTo(mapFromOdomAt(pose)) <= hint.radius;
    const [best, ...others] = findPlaces(map, lattice, view, cell, isAllowed);
    if (!best || !fits(best)) return { places: [], cell };

    const surfels = view.surfels(cell).slice(0, WEIGHED_SURFELS);
    const rivals = others.filter((other) => !beats(best, other, surfels, map.grid(cell)));
    const alike = [best, ...rivals]
      .map((place) => ({ place, mapFromOdom: mapFromOdomAt(place.mapFromView) }))
      .map((each) => ({ ...each, mismatch: hint?.mismatchWith(each.mapFromOdom) ?? 0 }))
      .sort((a, b) => a.mismatch - b.mismatch);
    const [first, second] = alike;
    const isClear = !second || second.mismatch > HINT_RATIO * first.mismatch + HINT_MARGIN;
    const chosen = isClear && fits(first.place) ? first.mapFromOdom : undefined;
    return { places: alike.map(({ mapFromOdom }) => mapFromOdom), chosen, cell };
  }

  private wholeLattice(viewCell: number): Lattice {
    const blocks = this.allBlocks();
    const isSlow = blocks.length * (BLOCK_SIZE / viewCell) ** 2 > MANY_CELLS;
    const size = isSlow ? Math.min(2 * viewCell, MAX_CELL) : viewCell;
    if (!this.lattices.has(size)) this.lattices.set(size, new Lattice(this.map, blocks, size));
    return this.lattices.get(size)!;
  }

  private latticeNear(hint: Hint, odomFromView: Pose, size: number): Lattice | undefined {
    const reach = hint.radius + hint.travelTo(odomFromView) + 1.5 * VIEW_REACH * size;
    const [x, y] = hint.mapFromBody.translation;
    const blocks = this.allBlocks().filter((block) => {
      const center = this.map.blockCenter(block);
      return Math.hypot(center[0] - x, center[1] - y) < reach;
    });
    return blocks.length > 0 ? new Lattice(this.map, blocks, size) : undefined;
  }

  private allBlocks(): number[] {
    return Array.from({ length: this.map.blocks.table.count }, (_, block) => block);
  }
}
