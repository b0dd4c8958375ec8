import type { Random } from '../../geometry/random.js';
import { add, type Vector3 } from '../../geometry/vector.js';
import type { Place } from '../paths/route.js';
import { standing, type Shape, type Solid } from './solid.js';

/** A part of a prop, `offset` metres ahead of, left of and above the prop's place. */
export function part(shape: Shape, { foot, yaw }: Place, offset: Vector3, size: Vector3): Solid {
  const [ahead, left, up] = offset;
  const [cosine, sine] = [Math.cos(yaw), Math.sin(yaw)];
  const shift = [ahead * cosine - left * sine, ahead * sine + left * cosine, up];
  return standing(shape, add(foot, shift), size, yaw);
}

export function car(place: Place): Solid[] {
  return [
    part('box', place, [0, 0, 0.25], [4.3, 1.8, 0.65]),
    part('ellipsoid', place, [-0.2, 0, 0.3], [3.4, 1.7, 1.2]),
  ];
}

export function lorry(place: Place): Solid[] {
  return [
    part('box', place, [-1, 0, 0.5], [6.5, 2.4, 2.9]),
    part('box', place, [3.3, 0, 0.4], [1.8, 2.2, 2.2]),
  ];
}

/** An articulated truck, 16.5 m long and 2.5 m wide. */
export function truck(place: Place): Solid[] {
  const axle = (ahead: number) => part('box', place, [ahead, 0, 0], [1, 2.4, 0.6]);
  return [
    part('box', place, [-1.45, 0, 0.6], [13.6, 2.5, 3.4]),
    part('box', place, [7.1, 0, 0.4], [2.3, 2.4, 3]),
    ...[-6, -4.6, 4, 7].map(axle),
  ];
}

/** A robot's deck, and a mast behind a LiDAR that sits `height` metres above the base's origin. */
export function robotBody(height: number): Solid[] {
  return [
    standing('box', [-0.3, 0, 0.1], [1.8, 1.1, height - 0.22]),
    standing('box', [-0.9, 0, 0.1], [0.15, 0.7, height + 0.5]),
  ];
}

export function person(place: Place): Solid[] {
  return [
    part('cylinder', place, [0, 0, 0], [0.3, 0.5, 1.5]),
    part('ellipsoid', place, [0, 0, 1.5], [0.2, 0.18, 0.26]),
  ];
}

export function lampPost(place: Place): Solid[] {
  return [part('cylinder', place, [0, 0, -0.3], [0.18, 0.18, 7])];
}

export function tree(place: Place, random: Random): Solid[] {
  const trunk = random.uniform(0.25, 0.6);
  const crown = random.uniform(3, 6);
  return [
    part('cylinder', place, [0, 0, -0.3], [trunk, trunk, 4]),
    part('foliage', place, [0, 0, random.uniform(2.2, 3)], [crown, crown, random.uniform(3, 7)]),
  ];
}

export function bush(place: Place, random: Random): Solid[] {
  const size: Vector3 = [random.uniform(1, 4), random.uniform(1, 2), random.uniform(1, 2.2)];
  return [part('foliage', place, [0, 0, -0.3], size)];
}

export function boulder(place: Place, random: Random): Solid[] {
  const size: Vector3 = [random.uniform(1, 3), random.uniform(1, 2), random.uniform(1, 2)];
  return [part('ellipsoid', place, [0, 0, -0.4], size)];
}

export function bin(place: Place, random: Random): Solid[] {
  const size: Vector3 = [random.uniform(0.5, 1.4), 0.6, random.uniform(1, 1.6)];
  return [part('box', place, [0, 0, -0.1], size)];
}

export function table(place: Place, [length, width]: [number, number]): Solid[] {
  const leg = (ahead: number, left: number) =>
    part('cylinder', place, [ahead * length, left * width, 0], [0.06, 0.06, 0.72]);
  const legs = [-0.45, 0.45].flatMap((ahead) => [leg(ahead, -0.42), leg(ahead, 0.42)]);
  return [part('box', place, [0, 0, 0.72], [length, width, 0.04]), ...legs];
}

export function chair(place: Place): Solid[] {
  return [
    part('cylinder', place, [0, 0, 0], [0.08, 0.08, 0.42]),
    part('box', place, [0, 0, 0.42], [0.45, 0.45, 0.07]),
    part('ellipsoid', place, [-0.22, 0, 0.5], [0.1, 0.46, 0.55]),
  ];
}

export function potPlant(place: Place): Solid[] {
  return [
    part('cylinder', place, [0, 0, 0], [0.4, 0.4, 0.45]),
    part('foliage', place, [0, 0, 0.4], [0.8, 0.8, 1.4]),
  ];
}
