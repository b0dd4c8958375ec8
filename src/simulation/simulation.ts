import { compose, type Pose } from '../geometry/pose.js';
import { Random } from '../geometry/random.js';
import { norm, subtract } from '../geometry/vector.js';
import type { Scan } from '../odometry/scan/scan.js';
import { Bundle } from './sensors/bundle.js';
import type { Caster } from './sensors/caster.js';
import { Fan } from './sensors/fan.js';
import { columnSeconds, type Lidar } from './sensors/lidar.js';
import { poseOfMounting, type Path, type Mounting } from './paths/path.js';
import type { Scene } from './scenes/scene.js';
import type { Solid } from './scenes/solid.js';

/** A present-day clock, so that absolute point times lose the digits that they lose in the field. */
const START_NS = 1_700_000_000_000_000_000n;
/** More than the sensor and any vehicle close in on each other, in m/s. */
const FASTEST_APPROACH = 100;

export type TimedScan = Scan & { times: Float32Array };

export interface SimulationSetup {
  scene: Scene;
  /** Of the base: the robot or hand that carries the LiDAR. */
  path: Path;
  lidar: Lidar;
  /** Of the LiDAR on the base. Default: the two frames are one. */
  mounting?: Mounting;
  /** Parts of the robot that the LiDAR can see, in the base's frame. */
  body?: readonly Solid[];
  /** When the first sweep starts. Default 0. */
  delaySeconds?: number;
  seconds: number;
  /** Of the range noise and the lost returns. */
  seed: number;
}

/** A LiDAR carried through a scene. Each column is cast from the pose of its own instant. */
export class Simulation {
  readonly lidar: Lidar;
  readonly scanCount: number;
  readonly baseFromSensor: Pose;
  readonly sensorPath: Path;

  constructor(readonly setup: SimulationSetup) {
    this.lidar = setup.lidar;
    this.scanCount = Math.round(setup.seconds * setup.lidar.rateHz);
    this.baseFromSensor = poseOfMounting(setup.mounting);
    this.sensorPath = setup.mounting
      ? (seconds) => compose(setup.path(seconds), this.baseFromSensor)
      : setup.path;
  }

  /** The same simulation but for `changes`. */
  with(changes: Partial<SimulationSetup>): Simulation {
    return new Simulation({ ...this.setup, ...changes });
  }

  /** The stamp of the instant `seconds` into the path. */
  stampAt(seconds: number): bigint {
    return START_NS + BigInt(Math.round(seconds * 1e9));
  }

  secondsAt(stampNs: bigint): number {
    return Number(stampNs - START_NS) / 1e9;
  }

  /** When a sweep starts, in seconds. */
  startOf(index: number): number {
    return (this.setup.delaySeconds ?? 0) + index / this.lidar.rateHz;
  }

  /** worldFromSensor, exact at any instant. */
  truthAt(stampNs: bigint): Pose {
    return this.sensorPath(this.secondsAt(stampNs));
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
    const { lidar, sensorPath: path } = this;
    const { scene, seed } = this.setup;
    const { beams, minRange, maxRange, noise, dropout } = lidar;
    const start = this.startOf(index);
    const view = { path, start, solids: this.solidsInRange(start), terrain: scene.terrain };
    const random = new Random(seed * 1_000_003 + index);
    const toBody = this.rangesToBody(start, random);
    const caster = this.casterWith(random);
    const points = new Float32Array(3 * beams * lidar.columns);
    const times = new Float32Array(beams * lidar.columns);
    for (const column of caster.columns(view)) {
      for (let beam = 0, ray = beams * column; beam < beams; beam++, ray++) {
        const exact = toBody ? Math.min(caster.ranges[beam], toBody[ray]) : caster.ranges[beam];
        if (exact >= maxRange) {
          if (lidar.missesAtMaxRange) caster.place(beam, maxRange, points, 3 * ray);
        } else if (exact >= minRange && random.uniform() >= dropout) {
          caster.place(beam, exact + random.gaussian(noise), points, 3 * ray);
        }
      }
      times.fill(columnSeconds(lidar, column), column * beams, (column + 1) * beams);
    }
    return { stampNs: this.stampAt(start), points, times };
  }

  private casterWith(random: Random): Caster {
    const { lidar } = this;
    return lidar.pattern ? new Bundle(lidar, lidar.pattern, random) : new Fan(lidar, random);
  }

  /** The body travels with the sensor, so it is cast in the base's frame, where both are still. */
  private rangesToBody(start: number, random: Random): Float64Array | undefined {
    const { body } = this.setup;
    if (!body) return undefined;
    const { beams, columns } = this.lidar;
    const ranges = new Float64Array(beams * columns);
    const caster = this.casterWith(random);
    const view = { path: () => this.baseFromSensor, start, solids: body };
    for (const column of caster.columns(view)) ranges.set(caster.ranges, column * beams);
    return ranges;
  }

  /** The solids that the sweep starting at `seconds` could reach, nearest first. */
  private solidsInRange(seconds: number): Solid[] {
    const { scene, lidar } = this.setup;
    const { translation } = this.sensorPath(seconds);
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
