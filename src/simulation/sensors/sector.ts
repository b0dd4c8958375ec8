import { rotate } from '../../geometry/rotation.js';
import { cross, dot, norm, subtract, type Vector3 } from '../../geometry/vector.js';
import { columnAzimuth, columnSeconds, type Lidar } from './lidar.js';
import type { Path } from '../paths/path.js';
import type { Solid } from '../scenes/solid.js';

/** One column in the world. Its beam of elevation e points along cos(e)·outward + sin(e)·up. */
export interface Firing {
  column: number;
  /** After the start of the sweep. */
  seconds: number;
  origin: Vector3;
  outward: Vector3;
  up: Vector3;
  /** Of the plane that holds the beams. */
  normal: Vector3;
}

export function firingOf(lidar: Lidar, path: Path, start: number, column: number): Firing {
  const seconds = columnSeconds(lidar, column);
  const azimuth = columnAzimuth(lidar, column);
  const { rotation, translation } = path(start + seconds);
  const outward = rotate(rotation, [Math.cos(azimuth), Math.sin(azimuth), 0]);
  const up = rotate(rotation, [0, 0, 1]);
  return { column, seconds, origin: translation, outward, up, normal: cross(outward, up) };
}

/**
 * The solids that a run of firings could hit: those near the half-plane of the middle one, with an
 * allowance for how far the others have turned and shifted from it. It holds for any path.
 */
export function solidsInSector(solids: readonly Solid[], firings: readonly Firing[]): Solid[] {
  const { origin, outward, normal } = firings[firings.length >> 1];
  const lastSeconds = firings[firings.length - 1].seconds;
  let turn = 0;
  let shift = 0;
  for (const firing of firings) {
    const tilt = norm(subtract(firing.normal, normal));
    turn = Math.max(turn, tilt, norm(subtract(firing.outward, outward)));
    shift = Math.max(shift, norm(subtract(firing.origin, origin)));
  }
  return solids.filter(({ center, velocity, radius }) => {
    const toCenter = subtract(center, origin);
    const reach = radius + shift + norm(velocity) * lastSeconds + turn * norm(toCenter);
    return Math.abs(dot(toCenter, normal)) <= reach && dot(toCenter, outward) >= -reach;
  });
}
