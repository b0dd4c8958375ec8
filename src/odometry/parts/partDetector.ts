import { add, dot, norm, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import type { Scan } from '../scan/scan.js';

const RAYS_LOOKED_AT = 256;
/** Clouds look elsewhere if their mean rays lie this share of the rays' spread apart. */
const ELSEWHERE = 0.5;
/** Sweeps are never this many seconds apart, nor are they so soon and so small. */
const SAME_INSTANT = 0.008;
const SLICE = { seconds: 0.045, points: 5000 };
/** So many of the last clouds vote. A hand that passes the sensor wins two votes. */
const VOTERS = 6;
/** A cloud that looks all round has points in so many of the eight octants about the z axis. */
const ALL_ROUND = 6;

/** Tells a stream of parts of sweeps from one of whole sweeps. */
export class PartDetector {
  /** Whether the last cloud looked another way than the one before it. */
  lookedElsewhere = false;
  private lastRay?: Vector3;
  private votes: boolean[] = [];
  private ringVotes: boolean[] = [];

  /** Half of the votes is enough: of two sensors, only one may follow hard on the other. */
  get areParts(): boolean {
    return isCarried(this.votes);
  }

  /** Whether the parts are small and look all round, as those of a Mid-360 do. */
  get areRings(): boolean {
    return this.areParts && isCarried(this.ringVotes);
  }

  /** Whether the next cloud might be found to belong with this one. */
  get mayBeParts(): boolean {
    return this.votes.length === 0 || this.votes.includes(true);
  }

  /** `interval` is the seconds since the cloud before. */
  observe(scan: Scan, validCount: number, interval: number): void {
    const rays = someRays(scan);
    const octants = new Set(rays.map(([x, y]) => Math.floor((4 * Math.atan2(y, x)) / Math.PI) & 7));
    const isRing = octants.size >= ALL_ROUND && validCount < SLICE.points;
    this.ringVotes = [...this.ringVotes, isRing].slice(-VOTERS);

    const [ray, before] = [
      scale(rays.reduce(add, [0, 0, 0]), 1 / (rays.length || 1)),
      this.lastRay,
    ];
    this.lastRay = ray;
    if (!before) return;
    // Unit rays scatter about their mean m with a variance of 1 − |m|².
    const spread = Math.sqrt(1 - Math.min(dot(ray, ray), dot(before, before)));
    this.lookedElsewhere = norm(subtract(ray, before)) > ELSEWHERE * spread;
    const isSlice = interval < SLICE.seconds && validCount < SLICE.points;
    const isPart = this.lookedElsewhere || isSlice || interval < SAME_INSTANT;
    this.votes = [...this.votes, isPart].slice(-VOTERS);
  }
}

function isCarried(votes: boolean[]): boolean {
  return 2 * votes.filter(Boolean).length >= Math.max(1, votes.length);
}

function someRays({ points, stride = 3 }: Scan): Vector3[] {
  const rays: Vector3[] = [];
  for (let k = 0; k < RAYS_LOOKED_AT; k++) {
    // Steps of the golden ratio fall in step with no number of beams.
    const at = stride * Math.floor(((k * 0.618034) % 1) * (points.length / stride));
    const point = [points[at], points[at + 1], points[at + 2]];
    const range = norm(point);
    if (range > 0 && range < Infinity) rays.push(scale(point, 1 / range));
  }
  return rays;
}
