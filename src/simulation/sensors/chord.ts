import type { Shape } from '../scenes/solid.js';

/** The stretch of a ray that lies inside a unit shape. One object serves every ray. */
export class Chord {
  /** Negative when the ray starts inside the shape or past it. */
  entry = 0;
  exit = 0;

  /** Whether the ray `origin` + s·`direction`, s > 0, enters the shape that spans −1 … 1. */
  cut(shape: Shape, origin: Float64Array, direction: Float64Array): boolean {
    const x = direction[0];
    const y = direction[1];
    const z = direction[2];
    const ox = origin[0];
    const oy = origin[1];
    const oz = origin[2];
    this.entry = -Infinity;
    this.exit = Infinity;
    if (shape === 'box') {
      this.clipToSlab(ox, x);
      this.clipToSlab(oy, y);
      this.clipToSlab(oz, z);
    } else if (shape === 'cylinder') {
      this.clipToQuadric(x * x + y * y, ox * x + oy * y, ox * ox + oy * oy - 1);
      this.clipToSlab(oz, z);
    } else {
      const c = ox * ox + oy * oy + oz * oz - 1;
      this.clipToQuadric(x * x + y * y + z * z, ox * x + oy * y + oz * z, c);
    }
    return this.entry > 0 && this.entry < this.exit;
  }

  /** Keeps |origin + s·direction| ≤ 1. */
  private clipToSlab(origin: number, direction: number): void {
    const inverse = 1 / direction;
    const first = (-1 - origin) * inverse;
    const second = (1 - origin) * inverse;
    if (inverse > 0) this.clip(first, second);
    else this.clip(second, first);
  }

  /** Keeps a·s² + 2b·s + c ≤ 0. */
  private clipToQuadric(a: number, b: number, c: number): void {
    const discriminant = b * b - a * c;
    if (discriminant > 0) {
      const root = Math.sqrt(discriminant);
      this.clip((-b - root) / a, (-b + root) / a);
    } else if (c > 0) {
      this.exit = -Infinity;
    }
  }

  private clip(entry: number, exit: number): void {
    if (entry > this.entry) this.entry = entry;
    if (exit < this.exit) this.exit = exit;
  }
}
