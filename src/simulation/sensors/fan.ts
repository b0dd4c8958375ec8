import type { Random } from '../../geometry/random.js';
import { dot } from '../../geometry/vector.js';
import type { Caster, View } from './caster.js';
import { Chord } from './chord.js';
import { beamElevations, columnAzimuth, type Lidar } from './lidar.js';
import { firingOf, solidsInSector, type Firing } from './sector.js';
import { leafDepth, toUnitShape, type Solid } from '../scenes/solid.js';
import type { Terrain } from '../scenes/terrain.js';

const SECTOR_COLUMNS = 30;

/** Casts a spinning LiDAR. A column's beams share a plane, so one test spares them most solids. */
export class Fan implements Caster {
  readonly ranges: Float64Array;
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;
  private azimuthCosine = 1;
  private azimuthSine = 0;
  private readonly chord = new Chord();
  private readonly direction = new Float64Array(3);
  private readonly offset = new Float64Array(3);
  private readonly unitOrigin = new Float64Array(3);
  private readonly unitOutward = new Float64Array(3);
  private readonly unitUp = new Float64Array(3);

  constructor(
    private readonly lidar: Lidar,
    private readonly random: Random,
  ) {
    const elevations = beamElevations(lidar);
    this.cosines = elevations.map(Math.cos);
    this.sines = elevations.map(Math.sin);
    this.ranges = new Float64Array(lidar.beams);
  }

  *columns({ path, start, solids, terrain }: View): Generator<number> {
    const { lidar } = this;
    const firings = Array.from({ length: lidar.columns }, (_, column) =>
      firingOf(lidar, path, start, column),
    );
    for (let first = 0; first < lidar.columns; first += SECTOR_COLUMNS) {
      const sector = firings.slice(first, first + SECTOR_COLUMNS);
      const candidates = solidsInSector(solids, sector);
      for (const firing of sector) {
        this.cast(firing, candidates, terrain);
        const azimuth = columnAzimuth(lidar, firing.column);
        this.azimuthCosine = Math.cos(azimuth);
        this.azimuthSine = Math.sin(azimuth);
        yield firing.column;
      }
    }
  }

  place(beam: number, range: number, points: Float32Array, at: number): void {
    points[at] = range * this.cosines[beam] * this.azimuthCosine;
    points[at + 1] = range * this.cosines[beam] * this.azimuthSine;
    points[at + 2] = range * this.sines[beam];
  }

  private cast(firing: Firing, solids: readonly Solid[], terrain?: Terrain): void {
    this.ranges.fill(this.lidar.maxRange);
    for (const solid of solids) this.castOnSolid(firing, solid);
    if (terrain) this.castOnTerrain(firing, terrain);
  }

  private castOnSolid(firing: Firing, solid: Solid): void {
    const { offset, direction, chord, cosines, sines, ranges } = this;
    const { center, velocity, radius, shape } = solid;
    for (let k = 0; k < 3; k++) {
      offset[k] = firing.origin[k] - center[k] - velocity[k] * firing.seconds;
    }
    if (Math.abs(dot(offset, firing.normal)) > radius) return;
    const origin = toUnitShape(solid, offset, this.unitOrigin);
    const outward = toUnitShape(solid, firing.outward, this.unitOutward);
    const up = toUnitShape(solid, firing.up, this.unitUp);
    if (planeMissesUnitCube(origin, outward, up)) return;
    const ahead = -dot(offset, firing.outward);
    const above = -dot(offset, firing.up);
    const nearest = Math.sqrt(ahead * ahead + above * above) - radius;
    for (let beam = 0; beam < ranges.length; beam++) {
      const cosine = cosines[beam];
      const sine = sines[beam];
      if (ranges[beam] < nearest || Math.abs(cosine * above - sine * ahead) > radius) continue;
      direction[0] = cosine * outward[0] + sine * up[0];
      direction[1] = cosine * outward[1] + sine * up[1];
      direction[2] = cosine * outward[2] + sine * up[2];
      if (!chord.cut(shape, origin, direction) || chord.entry >= ranges[beam]) continue;
      let range = chord.entry;
      if (shape === 'foliage') range += leafDepth(this.random);
      if (range < chord.exit && range < ranges[beam]) ranges[beam] = range;
    }
  }

  private castOnTerrain({ origin, outward, up }: Firing, terrain: Terrain): void {
    const { direction, cosines, sines, ranges } = this;
    for (let beam = 0; beam < ranges.length; beam++) {
      for (let k = 0; k < 3; k++) direction[k] = cosines[beam] * outward[k] + sines[beam] * up[k];
      terrain.shorten(ranges, beam, origin, direction, this.random);
    }
  }
}

/** Along the plane's normal n = a × b, the cube reaches |nx| + |ny| + |nz|. */
function planeMissesUnitCube(point: Float64Array, a: Float64Array, b: Float64Array): boolean {
  const x = a[1] * b[2] - a[2] * b[1];
  const y = a[2] * b[0] - a[0] * b[2];
  const z = a[0] * b[1] - a[1] * b[0];
  const reach = Math.abs(x) + Math.abs(y) + Math.abs(z);
  return Math.abs(x * point[0] + y * point[1] + z * point[2]) > reach;
}
