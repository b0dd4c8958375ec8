// The matches of the current pose, each a point and a plane in the sensor's frame.
import { atLeastZero, dot, lastOf, reserve, withLast } from './simd';
import { MAX_POINTS } from './scan/grid';

@unmanaged
export class Match {
  point: v128;
  /** The unit normal, and the point's signed distance from the plane. */
  plane: v128;
  /** Tukey's weight, from 0 to 1. */
  trust: f32;
  /** Tukey's weight over the plane's variance. */
  weight: f32;
  /** The number of points that the plane was fitted to, and of places that it was seen from. */
  support: f32;
  views: f32;
}

const MATCH_BYTES: usize = 48;
const matches = reserve(3 * MAX_POINTS * MATCH_BYTES);
export let matchCount: i32 = 0;
/** Points that were matched to a point. Each stands three times in `matchCount`. */
export let pointMatchCount: i32 = 0;
/** Points that had a plane near them, within Tukey's width or not. */
export let candidateCount: i32 = 0;

export function matchAt(index: i32): Match {
  return changetype<Match>(matches + index * MATCH_BYTES);
}

export function clearMatches(): void {
  matchCount = 0;
  pointMatchCount = 0;
  candidateCount = 0;
}

/** A rough plane keeps its matches this many of its standard deviations farther out. */
const ROUGH_CUTOFF: f32 = 3;
/** Planes with less variance than this, in m², are smooth: Tukey's cut-off allows for it. */
const SMOOTH: f32 = 0.002;

let squaredCutoff: f32 = 1;
let squaredSlack: f32 = 0;

/** See `Weighting` in ../matches.ts. */
export function setWeighting(cutoff: f32, slack: f32): void {
  squaredCutoff = cutoff * cutoff;
  squaredSlack = slack * slack;
}

export function keepMatch(point: v128, plane: v128, weight: f32, support: f32, views: f32): void {
  candidateCount++;
  const variance: f32 = 1 / weight;
  const widened = squaredCutoff + ROUGH_CUTOFF * ROUGH_CUTOFF * atLeastZero(variance - SMOOTH);
  const nearness: f32 = 1 - (lastOf(plane) * lastOf(plane)) / widened;
  const match = matchAt(matchCount);
  match.point = point;
  match.plane = plane;
  match.support = support;
  match.views = views;
  match.trust = nearness * nearness;
  match.weight = (nearness * nearness) / (variance + squaredSlack);
  matchCount += <i32>(nearness > 0);
}

/** Of the distances to the match's plane, in m², before `favourFar`. */
export function varianceOf(match: Match): f32 {
  return match.trust / match.weight - squaredSlack;
}

/**
 * A point against a point is three matches, one for each axis. They have no trust, so they steer
 * the pose but are no evidence for it: a scan pattern matches itself anywhere.
 */
export function keepPointMatch(point: v128, apart: v128, deviation: f32): void {
  const variance = deviation * deviation;
  const widened = squaredCutoff + ROUGH_CUTOFF * ROUGH_CUTOFF * variance;
  const nearness: f32 = 1 - dot(apart, apart) / widened;
  if (nearness <= 0) return;
  for (let k = 0; k < 3; k++) {
    const match = matchAt(matchCount++);
    const axis = f32x4(<f32>(k == 0), <f32>(k == 1), <f32>(k == 2), 0);
    match.point = point;
    match.plane = withLast(axis, dot(axis, apart));
    match.trust = 0;
    match.weight = (nearness * nearness) / (variance + squaredSlack);
  }
  pointMatchCount++;
}

/** For a match found outside this module. `point` is its address. */
export function addMatch(point: usize, x: f32, y: f32, z: f32, distance: f32, weight: f32): void {
  keepMatch(v128.load(point), f32x4(x, y, z, distance), weight, 0, 1);
}

/** `memory.copy` would be a call out of the module. */
export function copyMatch(to: i32, from: i32): void {
  for (let at: usize = 0; at < MATCH_BYTES; at += 16) {
    v128.store(matches + to * MATCH_BYTES + at, v128.load(matches + from * MATCH_BYTES + at));
  }
}

/** The matches from `count` on were no candidates after all. */
export function keepOnly(count: i32): void {
  candidateCount -= matchCount - count;
  matchCount = count;
}

/** Within `nearRange` the weights fall with the fourth power of the range. */
export function favourFar(nearRange: f32): void {
  for (let i = 0; i < matchCount; i++) {
    const match = matchAt(i);
    const nearness = (nearRange * nearRange) / dot(match.point, match.point);
    match.weight /= 1 + nearness * nearness;
  }
}
