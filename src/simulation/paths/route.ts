import type { Pose } from '../../geometry/pose.js';
import { rotate } from '../../geometry/rotation.js';
import { add, normalize, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import { ROOF_HEIGHT } from './drive.js';
import { wave, type Path } from './path.js';
import { STEEPEST_SLOPE, Terrain } from '../scenes/terrain.js';

/** Metres between the route's points. */
const SPACING = 2;
/** The world reaches this far past the path on every side: beyond any LiDAR's range here. */
const MARGIN = 120;
const SAMPLE_SECONDS = 0.01;
const BLEND_RADIUS = 8;

export interface Place {
  /** On the ground. */
  foot: Vector3;
  /** The direction of the route there, in radians. */
  yaw: number;
}

/** The road under a vehicle's path, continued straight at both ends, and the land around it. */
export class Route {
  readonly length: number;
  readonly terrain: Terrain;
  private readonly points: Vector3[];

  /** `swell` is the height of the ground's unevenness, in metres. */
  constructor(path: Path, seconds: number, swell: number) {
    const driven = evenPoints(path, seconds);
    const lead = straightOn(driven[0], path(0), -1).reverse();
    this.points = [...lead, ...driven, ...straightOn(driven.at(-1)!, path(seconds), 1)];
    this.length = (this.points.length - 1) * SPACING;
    const [xs, ys] = [0, 1].map((axis) => driven.map((point) => point[axis]));
    const anchors = driven.filter((_, k) => k % 3 === 0);
    this.terrain = new Terrain(
      {
        low: [Math.min(...xs) - MARGIN, Math.min(...ys) - MARGIN],
        high: [Math.max(...xs) + MARGIN, Math.max(...ys) + MARGIN],
      },
      (x, y) => blendedHeight(anchors, x, y) + swell * unevenness(x, y),
    );
  }

  /** The place `left` metres beside the route, `distance` metres along it. */
  place(distance: number, left: number): Place {
    const [x, y] = this.centerAt(distance);
    const [dx, dy] = subtract(this.centerAt(distance + SPACING), this.centerAt(distance - SPACING));
    const yaw = Math.atan2(dy, dx);
    return { foot: this.onGround(x - left * Math.sin(yaw), y + left * Math.cos(yaw)), yaw };
  }

  onGround(x: number, y: number): Vector3 {
    return [x, y, this.terrain.heightAt(x, y)];
  }

  /** Whether a footprint keeps `gap` metres from the whole route, its bends and crossings too. */
  isClear({ foot, yaw }: Place, [length, width]: Vector3, gap: number): boolean {
    const [cosine, sine] = [Math.cos(yaw), Math.sin(yaw)];
    return this.points.every((point) => {
      const [x, y] = [point[0] - foot[0], point[1] - foot[1]];
      const along = Math.max(Math.abs(x * cosine + y * sine) - length / 2, 0);
      const across = Math.max(Math.abs(y * cosine - x * sine) - width / 2, 0);
      return along ** 2 + across ** 2 >= gap ** 2;
    });
  }

  private centerAt(distance: number): Vector3 {
    const k = Math.min(Math.max(Math.floor(distance / SPACING), 0), this.points.length - 2);
    const step = subtract(this.points[k + 1], this.points[k]);
    return add(this.points[k], scale(step, distance / SPACING - k));
  }
}

function evenPoints(path: Path, seconds: number): Vector3[] {
  const under = (time: number) => subtract(path(time).translation, [0, 0, ROOF_HEIGHT]);
  const points = [under(0)];
  for (let time = 0; time <= seconds; time += SAMPLE_SECONDS) {
    const last = points[points.length - 1];
    const step = subtract(under(time), last);
    const gap = Math.hypot(step[0], step[1]);
    if (gap >= SPACING) points.push(add(last, scale(step, SPACING / gap)));
  }
  return points;
}

function straightOn(from: Vector3, { rotation }: Pose, sign: number): Vector3[] {
  const [x, y] = rotate(rotation, [sign, 0, 0]);
  const step = scale(normalize([x, y, 0]), SPACING);
  return Array.from({ length: MARGIN / SPACING }, (_, k) => add(from, scale(step, k + 1)));
}

/**
 * The anchors' mean height, weighted so steeply by nearness that the road keeps its own.
 * A measured trajectory may pass one place at two heights; the ground then stays under the lower.
 */
function blendedHeight(anchors: Vector3[], x: number, y: number): number {
  let sum = 0;
  let total = 0;
  let ceiling = Infinity;
  for (const anchor of anchors) {
    const squared = (anchor[0] - x) ** 2 + (anchor[1] - y) ** 2;
    const spread = squared + BLEND_RADIUS ** 2;
    const weight = 1 / (spread * spread * spread);
    sum += weight * anchor[2];
    total += weight;
    ceiling = Math.min(ceiling, anchor[2] + STEEPEST_SLOPE * Math.sqrt(squared + 1));
  }
  return Math.min(sum / total, ceiling);
}

/** Within about −1 … 1, in waves of 9 to 50 m that never line up. */
function unevenness(x: number, y: number): number {
  const long = wave(0.8 * x + 0.6 * y, 1 / 47) + wave(0.5 * x - 0.87 * y, 1 / 29, 1);
  return 0.4 * long + 0.2 * wave(x, 1 / 13, 2) * wave(y, 1 / 9);
}
