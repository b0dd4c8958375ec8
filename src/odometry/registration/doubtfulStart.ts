import type { Fit } from './fit.js';
import type { Verdict } from './verdict.js';

/** With this share of the points on planes, the scene outweighs the map's first poses. */
const AMPLE_COVERAGE = 0.5;

/**
 * Where planes are scarce, a wrong first step sets the speed, and the map is drawn to suit it. So
 * the doubt about a map's first fit passes to the later ones, until planes are ample.
 */
export class DoubtfulStart {
  private isInDoubt?: boolean;

  review(verdict: Verdict, { coverage }: Fit): Verdict {
    this.isInDoubt = (this.isInDoubt ?? verdict.kind === 'suspect') && coverage < AMPLE_COVERAGE;
    if (!this.isInDoubt || verdict.kind !== 'sound') return verdict;
    const cause = 'planes are scarce, and the first step on this map was in doubt';
    return { ...verdict, kind: 'unproven', cause };
  }
}
