import { transformPoint } from '../../src/geometry/pose.js';
import { Random } from '../../src/geometry/random.js';
import { rotate, transpose } from '../../src/geometry/rotation.js';
import { add, norm, normalize, scale, subtract } from '../../src/geometry/vector.js';
import { hasReturn } from '../../src/simulation/simulation.js';

export const EXACT = { noise: 0, dropout: 0 };

export const pointsOf = ({ points, times }) =>
  Array.from(times, (_, k) => points.slice(3 * k, 3 * k + 3));

/** By the shapes' implicit equations, which share nothing with the ray caster. */
function holds(solid, point, seconds) {
  const offset = subtract(point, add(solid.center, scale(solid.velocity, seconds)));
  if (norm(offset) > solid.radius) return false;
  const local = rotate(transpose(solid.worldFromSolid), offset);
  const [x, y, z] = local.map((value, k) => Math.abs(value) / solid.halfSize[k]);
  if (solid.shape === 'box') return Math.max(x, y, z) < 1;
  return solid.shape === 'cylinder' ? Math.hypot(x, y) < 1 && z < 1 : Math.hypot(x, y, z) < 1;
}

/** Walks random rays of a sweep: empty space up to the return, and matter just behind it. */
export function faultyRays(simulation, index, rays) {
  const { scene, lidar } = simulation.setup;
  const { stampNs, points, times } = simulation.sweep(index);
  const start = simulation.secondsAt(stampNs);
  const solids = [...scene.fixed, ...(scene.movingAt?.(start) ?? [])];
  const blank = { scene: { fixed: [] }, lidar: { ...lidar, missesAtMaxRange: true } };
  const aims = simulation.with(blank).sweep(index).points;
  const random = new Random(index);
  return Array.from({ length: rays }, () => random.integer(times.length)).filter((ray) => {
    const pose = simulation.truthAt(simulation.stampAt(start + times[ray]));
    const direction = normalize(aims.subarray(3 * ray, 3 * ray + 3));
    const at = (range) => transformPoint(pose, scale(direction, range));
    const isMatter = (point, among) =>
      point[2] < (scene.terrain?.heightAt(point[0], point[1]) ?? -Infinity) ||
      among.some((solid) => holds(solid, point, times[ray]));
    const returned = hasReturn(points, ray);
    const range = returned ? norm(points.subarray(3 * ray, 3 * ray + 3)) : lidar.maxRange;
    const middle = at(range / 2);
    const near = solids.filter(
      ({ center, radius }) => norm(subtract(center, middle)) < range / 2 + radius + 5,
    );
    const opaque = near.filter(({ shape }) => shape !== 'foliage');
    for (let step = 0; step < 30; step++) {
      if (isMatter(at(random.uniform(0, range - 0.02)), opaque)) return true;
    }
    return returned && ![1e-3, 0.02].some((past) => isMatter(at(range + past), near));
  });
}
