import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/geometry/random.js';
import { norm, subtract, type Vector3 } from '../../../src/geometry/vector.js';
import { PointTree } from '../../../src/odometry/map/pointTree.js';

const random = new Random(1);
const within = (metres: number) => random.uniform(-metres, metres);
const SHAPES: Record<string, (index: number) => Vector3> = {
  'a volume': () => [within(5), within(5), within(5)],
  'level ground': () => [within(20), within(20), -1.5],
  'a line, in order': (index) => [0.25, index / 100, 2],
  'rings out to 900 m': (index) => {
    const [radius, angle] = [2.64 ** (index % 8), within(Math.PI)];
    return [radius * Math.cos(angle), radius * Math.sin(angle), 0];
  },
  'a lattice, with repeats': () => [random.integer(4), random.integer(4), random.integer(4)],
};
/** The tree cuts each coordinate to a millimetre. */
const ROUNDING = 0.007;

const packed = (points: Vector3[]) => Float32Array.from(points.flatMap((point) => [...point, 0]));

describe('the tree of the previous scan', () => {
  // One tree serves all, as it serves one scan after another.
  const tree = new PointTree();

  test.each(Object.entries(SHAPES))('agrees with a full search in %s', (_, pointOf) => {
    for (const size of [2000, 1, 7, 300]) {
      const points = Array.from({ length: size }, (_, index) => pointOf(index));
      tree.build(packed(points));
      for (let trial = 0; trial < 20; trial++) {
        const query = subtract(pointOf(random.integer(size)), [within(1), within(1), within(1)]);
        const distanceTo = (index: number) => norm(subtract(points[index], query));
        const all = points.map((_, index) => distanceTo(index)).sort((a, b) => a - b);
        for (const count of [1, 8]) {
          const found = tree.nearest(query, count);
          expect(new Set(found).size).toBe(Math.min(count, size));
          const distances = found.map(distanceTo).sort((a, b) => a - b);
          distances.forEach((distance, k) => expect(distance - all[k]).toBeLessThan(ROUNDING));
        }
      }
    }
  });

  test('finds nothing beyond the reach, or among no points', () => {
    tree.build(packed([[3, 0, 0]]));
    expect(tree.nearest([2.1, 0, 0], 1, 1)).toEqual([0]);
    expect(tree.nearest([1.9, 0, 0], 1, 1)).toEqual([]);
    tree.build(packed([]));
    expect(tree.nearest([3, 0, 0], 8)).toEqual([]);
  });

  test('does not overflow the stack on 90,000 points in one place', () => {
    tree.build(new Float32Array(4 * 90_000).fill(2));
    expect(tree.nearest([2, 2, 2], 8)).toHaveLength(8);
  });
});
