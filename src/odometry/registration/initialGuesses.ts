// What a search tries. A step is given as the twist that makes it in unit time.
import { compose, poseExp, type Pose, type Twist } from '../../geometry/pose.js';
import { multiply, RADIANS_PER_DEGREE, rotate, rotationExp } from '../../geometry/rotation.js';
import { add, cross, normalize, scale, type Vector3 } from '../../geometry/vector.js';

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

/** Degrees of heading, and places on each side of the centre, that `wanderings` tries at most. */
const HEADING = { step: 6, most: 174 };
const MAX_PLACES = 6;

/**
 * Where a sensor may have gone during a gap: turned about `up` and moved on the ground, within
 * `reach` of the `centre`. Places lie `step` metres apart, or more in a wide circle.
 */
export function wanderings(
  centre: Pose,
  up: Vector3,
  reach: { metres: number; radians: number },
  step: number,
): Pose[] {
  const radius = reach.metres;
  const count = Math.min(Math.ceil(radius / step), MAX_PLACES);
  const ahead = normalize(cross(up, Math.abs(up[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  const aside = cross(up, ahead);
  const rotations = multiples({ ...HEADING, rate: reach.radians / RADIANS_PER_DEGREE }, 1).map(
    (degrees) => multiply(centre.rotation, rotationExp(scale(up, degrees * RADIANS_PER_DEGREE))),
  );
  const poses: Pose[] = [];
  for (let i = -count; i <= count; i++) {
    for (let j = -count; j <= count; j++) {
      if (Math.hypot(i, j) > count + 0.5) continue;
      const offset = scale(add(scale(ahead, i), scale(aside, j)), radius / count);
      const translation = add(centre.translation, rotate(centre.rotation, offset));
      for (const rotation of rotations) poses.push({ rotation, translation });
    }
  }
  return poses;
}

/** The steps of `climb`: degrees about each axis, and a share of the guesses' spacing along each. */
const NUDGE = { degrees: 4, spacing: 0.4 };
const MAX_NUDGES = 8;

/** Nudges a guess for as long as its score rises: during a gap the sensor may also have tilted. */
export function climb(start: Pose, scoreOf: (pose: Pose) => number, spacing: number): Pose {
  const nudges = [0, 1, 2].flatMap((axis) =>
    [1, -1].flatMap((sign) => {
      const along = (size: number) =>
        [0, 1, 2].map((k) => (k === axis ? sign * size : 0)) as Vector3;
      return [
        poseExp({ linear: along(NUDGE.spacing * spacing), angular: along(0) }),
        poseExp({ linear: along(0), angular: along(NUDGE.degrees * RADIANS_PER_DEGREE) }),
      ];
    }),
  );
  let best = { pose: start, score: scoreOf(start) };
  for (let round = 0; round < MAX_NUDGES; round++) {
    const from = best;
    for (const nudge of nudges) {
      const pose = compose(from.pose, nudge);
      const score = scoreOf(pose);
      if (score > best.score) best = { pose, score };
    }
    if (best === from) break;
  }
  return best.pose;
}
