import { add, dot, norm, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import type { Scan } from '../scan/scan.js';
import type { ScanSource } from '../scan/scanSource.js';

const RAYS_LOOKED_AT = 256;
/** Clouds look apart if their mean rays lie this share of the rays' spread apart. */
const APART = 0.5;
/** Sweeps are never this many seconds apart, nor are they so soon and so small. */
const SAME_INSTANT = 0.008;
const SLICE = { seconds: 0.045, points: 5000 };
/** So many of the last clouds vote. A hand that passes the sensor wins two votes. */
const VOTERS = 6;
/** A ring has points in so many of the eight octants about the z axis, and is about as brief. */
const RING = { octants: 6, seconds: SLICE.seconds };

/** Tells a stream of parts of sweeps from one of whole sweeps. */
export class PartDetector {
  /** The mean of the last cloud's unit rays. */
  meanRay?: Vector3;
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
  observe({ scan, thinned }: ScanSource, interval: number): void {
    const rays = someRays(scan);
    const isSmall = thinned.validCount < SLICE.points;
    const octants = new Set(rays.map(([x, y]) => Math.floor((4 * Math.atan2(y, x)) / Math.PI) & 7));
    const before = this.meanRay;
    this.meanRay = scale(rays.reduce(add, [0, 0, 0]), 1 / (rays.length || 1));
    if (!before) return;

    const isRing = isSmall && octants.size >= RING.octants && thinned.duration < RING.seconds;
    const isSlice = isSmall && interval < SLICE.seconds;
    const isPart = isSlice || interval < SAME_INSTANT || lookApart(this.meanRay, before);
    this.votes = [...this.votes, isPart].slice(-VOTERS);
    // Two sensors may each look nearly all round, but their clouds are no slices of one.
    this.ringVotes = [...this.ringVotes, isRing && interval > SAME_INSTANT / 2].slice(-VOTERS);
  }
}

/** Unit rays scatter about their mean m with a variance of 1 − |m|². */
export function lookApart(a: Vector3, b: Vector3): boolean {
  return norm(subtract(a, b)) > APART * Math.sqrt(1 - Math.min(dot(a, a), dot(b, b)));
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
