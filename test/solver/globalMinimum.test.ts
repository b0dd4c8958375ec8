// The quick part of bench/solver/main.ts.
import { describe, expect, it } from 'vitest';
import { TOLERANCE, excessOverSearch } from '../../bench/solver/globalMinimum.js';
import { costAt, leastCostByMultiStart } from '../../bench/solver/multiStart.js';
import { makeProblem } from '../../bench/solver/problems.js';
import { Random } from '../../src/geometry/random.js';
import { solvePose } from '../../src/solver/pose/solvePose.js';

const seeds = (count) => [...Array(count).keys()];
const failing = (all, degrees) =>
  all.filter((seed) => !excessOverSearch(seed, degrees).every((excess) => excess <= TOLERANCE));

describe('against a multi-start search', () => {
  it('degree 7 never ends higher', () => {
    expect(failing(seeds(400), [7])).toEqual([]);
  });

  it('degrees 8 and 9 never end higher', () => {
    expect(failing(seeds(6), [8, 9])).toEqual([]);
  });

  it('finds the deepest of several minima in a shallow valley', () => {
    expect(failing([1118, 1857, 2132, 2302, 2448, 2752], [7])).toEqual([]);
  });

  it('the search itself reaches the minimum, so the comparison can fail', () => {
    for (const seed of seeds(10)) {
      const { correspondences } = makeProblem(new Random(seed), { lines: 2, planes: 5, noise: 1 });
      const least = costAt(correspondences, solvePose(correspondences));
      expect(leastCostByMultiStart(correspondences)).toBeCloseTo(least, 8);
    }
  });
});
