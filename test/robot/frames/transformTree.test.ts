import { describe, expect, it } from 'vitest';
import { TransformTree } from '../../../src/robot/frames/transformTree.js';

const ns = (seconds) => BigInt(Math.round(seconds * 1e9));
const along = (x, seconds = 0) => ({
  stampNs: ns(seconds),
  pose: { rotation: [1, 0, 0, 0, 1, 0, 0, 0, 1], translation: [x, 0, 0] },
});
const xOf = (tree, seconds, target = 'base', source = 'slider') =>
  tree.lookup(target, source, ns(seconds)).pose?.translation[0];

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
    ['holds the last sample after that', 4.5, 40],
  ])('%s', (_, seconds, x) => {
    expect(xOf(sliding([1, 10], [2, 20], [3, 40]), seconds)).toBeCloseTo(x);
  });

  it.each([
    [0.7, '0.3 s before'],
    [1.4, '0.3 s after'],
    [1.7e9, '1699999998.9 s after'],
  ])('knows nothing of a joint at %s s, far outside its samples', (seconds, side) => {
    const tree = sliding([1, 0], [1.05, 1], [1.1, 2]);
    expect(tree.lookup('base', 'slider', ns(seconds)).fault).toContain(
      `${side} the samples of the joint from base to slider`,
    );
    expect(xOf(tree, 1.3)).toBe(2);
  });

  it('starts over when the stamps go back', () => {
    expect(xOf(sliding([100, 1], [101, 2], [5, 7], [6, 9]), 5.5)).toBeCloseTo(8);
  });

  it('lets a repeated stamp replace its sample', () => {
    expect(xOf(sliding([1, 1], [1, 2]), 1)).toBe(2);
  });

  it('forgets what is older than ten seconds', () => {
    expect(xOf(sliding([0, 1], [20, 2], [21, 3]), 0)).toBeUndefined();
  });

  it('finds nothing between separate trees, or in a loop that misses the target', () => {
    const tree = sliding([0, 1]);
    tree.add('a', 'b', along(1), true);
    tree.add('b', 'a', along(1), true);
    expect(xOf(tree, 0, 'base', 'a')).toBeUndefined();
  });
});
