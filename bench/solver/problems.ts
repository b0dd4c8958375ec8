import { transformPoint, type Pose } from '../../src/geometry/pose.js';
import { Random } from '../../src/geometry/random.js';
import { rotate, rotationFromQuaternion, type Matrix3 } from '../../src/geometry/rotation.js';
import { add, cross, normalize, scale, type Vector3 } from '../../src/geometry/vector.js';
import type { Correspondence } from '../../src/solver/pose/correspondence.js';

export interface Problem {
  correspondences: Correspondence[];
  truth: Pose;
}

export interface ProblemOptions {
  points?: number;
  lines?: number;
  planes?: number;
  /** The deviation of each target coordinate, in metres. */
  noise?: number;
  rotation?: Matrix3;
  /** By default, sources lie on a sphere of 10 m, as in the paper. */
  source?: () => Vector3;
  /** A plane's normal or a line's direction, in the source frame. By default, any. */
  axis?: () => Vector3;
  weight?: () => number;
}

export function gaussianVector(random: Random, deviation = 1): Vector3 {
  return [random.gaussian(deviation), random.gaussian(deviation), random.gaussian(deviation)];
}

export function randomRotation(random: Random, { halfTurn = false } = {}): Matrix3 {
  const [x, y, z] = gaussianVector(random);
  return rotationFromQuaternion({ w: halfTurn ? 0 : random.gaussian(), x, y, z });
}

export function makeProblem(random: Random, options: ProblemOptions): Problem {
  const anyAxis = () => normalize(gaussianVector(random));
  const { points = 0, lines = 0, planes = 0, noise = 0, weight = () => 1 } = options;
  const { source = () => scale(anyAxis(), 10), axis = anyAxis } = options;
  const truth: Pose = {
    rotation: options.rotation ?? randomRotation(random),
    translation: [random.uniform(-10, 10), random.uniform(-10, 10), random.uniform(-10, 10)],
  };

  const correspondences = Array.from(
    { length: points + lines + planes },
    (_, i): Correspondence => {
      const pair = { source: source(), weight: weight() };
      const target = add(transformPoint(truth, pair.source), gaussianVector(random, noise));
      if (i < points) return { kind: 'point', ...pair, target };
      // The target is any point of its line or plane, and not the source's own image.
      const direction = rotate(truth.rotation, axis());
      if (i < points + lines) {
        const along = scale(direction, random.gaussian());
        return { kind: 'line', ...pair, target: add(target, along), direction };
      }
      const within = cross(direction, gaussianVector(random));
      return { kind: 'plane', ...pair, target: add(target, within), normal: direction };
    },
  );
  return { correspondences, truth };
}

/** Any mix of kinds from the minimal six constraints up, in scenes from generic to degenerate. */
export function mixedProblem(seed: number): Problem {
  const random = new Random(seed);
  const pick = <T>(choices: T[]) => choices[random.integer(choices.length)];
  const most = pick([2, 4, 10, 30]);
  const kinds = 1 + random.integer(7);
  const counts = [0, 0, 0];
  while (3 * counts[0] + 2 * counts[1] + counts[2] < 6) {
    for (let k = 0; k < 3; k++) if (kinds & (1 << k)) counts[k] += 1 + random.integer(most);
  }

  // Round, flat, nearly flat and long clouds; and any axes, those of a corridor, or of a floor.
  const round = [1, 1, 1];
  const extent = pick([round, round, round, [1, 1, 0], [1, 1, 0.01], [1, 0.03, 0.03]]);
  const spread = pick([round, round, round, round, [0, 1, 1], [0.02, 0.02, 1], [0, 0, 1]]);
  const squeezed = (sizes: number[]) => sizes.map((size) => random.gaussian(size)) as Vector3;
  const decades = pick([0, 0, 1, 3]);
  return makeProblem(random, {
    points: counts[0],
    lines: counts[1],
    planes: counts[2],
    noise: pick([0, 0.001, 0.02, 0.2, 1, 5]),
    rotation: randomRotation(random, { halfTurn: random.integer(8) === 0 }),
    source: () => scale(squeezed(extent), 6),
    axis: () => normalize(squeezed(spread)),
    weight: () => 10 ** -random.uniform(0, decades),
  });
}
