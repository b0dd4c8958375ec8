import { steadyWalk, WALKING_SPEED } from './paths/carried.js';
import { corridorScene } from './scenes/indoorScenes.js';
import { Simulation, type SimulationSetup } from './simulation.js';

/** From the ends of the walk to the end walls, in metres. */
const OVERRUN = 6;
/** A feature within this share of the LiDAR's range is plain to see. */
const PLAIN_SIGHT = 1 / 3;

/**
 * - `bare`: only walls, floor and ceiling are in range, so nothing shows progress along them.
 * - `featured`: a pilaster or a piece of furniture is within a third of the range.
 * - `transition`: the nearest one is farther, and returns few points or none.
 */
export type Scenery = 'bare' | 'featured' | 'transition';

/** A walk down a corridor, with only bare walls in range throughout its middle third. */
export class CorridorSimulation extends Simulation {
  private readonly bare: [from: number, to: number];

  constructor(settings: Omit<SimulationSetup, 'scene' | 'path'>) {
    const { lidar, seconds, seed } = settings;
    const walk = WALKING_SPEED * seconds;
    if (walk / 3 < lidar.maxRange) {
      const least = Math.ceil((3 * lidar.maxRange) / WALKING_SPEED);
      throw new RangeError(
        `With ${lidar.maxRange} m of range, the corridor takes ${least} s or more.`,
      );
    }
    const bare: [number, number] = [walk / 3 - lidar.maxRange, (2 * walk) / 3 + lidar.maxRange];
    const scene = corridorScene([-OVERRUN, walk + OVERRUN], bare, seed);
    super({ ...settings, scene, path: steadyWalk });
    this.bare = bare;
  }

  sceneryAt(stampNs: bigint): Scenery {
    const [x] = this.truthAt(stampNs).translation;
    const toFeature = Math.min(x - this.bare[0], this.bare[1] - x) / this.lidar.maxRange;
    return toFeature >= 1 ? 'bare' : toFeature <= PLAIN_SIGHT ? 'featured' : 'transition';
  }
}
