import type { Pose } from '../geometry/pose.js';
import type { Random } from '../geometry/random.js';
import { rotate } from '../geometry/rotation.js';
import { cross, type Vector3 } from '../geometry/vector.js';
import { Chord } from './chord.js';
import { beamElevations, type Lidar } from './lidar.js';
import type { Solid } from './solid.js';
import type { Terrain } from './terrain.js';

/** How far a ray travels in foliage, on average, before it meets a leaf; in metres. */
const LEAF_FREE_PATH = 0.6;

/**
 * Casts the beams of one column. They share an origin and a plane, cos(e)·outward + sin(e)·up,
 * so one test against that plane spares all of them nearly every solid.
 */
export class Fan {
  readonly cosines: Float64Array;
  readonly sines: Float64Array;
  /** To the nearest surface met so far, or the LiDAR's greatest range. */
  readonly ranges: Float64Array;
  private origin: Vector3 = [0, 0, 0];
  private outward: Vector3 = [1, 0, 0];
  private up: Vector3 = [0, 0, 1];
  private normal: Vector3 = [0, -1, 0];
  private readonly chord = new Chord();
  private readonly direction: Vector3 = [0, 0, 0];
  private readonly offset: Vector3 = [0, 0, 0];
  private readonly unitOrigin: Vector3 = [0, 0, 0];
  private readonly unitOutward: Vector3 = [0, 0, 0];
  private readonly unitUp: Vector3 = [0, 0, 0];

  constructor(private readonly lidar: Lidar) {
    const elevations = beamElevations(lidar);
    this.cosines = elevations.map(Math.cos);
    this.sines = elevations.map(Math.sin);
    this.ranges = new Float64Array(lidar.beams);
  }

  aim({ rotation, translation }: Pose, azimuth: number): void {
    this.origin = translation;
    this.outward = rotate(rotation, [Math.cos(azimuth), Math.sin(azimuth), 0]);
    this.up = rotate(rotation, [0, 0, 1]);
    this.normal = cross(this.outward, this.up);
    this.ranges.fill(this.lidar.maxRange);
  }

  /** Each solid has moved at its velocity for `seconds`. Nearest first is fastest. */
  castOnSolids(solids: readonly Solid[], seconds: number, random: Random): void {
    const { origin, outward, normal, offset } = this;
    for (const solid of solids) {
      const { center, velocity, radius } = solid;
      const x = origin[0] - center[0] - velocity[0] * seconds;
      const y = origin[1] - center[1] - velocity[1] * seconds;
      const z = origin[2] - center[2] - velocity[2] * seconds;
      if (Math.abs(x * normal[0] + y * normal[1] + z * normal[2]) > radius) continue;
      if (x * outward[0] + y * outward[1] + z * outward[2] > radius) continue;
      offset[0] = x;
      offset[1] = y;
      offset[2] = z;
      this.castOnSolid(solid, random);
    }
  }

  castOnTerrain(terrain: Terrain): void {
    const { origin, outward, up, direction, cosines, sines, ranges } = this;
    for (let beam = 0; beam < ranges.length; beam++) {
      for (let k = 0; k < 3; k++) direction[k] = cosines[beam] * outward[k] + sines[beam] * up[k];
      terrain.shorten(ranges, beam, origin, direction);
    }
  }

  private castOnSolid(solid: Solid, random: Random): void {
    const { offset, chord, cosines, sines, ranges } = this;
    const origin = toUnitShape(solid, offset, this.unitOrigin);
    const outward = toUnitShape(solid, this.outward, this.unitOutward);
    const up = toUnitShape(solid, this.up, this.unitUp);
    if (planeMissesUnitCube(origin, outward, up)) return;
    const nearest = Math.sqrt(offset[0] ** 2 + offset[1] ** 2 + offset[2] ** 2) - solid.radius;
    for (let beam = 0; beam < ranges.length; beam++) {
      if (ranges[beam] < nearest) continue;
      const x = cosines[beam] * outward[0] + sines[beam] * up[0];
      const y = cosines[beam] * outward[1] + sines[beam] * up[1];
      const z = cosines[beam] * outward[2] + sines[beam] * up[2];
      if (!chord.cut(solid.shape, origin, x, y, z)) continue;
      let range = chord.entry;
      if (solid.shape === 'foliage') range -= LEAF_FREE_PATH * Math.log(1 - random.uniform());
      if (range < chord.exit && range < ranges[beam]) ranges[beam] = range;
    }
  }
}

/** A world vector in the frame where the solid spans −1 … 1, written into `result`. */
function toUnitShape({ worldFromSolid: m, halfSize }: Solid, v: Vector3, result: Vector3): Vector3 {
  for (let k = 0; k < 3; k++) {
    result[k] = (m[k] * v[0] + m[3 + k] * v[1] + m[6 + k] * v[2]) / halfSize[k];
  }
  return result;
}

/** Along the plane's normal n = a × b, the cube reaches |nx| + |ny| + |nz|. */
function planeMissesUnitCube(point: Vector3, a: Vector3, b: Vector3): boolean {
  const x = a[1] * b[2] - a[2] * b[1];
  const y = a[2] * b[0] - a[0] * b[2];
  const z = a[0] * b[1] - a[1] * b[0];
  const reach = Math.abs(x) + Math.abs(y) + Math.abs(z);
  return Math.abs(x * point[0] + y * point[1] + z * point[2]) > reach;
}
