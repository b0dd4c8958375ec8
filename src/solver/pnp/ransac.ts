// Finds the observations that agree on one pose, from poses that fit three of them exactly.
import type { Pose } from '../../geometry/pose.js';
import { Random } from '../../geometry/random.js';
import { fixesOnePose, type Intrinsics, type Observation } from './pnpProblem.js';
import { RANSAC_DEFAULTS, type RansacSettings } from './ransacOptions.js';
import { posesFromThree } from './ransacSample.js';
import { refineReprojection, reprojectionError } from './reprojection.js';

const SAMPLE_SIZE = 3;
const MAX_REFITS = 10;
/** In median errors; Tukey's cut-off is near 7. */
const GROSS_ERROR = 8;

/** The largest consensus, scored by truncated squared error and refitted while that falls. */
export function ransacInliers(
  observations: readonly Observation[],
  intrinsics: Intrinsics,
  { threshold, confidence, maxIterations, seed }: RansacSettings,
): Observation[] {
  const consensusOf = (pose: Pose) => {
    const inliers: Observation[] = [];
    let score = 0;
    for (const seen of observations) {
      const error = reprojectionError(pose, seen, intrinsics);
      if (error <= threshold) inliers.push(seen);
      score += Math.min(error, threshold) ** 2;
    }
    return { pose, inliers, score };
  };
  const refitted = (pose: Pose) => {
    let consensus = consensusOf(pose);
    for (let round = 0; round < MAX_REFITS; round++) {
      // A wider net first: the rough pose misses inliers that lie far from its sample.
      const reach = round === 0 ? 3 * threshold : threshold;
      const near = within(reach, consensus.pose, observations, intrinsics);
      const next = consensusOf(refineReprojection(consensus.pose, near, intrinsics));
      if (next.score < consensus.score) consensus = next;
      else if (round > 0) break;
    }
    return consensus;
  };

  const random = new Random(seed);
  let best = { inliers: [] as Observation[], score: Infinity };
  let bestSampled = Infinity;
  for (let drawn = 0, needed = maxIterations; drawn < needed; drawn++) {
    for (const pose of samplePoses(observations, random)) {
      const { score } = consensusOf(pose);
      if (score >= bestSampled) continue;
      bestSampled = score;
      const consensus = refitted(pose);
      if (consensus.score >= best.score || !fixesOnePose(consensus.inliers)) continue;
      best = consensus;
      const samples = samplesNeeded(best.inliers.length, observations.length, confidence);
      needed = Math.min(maxIterations, samples);
    }
  }
  return best.inliers;
}

/**
 * Drops what lies far from the pose of least median error; it needs no threshold, only a clean
 * half. Reweighting cannot start from least squares here: a few wild pixels pull the camera into
 * the scene, where every depth, and so every residual, is small.
 */
export function withoutGrossErrors(
  observations: readonly Observation[],
  intrinsics: Intrinsics,
  leastReach: number,
): readonly Observation[] {
  const { length } = observations;
  const { seed, confidence } = RANSAC_DEFAULTS;
  // The median of those outside the sample, whose own errors are zero.
  const rank = (length + SAMPLE_SIZE - 1) >> 1;
  const medianAt = (pose: Pose) =>
    Float64Array.from(observations.map((seen) => reprojectionError(pose, seen, intrinsics))).sort()[
      rank
    ];
  const random = new Random(seed);
  let best: { pose: Pose; median: number } | undefined;
  for (let left = samplesNeeded(rank + 1, length, confidence); left > 0; left--) {
    for (const pose of samplePoses(observations, random)) {
      const median = medianAt(pose);
      if (median < (best?.median ?? Infinity)) best = { pose, median };
    }
  }
  if (!best) return observations;
  const betterHalf = within(best.median, best.pose, observations, intrinsics);
  const pose = refineReprojection(best.pose, betterHalf, intrinsics);
  // The least of many medians is too low when the points are few (Rousseeuw's correction).
  const reach = GROSS_ERROR * medianAt(pose) * (1 + 5 / (length - SAMPLE_SIZE));
  const kept = within(Math.max(reach, leastReach), pose, observations, intrinsics);
  return fixesOnePose(kept) ? kept : observations;
}

function within(reach: number, pose: Pose, all: readonly Observation[], intrinsics: Intrinsics) {
  return all.filter((seen) => reprojectionError(pose, seen, intrinsics) <= reach);
}

/** The poses that fit three observations drawn at random. */
function samplePoses(all: readonly Observation[], random: Random): Pose[] {
  const drawn = new Set<Observation>();
  while (drawn.size < SAMPLE_SIZE) drawn.add(all[random.integer(all.length)]);
  return posesFromThree([...drawn]);
}

/** How many samples hold one free of outliers, with the given confidence. */
function samplesNeeded(inliers: number, total: number, confidence: number): number {
  let clean = 1;
  for (let k = 0; k < SAMPLE_SIZE; k++) clean *= (inliers - k) / (total - k);
  return clean >= 1 ? 1 : Math.ceil(Math.log(1 - confidence) / Math.log1p(-clean));
}
