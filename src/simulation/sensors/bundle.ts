import type { Random } from '../../geometry/random.js';
import { RADIANS_PER_DEGREE, type Matrix3 } from '../../geometry/rotation.js';
import type { Vector3 } from '../../geometry/vector.js';
import { leafDepth, toUnitShape, type Solid } from '../scenes/solid.js';
import type { Caster, View } from './caster.js';
import { Chord } from './chord.js';
import { columnSeconds, type Lidar } from './lidar.js';
import type { FieldOfView, Pattern } from './patterns.js';

/** Casts any pattern. A column's rays lie in one cone, so one test spares them most solids. */
export class Bundle implements Caster {
  readonly ranges: Float64Array;
  private readonly field: FieldOfView;
  private readonly inSensor: Float64Array[];
  private readonly inWorld: Float64Array[];
  private readonly cone = { axis: new Float64Array(3), cosine: 1, sine: 0 };
  private readonly chord = new Chord();
  private readonly offset = new Float64Array(3);
  private readonly unitOrigin = new Float64Array(3);
  private readonly unitDirection = new Float64Array(3);

  constructor(
    private readonly lidar: Lidar,
    private readonly pattern: Pattern,
    private readonly random: Random,
  ) {
    const { beams, azimuthDegrees = 360, elevationDegrees } = lidar;
    const [lowest, highest] = elevationDegrees.map((degrees) => degrees * RADIANS_PER_DEGREE);
    this.field = {
      halfWidth: (azimuthDegrees * RADIANS_PER_DEGREE) / 2,
      halfHeight: (highest - lowest) / 2,
      middleElevation: (highest + lowest) / 2,
    };
    this.ranges = new Float64Array(beams);
    this.inSensor = Array.from(this.ranges, () => new Float64Array(3));
    this.inWorld = Array.from(this.ranges, () => new Float64Array(3));
  }

  *columns({ path, start, solids, terrain }: View): Generator<number> {
    const { lidar, ranges, inWorld } = this;
    for (let column = 0; column < lidar.columns; column++) {
      const seconds = columnSeconds(lidar, column);
      const { rotation, translation } = path(start + seconds);
      this.aim(start, column, rotation);
      this.fitCone();
      ranges.fill(lidar.maxRange);
      for (const solid of solids) this.castOnSolid(translation, seconds, solid);
      for (let beam = 0; terrain && beam < ranges.length; beam++) {
        terrain.shorten(ranges, beam, translation, inWorld[beam], this.random);
      }
      yield column;
    }
  }

  place(beam: number, range: number, points: Float32Array, at: number): void {
    for (let k = 0; k < 3; k++) points[at + k] = range * this.inSensor[beam][k];
  }

  private aim(start: number, column: number, m: Matrix3): void {
    const { beams, columns, rateHz } = this.lidar;
    const shot = { seconds: start, beam: 0, across: 1 - (2 * column + 1) / columns, up: 0.5 };
    for (let beam = 0; beam < beams; beam++) {
      shot.seconds = start + (column + beam / beams) / (columns * rateHz);
      shot.beam = beam;
      shot.up = (2 * beam + 1) / beams - 1;
      const v = this.inSensor[beam];
      this.pattern(shot, this.field, v);
      for (let k = 0; k < 3; k++) {
        this.inWorld[beam][k] = m[3 * k] * v[0] + m[3 * k + 1] * v[1] + m[3 * k + 2] * v[2];
      }
    }
  }

  private fitCone(): void {
    const { cone, inWorld } = this;
    const axis = cone.axis.fill(0);
    for (const ray of inWorld) for (let k = 0; k < 3; k++) axis[k] += ray[k];
    const length = Math.sqrt(inner(axis, axis));
    for (let k = 0; k < 3; k++) axis[k] /= length;
    cone.cosine = 1;
    for (const ray of inWorld) cone.cosine = Math.min(cone.cosine, inner(axis, ray));
    cone.sine = Math.sqrt(1 - cone.cosine ** 2);
  }

  private castOnSolid(origin: Vector3, seconds: number, solid: Solid): void {
    const { offset, cone, chord, ranges, inWorld } = this;
    const { center, velocity, radius, shape } = solid;
    for (let k = 0; k < 3; k++) offset[k] = origin[k] - center[k] - velocity[k] * seconds;
    const squared = inner(offset, offset);
    const along = -inner(offset, cone.axis);
    const aside = Math.sqrt(Math.max(squared - along * along, 0));
    // The centre's distance from the cone's surface, or less than that behind the apex.
    if (aside * cone.cosine - along * cone.sine > radius) return;
    const nearest = Math.sqrt(squared) - radius;
    const unitOrigin = toUnitShape(solid, offset, this.unitOrigin);
    for (let beam = 0; beam < ranges.length; beam++) {
      const ray = inWorld[beam];
      if (ranges[beam] < nearest || squared - inner(offset, ray) ** 2 > radius * radius) continue;
      const direction = toUnitShape(solid, ray, this.unitDirection);
      if (!chord.cut(shape, unitOrigin, direction) || chord.entry >= ranges[beam]) continue;
      const range = chord.entry + (shape === 'foliage' ? leafDepth(this.random) : 0);
      if (range < chord.exit && range < ranges[beam]) ranges[beam] = range;
    }
  }
}

/** `dot` for typed arrays alone: one that also sees plain arrays is too slow for every ray. */
function inner(a: Float64Array, b: Float64Array): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
