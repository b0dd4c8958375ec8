import { cross, dot, lastOf, plusTimes, times, withLast, yzx } from './simd';

// A plane needs this many points, with eigenvalues λ₁ ≥ WIDE·λ₂. It need not be thin: its weight
// falls with λ₀, and the rough planes of bushes are all that a field offers.
const MIN_POINTS: f32 = 5;
const WIDE: f32 = 0.05;
/** The least standard deviation across a plane, and that of a range, in metres. */
const MIN_WIDTH: f32 = 0.03;
export const RANGE_NOISE: f32 = 0.02;
/** A plane through this many points counts half: a handful always looks flat. */
const FEW: f32 = 8;
const MAX_COUNT: f32 = 1024;
/**
 * One laser's ring over rough ground is a perfect plane on that laser's cone, and travels with the
 * sensor. So a plane must have been seen from its face: at an angle with at least this sine, and
 * so that its lesser standard deviation measured this many metres across the rays.
 */
let minIncidence: f32 = 0.04;
let minBreadth: f32 = 0;

export function setMinIncidence(sine: f32): void {
  minIncidence = sine;
}

export function setMinBreadth(metres: f32): void {
  minBreadth = metres;
}

export const VOXEL_BYTES: usize = 128;
// What `weight` holds where there is no plane to match. It is 0 where the points are too few.
const STALE: f32 = -1;
export const LINE: f32 = -2;
/** A plane that may be the scan pattern's own; see `minBreadth`. */
export const RING: f32 = -3;

/** A cube of the map. It keeps only the moments of its points, about its own centre. */
@unmanaged
export class Voxel {
  /** Addresses of the eight half-size voxels inside; see `childSlot`. */
  lowerChildren: v128;
  upperChildren: v128;
  /** The unit normal, and the plane's offset from the centre along it. */
  plane: v128;
  /** For a block: integer coordinates. */
  cellX: i32;
  cellY: i32;
  cellZ: i32;
  /** The parent; for a block, the next in its bucket; once freed, the next free voxel. */
  next: usize;
  /** The sum of the unit rays along which the points were seen. */
  rayX: f32;
  rayY: f32;
  rayZ: f32;
  /** The inverse variance of a distance to the plane, where it is positive. */
  weight: f32;
  /** Σx, Σy, Σz, and the count. */
  sum: v128;
  /** Σx², Σy², Σz², and `views`. */
  squares: v128;
  /** Σxy, Σyz, Σzx, and `travelled`. */
  products: v128;

  /** How far the sensor had travelled at the last `add`. */
  get travelled(): f32 {
    return lastOf(this.products);
  }

  /** From how many places its points were seen. */
  get views(): f32 {
    return lastOf(this.squares);
  }

  /** These two read three fields as one vector, whose last lane means nothing. */
  get cell(): v128 {
    return v128.load(changetype<usize>(this), offsetof<Voxel>('cellX'));
  }

  get rays(): v128 {
    return v128.load(changetype<usize>(this), offsetof<Voxel>('rayX'));
  }

  /** The last lane of `offset` is 0, and `travelled` stands in every lane. */
  add(offset: v128, ray: v128, travelled: v128): void {
    const lastLane = i32x4(0, 0, 0, -1);
    const one = f32x4(0, 0, 0, 1);
    const isNewView = v128.or(
      f32x4.ne(this.products, travelled),
      f32x4.eq(this.sum, f32x4.splat(0)),
    );
    const view = v128.and(isNewView, one);
    this.squares = f32x4.add(this.squares, v128.or(f32x4.mul(offset, offset), view));
    const products = f32x4.add(this.products, f32x4.mul(offset, yzx(offset)));
    this.products = v128.bitselect(travelled, products, lastLane);
    const sum = f32x4.add(this.sum, v128.or(offset, one));
    this.sum = sum;
    this.setRays(f32x4.add(this.rays, ray));
    if (lastOf(sum) > MAX_COUNT) this.halve();
  }

  centroid(): v128 {
    return times(this.sum, 1 / lastOf(this.sum));
  }

  /** The plane is fitted when first asked for after a change. */
  isPlanar(): bool {
    if (this.weight == STALE) this.fit();
    return this.weight > 0;
  }

  /** This keeps float32 sums accurate, and lets a changed scene take over. */
  private halve(): void {
    const half = f32x4(0.5, 0.5, 0.5, 1);
    this.setRays(times(this.rays, 0.5));
    this.sum = times(this.sum, 0.5);
    this.squares = f32x4.mul(this.squares, half);
    this.products = f32x4.mul(this.products, half);
  }

  /** The last lane is the weight, so this also marks the plane as out of date. */
  private setRays(rays: v128): void {
    v128.store(changetype<usize>(this), withLast(rays, STALE), offsetof<Voxel>('rayX'));
  }

  private fit(): void {
    this.weight = 0;
    const count = lastOf(this.sum);
    if (count < MIN_POINTS) return;
    const mean = this.centroid();
    const diagonal = f32x4.sub(times(this.squares, 1 / count), f32x4.mul(mean, mean));
    const mixed = f32x4.sub(times(this.products, 1 / count), f32x4.mul(mean, yzx(mean)));

    // The covariance's characteristic polynomial is λ³ − trace·λ² + minors·λ − determinant.
    const ones = f32x4.splat(1);
    const trace = dot(diagonal, ones);
    const minors = dot(diagonal, yzx(diagonal)) - dot(mixed, mixed);
    let x = v128.shuffle<f32>(diagonal, mixed, 0, 4, 6, 3);
    let y = v128.shuffle<f32>(diagonal, mixed, 4, 1, 5, 3);
    let z = v128.shuffle<f32>(diagonal, mixed, 6, 5, 2, 3);
    const determinant = dot(x, cross(y, z));

    // From zero, Newton's method climbs to the least root: quickly where it stands apart.
    let least = determinant / minors;
    for (let i = 0; i < 2; i++) {
      const value = ((least - trace) * least + minors) * least - determinant;
      least -= value / ((3 * least - 2 * trace) * least + minors);
    }
    const half = (trace - least) / 2;
    const gap = sqrt(max<f32>(0, half * half - minors + 2 * least * half));
    const middle = half - gap;
    // One laser ring is a line, not a plane, however range noise widens it.
    const wide = middle >= WIDE * (half + gap) && middle >= MIN_WIDTH * MIN_WIDTH;
    if (!wide) {
      this.weight = LINE;
      return;
    }

    // The rows of C − λ₀·I span the plane; the longest cross product is the most accurate.
    x = plusTimes(x, f32x4(1, 0, 0, 0), -least);
    y = plusTimes(y, f32x4(0, 1, 0, 0), -least);
    z = plusTimes(z, f32x4(0, 0, 1, 0), -least);
    const normal = longer(cross(x, y), longer(cross(y, z), cross(z, x)));
    const unit = times(normal, 1 / sqrt(dot(normal, normal)));
    this.plane = withLast(unit, dot(unit, mean));
    const incidence = abs(dot(unit, this.rays)) / count;
    const isRing = incidence < minIncidence || incidence * sqrt(middle) < minBreadth;
    const variance = RANGE_NOISE * RANGE_NOISE + max<f32>(least, 0);
    this.weight = isRing ? RING : count / (count + FEW) / variance;
  }
}

function longer(a: v128, b: v128): v128 {
  return dot(a, a) > dot(b, b) ? a : b;
}
