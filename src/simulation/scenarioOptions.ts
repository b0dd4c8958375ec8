import type { Mounting } from './paths/path.js';
import type { Solid } from './scenes/solid.js';
import type { Lidar } from './sensors/lidar.js';
import type { SimulationSetup } from './simulation.js';

export interface ScenarioOptions {
  /** Each scenario has its own default. */
  seconds?: number;
  /** Changes to the scenario's LiDAR, or a whole other one. */
  lidar?: Partial<Lidar>;
  /** Changes to where the LiDAR sits on the base. */
  mounting?: Mounting;
  /** Parts of the robot that the LiDAR can see, in the base's frame. */
  body?: readonly Solid[];
  /** Of the scene's layout and the noise. Default 1. */
  seed?: number;
}

export type Settings = Omit<SimulationSetup, 'scene' | 'path'>;

/** The options laid over a scenario's own duration, LiDAR and mounting. */
export function settle(
  options: ScenarioOptions,
  seconds: number,
  lidar: Lidar,
  mounting?: Mounting,
): Settings {
  return {
    seconds: options.seconds ?? seconds,
    lidar: { ...lidar, ...options.lidar },
    mounting: (mounting ?? options.mounting) && { ...mounting, ...options.mounting },
    body: options.body,
    seed: options.seed ?? 1,
  };
}
