import { POINT_FLOATS, rangeAt } from '../kernel/kernel.js';
import { thinnestAxis } from './flatness.js';

/** Misses lie beyond this share of the greatest range, even with noise added to them. */
export const SHORT_OF_MISSES = 0.985;
/** Fewer misses than this share of the points, or this number, do no harm. */
const FEWEST = { share: 0.03, count: 12 };
/** A real wall goes on nearer: the band of the same width before a shell holds this share at most. */
const EMPTY_BEFORE = 0.25;
/** The last ring on level ground is at one range too, but flatter than this share of it. */
const FLAT = 0.01;
const LOOKED_AT = 1000;

/**
 * Some drivers and simulators report a ray that hit nothing at their range limit. That draws a
 * shell which travels with the sensor. Gives its range, if the thinned points hold one.
 */
export function findMissRange(points: Float32Array): number | undefined {
  const step = POINT_FLOATS * Math.ceil(points.length / POINT_FLOATS / LOOKED_AT);
  let farthest = 0;
  for (let at = 0; at < points.length; at += step) {
    farthest = Math.max(farthest, rangeAt(points, at));
  }
  const shell: number[] = [];
  let before = 0;
  for (let at = 0; at < points.length; at += step) {
    const share = rangeAt(points, at) / farthest;
    if (share > SHORT_OF_MISSES) shell.push(...points.subarray(at, at + POINT_FLOATS));
    else if (share > SHORT_OF_MISSES ** 2) before++;
  }
  const count = shell.length / POINT_FLOATS;
  if (count < Math.max(FEWEST.count, (FEWEST.share * points.length) / step || 0)) return undefined;
  if (before > EMPTY_BEFORE * count) return undefined;
  return thinnestAxis(shell).variance > (FLAT * farthest) ** 2 ? farthest : undefined;
}
