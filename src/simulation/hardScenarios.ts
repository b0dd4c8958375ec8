import { add } from '../geometry/vector.js';
import { drive } from './paths/drive.js';
import { wave } from './paths/path.js';
import { shakenWalk, type Shaking } from './paths/shaken.js';
import { speedAt, steady, wheeled, type SpeedProfile } from './paths/wheeled.js';
import { settle, type ScenarioOptions } from './scenarioOptions.js';
import { truck } from './scenes/props.js';
import {
  hallScene,
  scrubScene,
  straightCorridorScene,
  yardScene,
  type CorridorShape,
  type Roughness,
} from './scenes/robotScenes.js';
import { moving } from './scenes/traffic.js';
import { SIXTEEN_BEAM_LIDAR, SOLID_STATE_LIDAR, VEHICLE_LIDAR } from './sensors/lidar.js';
import { Simulation } from './simulation.js';

export interface DrivenOptions extends ScenarioOptions {
  speeds?: SpeedProfile;
}

/** Of the LiDAR on a small robot, in metres. */
export const ROBOT_LIDAR_HEIGHT = 0.8;
const ON_ROBOT = { z: ROBOT_LIDAR_HEIGHT };

/** 10 s dead straight at 1.2 m/s down an endless corridor, away from four pillars. */
export function straightCorridor(options: DrivenOptions & Partial<CorridorShape> = {}): Simulation {
  const {
    width = 3,
    height = 2.8,
    pillars = [-3.2, -1.3, 0.8, 2.7],
    speeds = steady(1.2),
  } = options;
  const settings = settle(options, 10, SIXTEEN_BEAM_LIDAR, ON_ROBOT);
  // Off the middle, where the two walls would give mirror images.
  const path = wheeled({ seconds: settings.seconds, speeds, start: [0, width / 20] });
  const scene = straightCorridorScene({ width, height, pillars }, settings.seed);
  return new Simulation({ ...settings, path, scene });
}

/** 10 s on wheels at 1 m/s, round a circle of 2.2 m radius in a furnished hall. */
export function hallTour(options: DrivenOptions = {}): Simulation {
  const settings = settle(options, 10, SIXTEEN_BEAM_LIDAR, ON_ROBOT);
  const { speeds = steady(1) } = options;
  const radius = 2.2;
  const headingAt = circling(2 * Math.PI * radius);
  const path = wheeled({ seconds: settings.seconds, speeds, headingAt, start: [0, -radius] });
  return new Simulation({ ...settings, path, scene: hallScene(settings.seed) });
}

/** 10 s on wheels at 1.5 m/s, winding between sheds under an open sky. */
export function yard(options: DrivenOptions = {}): Simulation {
  const settings = settle(options, 10, SIXTEEN_BEAM_LIDAR, ON_ROBOT);
  const { seconds, seed } = settings;
  const headingAt = (distance: number) => 18 * wave(distance, 1 / 25);
  const path = wheeled({ seconds, speeds: options.speeds ?? steady(1.5), headingAt });
  return new Simulation({ ...settings, path, scene: yardScene(path, seconds, seed) });
}

/** 40 s on wheels at 4 m/s, round a circle of 120 m between sheds and on over old ground. */
export function loop(options: DrivenOptions & { lapMetres?: number } = {}): Simulation {
  const settings = settle(options, 40, { ...SIXTEEN_BEAM_LIDAR, maxRange: 30 }, ON_ROBOT);
  const { seconds, seed } = settings;
  const { lapMetres = 120, speeds = steady(4, 3) } = options;
  const path = wheeled({ seconds, speeds, headingAt: circling(lapMetres) });
  return new Simulation({ ...settings, path, scene: yardScene(path, seconds, seed) });
}

/** 8 s in a car at up to 8 m/s, over lumpy grass between bushes. */
export function roughGround(options: DrivenOptions & Partial<Roughness> = {}): Simulation {
  const settings = settle(options, 8, SIXTEEN_BEAM_LIDAR);
  const { seconds, seed } = settings;
  const { bumps = 0.06, grass = 0.15, bushes = 120, speeds = steady(8, 4) } = options;
  const path = drive({
    seconds,
    speedAt: (time) => speedAt(speeds, time),
    headingAt: (distance) => 8 * wave(distance, 1 / 150),
  });
  const scene = scrubScene(path, seconds, seed, { bumps, grass, bushes });
  return new Simulation({ ...settings, path, scene });
}

export interface TruckOptions extends DrivenOptions {
  /** They stand to the left, to the right, ahead and behind, in that order. Default 2. */
  trucks?: 1 | 2 | 3 | 4;
  /** From the LiDAR to the flanks beside it, in metres. Default 2. */
  gap?: number;
  /** Default: the base's own, so that they keep pace. */
  truckSpeeds?: SpeedProfile;
}

/** 7 s dead straight at up to 8 m/s between sheds, with a truck keeping pace on each side. */
export function amongTrucks(options: TruckOptions = {}): Simulation {
  const settings = settle(options, 7, { ...VEHICLE_LIDAR, columns: 500 }, { z: 1.8 });
  const { seconds, seed } = settings;
  const { trucks = 2, gap = 2, speeds = steady(8, 4), truckSpeeds = speeds } = options;
  const path = wheeled({ seconds, speeds });
  const convoy = wheeled({ seconds, speeds: truckSpeeds });
  const lane = gap + 1.25;
  const stations = [
    [0.5, lane, 0],
    [-2.5, -lane, 0],
    [13, 0, 0],
    [-13, 0, 0],
  ].slice(0, trucks);
  const movingAt = (now: number) =>
    stations.flatMap((station) =>
      moving(truck, (time) => ({ foot: add(convoy(time).translation, station), yaw: 0 }), now),
    );
  const scene = { ...yardScene(path, seconds, seed, lane + 2), movingAt };
  return new Simulation({ ...settings, path, scene });
}

/** 7 s at rest, while three trucks that stood around the base pull away. */
export function trucksPullAway(options: TruckOptions = {}): Simulation {
  return amongTrucks({ trucks: 3, speeds: [[0, 0]], truckSpeeds: steady(6, 8), ...options });
}

/** 10 s carried through the hall, swinging at 350°/s, with 1° of vibration at 11 Hz. */
export function shaken(options: ScenarioOptions & Partial<Shaking> = {}): Simulation {
  const settings = settle(options, 10, SIXTEEN_BEAM_LIDAR);
  const { swingDegrees = 70, swingHz = 0.8, startsMoving = false } = options;
  const { vibrationDegrees = 1, vibrationHz = 11 } = options;
  const path = shakenWalk({ swingDegrees, swingHz, vibrationDegrees, vibrationHz, startsMoving });
  return new Simulation({ ...settings, path, scene: hallScene(settings.seed) });
}

/** The same at 750°/s with 2° of vibration, seen through a field of 120° by 50°. */
export function thrownAbout(options: ScenarioOptions & Partial<Shaking> = {}): Simulation {
  const lidar = { ...SOLID_STATE_LIDAR, ...options.lidar };
  return shaken({ swingDegrees: 85, swingHz: 1.4, vibrationDegrees: 2, ...options, lidar });
}

function circling(lapMetres: number): (distance: number) => number {
  return (distance) => (360 * distance) / lapMetres;
}
