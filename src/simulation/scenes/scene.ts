import type { Solid } from './solid.js';
import type { Terrain } from './terrain.js';

/** What a simulated LiDAR sees, in a world frame whose z points up. */
export interface Scene {
  terrain?: Terrain;
  fixed: Solid[];
  /** Where the things that move are at a time, and how fast they go. */
  movingAt?: (seconds: number) => Solid[];
}
