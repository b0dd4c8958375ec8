// PnP problems from the images of COLMAP models, whose poses are the truth.
import type { ColmapImage } from './colmap/colmap.js';
import { transformPoint } from '../../src/geometry/pose.js';
import { Random } from '../../src/geometry/random.js';
import { POINTS_FOR_ONE_POSE } from '../../src/solver/pnp/pnpProblem.js';
import { jitter, project, type PnPTrial } from './pnpTrials.js';

/** The paper's limit, in pixels, on a keypoint's distance from its point's true image. */
const MATCH_LIMIT = 5;

/** An image's matches within that limit, one for each point. */
export function viewOf({ points, pixels, intrinsics, cameraFromWorld }: ColmapImage): PnPTrial {
  const byPlace = new Map<string, number>();
  points.forEach((point, i) => {
    const seen = transformPoint(cameraFromWorld, point);
    const [column, row] = project(intrinsics, seen);
    const error = Math.hypot(column - pixels[i][0], row - pixels[i][1]);
    if (seen[2] > 0 && error <= MATCH_LIMIT) byPlace.set(point.join(), i);
  });
  const whole = { points, pixels, intrinsics, noise: 0, truth: cameraFromWorld };
  return withMatches(whole, [...byPlace.values()]);
}

/** The paper's protocol: an image's matches that a reference image sees too. Any image may be that. */
export function pairTrials(models: PnPTrial[][], most: number): PnPTrial[] {
  const random = new Random(1);
  const pairs = models.flatMap((views) =>
    views.flatMap((reference) =>
      views.filter((view) => view !== reference).map((view) => [reference, view]),
    ),
  );
  const trials: PnPTrial[] = [];
  for (const index of shuffledIndices(pairs.length, random)) {
    const [reference, view] = pairs[index];
    const known = new Set(reference.points);
    const shared = [...view.points.keys()].filter((i) => known.has(view.points[i]));
    if (shared.length >= POINTS_FOR_ONE_POSE) trials.push(withMatches(view, shared));
    if (trials.length === most) break;
  }
  return trials;
}

/** Random subsets of `count` matches, from each image in turn that has so many. */
export function subsetTrials(views: PnPTrial[], count: number, trials: number): PnPTrial[] {
  const random = new Random(count);
  const rich = views.filter(({ points }) => points.length >= count);
  const order = shuffledIndices(rich.length, random);
  return Array.from({ length: rich.length > 0 ? trials : 0 }, (_, trial) => {
    const view = rich[order[trial % rich.length]];
    return withMatches(view, shuffledIndices(view.points.length, random).slice(0, count));
  });
}

/** Exact projections, then noise on the pixels, and on the points by as much as a pixel spans there. */
export function withNoise(trials: PnPTrial[], noise: number): PnPTrial[] {
  const random = new Random(1);
  return trials.map(({ points, intrinsics, truth }) => {
    const seen = points.map((point) => transformPoint(truth, point));
    return {
      points: points.map((point, i) => jitter(point, (noise * seen[i][2]) / intrinsics.fx, random)),
      pixels: seen.map((point) => jitter(project(intrinsics, point), noise, random)),
      intrinsics,
      noise: Math.SQRT2 * noise,
      truth,
    };
  });
}

function withMatches(view: PnPTrial, indices: number[]): PnPTrial {
  const points = indices.map((i) => view.points[i]);
  return { ...view, points, pixels: indices.map((i) => view.pixels[i]) };
}

function shuffledIndices(count: number, random: Random): number[] {
  const indices: number[] = [];
  for (let i = 0; i < count; i++) {
    const place = random.integer(i + 1);
    indices[i] = indices[place];
    indices[place] = i;
  }
  return indices;
}
