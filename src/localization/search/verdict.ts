import { transformPoint } from '../../geometry/pose.js';
import type { SurfelGrid } from '../map/surfelGrid.js';
import type { Evidence } from '../match/evidence.js';
import { meetsMap } from '../match/rays.js';
import type { SeenSurfel } from '../match/view.js';

/** On real recordings right places agree by 0.75 or more, and wrong ones by 0.6 or less. */
const MIN_AGREEMENT = 0.7;
const MIN_SUPPORT = 6;
/** Up to 2 % of a view is seen through the map at the right place, for what has moved since. */
export const MAX_IMPOSSIBLE = 0.06;
/** A place with less than this share of the best one's agreement does not look like it. */
const ALIKE = 0.6;
/** To beat a place that does, the best must explain this much more of the view, */
const MIN_LEAD = 0.04;
/** and what only it explains must be this many times what only the other does. */
const MIN_LEAD_RATIO = 2.5;

export function fits({ agreement, support, impossible }: Evidence): boolean {
  return agreement >= MIN_AGREEMENT && support >= MIN_SUPPORT && impossible <= MAX_IMPOSSIBLE;
}

/** Whether the view tells the best place from another, by what the map shows of both. */
export function beats(best: Evidence, other: Evidence, surfels: SeenSurfel[], grid: SurfelGrid) {
  if (other.agreement < ALIKE * best.agreement) return true;
  // A surfel counts against a place only where the map shows something else, and not in its holes.
  const countAgainst = ({ onMap, mapFromView }: Evidence, rival: Evidence) =>
    surfels.filter(
      ({ center, seenFrom }, n) =>
        rival.onMap[n] &&
        !onMap[n] &&
        meetsMap(grid, transformPoint(mapFromView, seenFrom), transformPoint(mapFromView, center)),
    ).length;
  const [won, lost] = [countAgainst(other, best), countAgainst(best, other)];
  return won - lost >= MIN_LEAD * surfels.length && won >= MIN_LEAD_RATIO * lost;
}
