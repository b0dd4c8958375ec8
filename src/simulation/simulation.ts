import type { Pose } from '../geometry/pose.js';
import { Random } from '../geometry/random.js';
import { norm, subtract } from '../geometry/vector.js';
import type { Scan } from '../odometry/scan/scan.js';
import { Fan } from './sensors/fan.js';
import { columnAzimuth, type Lidar } from './sensors/lidar.js';
import type { Motion } from './paths/motion.js';
import type { Scene } from './scenes/scene.js';
import { firingOf, solidsInSector } from './sensors/sector.js';
import type { Solid } from './scenes/solid.js';

/** A present-day clock, so that absolute point times lose the digits that they lose in the field. */
const START_NS = 1_700_000_000_000_000_000n;
/** More than the sensor and any vehicle close in on each other, in m/s. */
const FASTEST_APPROACH = 100;
const SECTOR_COLUMNS = 30;

export type TimedScan = Scan & { times: Float32Array };

export interface SimulationSetup {
  scene: Scene;
  motion: Motion;
  lidar: Lidar;
  seconds: number;
  /** Of the range noise and the lost returns. */
  seed: number;
}

/** A LiDAR carried through a scene. Each column is cast from the pose of its own instant. */
export class Simulation {
  readonly lidar: Lidar;
  readonly scanCount: number;

  constructor(readonly setup: SimulationSetup) {
    this.lidar = setup.lidar;
    this.scanCount = Math.round(setup.seconds * setup.lidar.rateHz);
  }

  /** The stamp of the instant `seconds` after the first sweep starts. */
  stampAt(seconds: number): bigint {
    return START_NS + BigInt(Math.round(seconds * 1e9));
  }

  secondsAt(stampNs: bigint): number {
    return Number(stampNs - START_NS) / 1e9;
  }

  /** worldFromSensor, exact at any instant. */
  truthAt(stampNs: bigint): Pose {
    return this.setup.motion(this.secondsAt(stampNs));
  }

  *scans(): Generator<TimedScan> {
    for (let index = 0; index < this.scanCount; index++) yield this.scan(index);
  }

  /** The returns of one sweep, stamped with its start. The same index gives the same scan. */
  scan(index: number): TimedScan {
    const { stampNs, points, times } = this.sweep(index);
    let count = 0;
    for (let ray = 0; ray < times.length; ray++) {
      if (!hasReturn(points, ray)) continue;
      for (let k = 0; k < 3; k++) points[3 * count + k] = points[3 * ray + k];
      times[count++] = times[ray];
    }
    return { stampNs, points: points.slice(0, 3 * count), times: times.slice(0, count) };
  }

  /** Every ray of one sweep, column after column from the lowest beam up; zeros for no return. */
  sweep(index: number): TimedScan {
    const { scene, motion, lidar, seed } = this.setup;
    const start = index / lidar.rateHz;
    const solids = this.solidsInRange(start);
    const random = new Random(seed * 1_000_003 + index);
    const fan = new Fan(lidar, random);
    const points = new Float32Array(3 * lidar.beams * lidar.columns);
    const times = new Float32Array(lidar.beams * lidar.columns);
    const firings = Array.from({ length: lidar.columns }, (_, column) =>
      firingOf(lidar, motion, start, column),
    );
    for (let first = 0; first < lidar.columns; first += SECTOR_COLUMNS) {
      const sector = firings.slice(first, first + SECTOR_COLUMNS);
      const candidates = solidsInSector(solids, sector);
      for (const firing of sector) {
        fan.cast(firing, candidates, scene.terrain);
        this.measure(fan, firing.column, random, points);
        times.fill(firing.seconds, firing.column * lidar.beams, (firing.column + 1) * lidar.beams);
      }
    }
    return { stampNs: this.stampAt(start), points, times };
  }

  private measure(fan: Fan, column: number, random: Random, points: Float32Array): void {
    const { beams, minRange, maxRange, noise, dropout } = this.lidar;
    const azimuth = columnAzimuth(this.lidar, column);
    const cosine = Math.cos(azimuth);
    const sine = Math.sin(azimuth);
    for (let beam = 0, at = 3 * beams * column; beam < beams; beam++, at += 3) {
      const exact = fan.ranges[beam];
      if (exact < minRange || exact >= maxRange || random.uniform() < dropout) continue;
      const range = exact + random.gaussian(noise);
      points[at] = range * fan.cosines[beam] * cosine;
      points[at + 1] = range * fan.cosines[beam] * sine;
      points[at + 2] = range * fan.sines[beam];
    }
  }

  /** The solids that the sweep starting at `seconds` could reach, nearest first. */
  private solidsInRange(seconds: number): Solid[] {
    const { scene, motion, lidar } = this.setup;
    const { translation } = motion(seconds);
    return [...scene.fixed, ...(scene.movingAt?.(seconds) ?? [])]
      .map((solid) => ({ solid, gap: norm(subtract(solid.center, translation)) - solid.radius }))
      .filter(({ gap }) => gap < lidar.maxRange + FASTEST_APPROACH / lidar.rateHz)
      .sort((a, b) => a.gap - b.gap)
      .map(({ solid }) => solid);
  }
}

export function hasReturn(points: Float32Array, ray: number): boolean {
  return points[3 * ray] !== 0 || points[3 * ray + 1] !== 0 || points[3 * ray + 2] !== 0;
}
