// The steps that a search tries, each as the twist that makes it in unit time.
import type { Twist } from '../../geometry/pose.js';
import { RADIANS_PER_DEGREE } from '../../geometry/rotation.js';
import type { Vector3 } from '../../geometry/vector.js';

/** Steps, rates a second, and the most that is tried however long the interval; degrees, metres. */
const SWING = { step: 12, rate: 360, most: 72 };
const STEERING = { step: 3, rate: 45, most: 36 };
const DRIVE = { rate: 40, most: 20 };
const MAX_STEPS = 40;

/** 0, 1, −1, 2, −2 … steps, as far as `rate` leads in `seconds`. */
function multiples({ step, rate, most }: typeof SWING, seconds: number): number[] {
  const count = Math.min(Math.ceil(Math.min(rate * seconds, most) / step), MAX_STEPS);
  return Array.from({ length: 2 * count + 1 }, (_, i) => step * (i % 2 ? (i + 1) / 2 : -i / 2));
}

/** What a hand may do: a wide turn about one axis, with a little about the others. */
export function swings(seconds: number): Twist[] {
  const angles = multiples(SWING, seconds);
  const twists: Twist[] = [];
  for (const x of angles) {
    for (const y of angles) {
      for (const z of angles) {
        if ([x, y, z].filter((angle) => Math.abs(angle) > SWING.step).length > 1) continue;
        const angular = [x, y, z].map((angle) => angle * RADIANS_PER_DEGREE) as Vector3;
        twists.push({ linear: [0, 0, 0], angular });
      }
    }
  }
  return twists;
}

/** What a vehicle may do: an arc along any of the sensor's axes, since it may face any way. */
export function drives(seconds: number, step: number): Twist[] {
  const twists: Twist[] = [];
  for (const distance of multiples({ step, ...DRIVE }, seconds)) {
    for (const degrees of multiples(STEERING, seconds)) {
      const angular: Vector3 = [0, 0, degrees * RADIANS_PER_DEGREE];
      twists.push({ linear: [distance, 0, 0], angular });
      if (distance) twists.push({ linear: [0, distance, 0], angular });
    }
    if (distance) twists.push({ linear: [0, 0, distance], angular: [0, 0, 0] });
  }
  return twists;
}
