import { describe, expect, it } from 'vitest';
import { TransformTree } from '../../src/robot/transformTree.js';

const ns = (seconds) => BigInt(Math.round(seconds * 1e9));
const along = (x, seconds = 0) => ({
  stampNs: ns(seconds),
  pose: { rotation: [1, 0, 0, 0, 1, 0, 0, 0, 1], translation: [x, 0, 0] },
});
const xOf = (tree, seconds, target = 'base', source = 'slider') =>
  tree.lookup(target, source, ns(seconds))?.translation[0];

function sliding(...samples) {
  const tree = new TransformTree();
  for (const [seconds, x] of samples) tree.add('base', 'slider', along(x, seconds), false);
  return tree;
}

describe('TransformTree', () => {
  it.each([
    ['holds the first sample before it', 0, 10],
    ['interpolates', 1.25, 12.5],
    ['extrapolates for one interval', 3.5, 50],
    ['holds the last sample long after it', 9, 40],
  ])('%s', (_, seconds, x) => {
    expect(xOf(sliding([1, 10], [2, 20], [3, 40]), seconds)).toBeCloseTo(x);
  });

  it('starts over when the stamps go back', () => {
    expect(xOf(sliding([100, 1], [101, 2], [5, 7], [6, 9]), 5.5)).toBeCloseTo(8);
  });

  it('lets a repeated stamp replace its sample', () => {
    expect(xOf(sliding([1, 1], [1, 2]), 1)).toBe(2);
  });

  it('forgets what is older than ten seconds', () => {
    expect(xOf(sliding([0, 1], [20, 2], [21, 3]), 0)).toBe(2);
  });

  it('finds nothing between separate trees, or in a loop that misses the target', () => {
    const tree = sliding([0, 1]);
    tree.add('a', 'b', along(1), true);
    tree.add('b', 'a', along(1), true);
    expect(xOf(tree, 0, 'base', 'a')).toBeUndefined();
  });
});
