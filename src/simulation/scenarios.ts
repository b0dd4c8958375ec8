import type { StampedPose } from '../geometry/pose.js';
import { swingingWalk } from './paths/carried.js';
import { CorridorSimulation } from './corridor.js';
import { drive, type DrivePlan } from './paths/drive.js';
import { officeScene, smallRoomScene } from './scenes/indoorScenes.js';
import { HANDHELD_LIDAR, VEHICLE_LIDAR } from './sensors/lidar.js';
import { smoothStep, throughPoses, wave, type Path } from './paths/path.js';
import { fieldScene, streetScene } from './scenes/outdoorScenes.js';
import { settle, type ScenarioOptions, type Settings } from './scenarioOptions.js';
import { Simulation } from './simulation.js';
import { standing } from './scenes/solid.js';

export type { ScenarioOptions };

/** Of the traffic in town, in m/s. */
const TOWN_SPEED = 10;

/** From rest through 410 m of town in 45 s, with two corners, a bend and a hill. */
export function street(options: ScenarioOptions = {}): Simulation {
  const seconds = Math.max(options.seconds ?? 0, 45);
  return inTown(drive(townPlan(seconds)), seconds, TOWN_SPEED, settle(options, 45, VEHICLE_LIDAR));
}

/** Parked among passing traffic for five minutes, then off down the street for 15 s. */
export function restThenDrive(
  options: ScenarioOptions & { restSeconds?: number } = {},
): Simulation {
  const { restSeconds = 300 } = options;
  const settings = settle(options, restSeconds + 15, VEHICLE_LIDAR);
  const seconds = Math.max(settings.seconds - restSeconds, 15);
  const driving = drive(townPlan(seconds + 1, 1));
  const scene = streetScene(driving, seconds + 1, TOWN_SPEED, settings.seed);
  const path: Path = (time) => driving(Math.max(time - restSeconds + 1, 0));
  return new Simulation({ ...settings, scene, path });
}

/** 25 m/s from the first scan on, for 8 s along a gentle bend. */
export function fastStart(options: ScenarioOptions = {}): Simulation {
  const seconds = Math.max(options.seconds ?? 0, 8);
  const headingAt = (distance: number) => 15 * wave(distance, 1 / 700);
  const path = drive({ seconds, speedAt: () => 25, headingAt });
  return inTown(path, seconds, 25, settle(options, 8, VEHICLE_LIDAR));
}

/** A town built around a car's trajectory, such as KITTI's. Its z points up and its x ahead. */
export function alongTrajectory(
  worldFromSensor: readonly StampedPose[],
  options: ScenarioOptions = {},
): Simulation {
  const path = throughPoses(worldFromSensor);
  const whole = Number(worldFromSensor.at(-1)!.stampNs - worldFromSensor[0].stampNs) / 1e9;
  return inTown(path, whole, TOWN_SPEED, settle(options, whole, VEHICLE_LIDAR));
}

/** 20 s of winding across a rolling field at 5 m/s, with a bush, boulder or tree here and there. */
export function openGround(options: ScenarioOptions = {}): Simulation {
  const seconds = Math.max(options.seconds ?? 0, 20);
  const settings = settle(options, 20, VEHICLE_LIDAR);
  const path = drive(fieldPlan(seconds));
  return new Simulation({ ...settings, path, scene: fieldScene(path, seconds, settings.seed) });
}

/** The same drive over one endless plane, which fixes height, roll and pitch and nothing else. */
export function emptyPlain(options: ScenarioOptions = {}): Simulation {
  const settings = settle(options, 20, VEHICLE_LIDAR);
  const scene = { fixed: [standing('box', [0, 0, -1], [1e5, 1e5, 1])] };
  return new Simulation({ ...settings, path: drive(fieldPlan(settings.seconds)), scene });
}

/** 20 s of brisk swings while walking round an office. */
export function handheldSwings(options: ScenarioOptions = {}): Simulation {
  const settings = settle(options, 20, HANDHELD_LIDAR);
  const path = swingingWalk([3, 1.9], 1);
  return new Simulation({ ...settings, path, scene: officeScene(settings.seed) });
}

/** 20 s of gentle swings in a room of 5 × 4 m, with 5 m of range. */
export function smallRoom(options: ScenarioOptions = {}): Simulation {
  const settings = settle(options, 20, { ...HANDHELD_LIDAR, minRange: 0.1, maxRange: 5 });
  const path = swingingWalk([1, 0.6], 0.4);
  return new Simulation({ ...settings, path, scene: smallRoomScene(settings.seed) });
}

/** 72 m in 60 s, with 10 m of range. The corridor's length follows the duration. */
export function corridor(options: ScenarioOptions = {}): CorridorSimulation {
  return new CorridorSimulation(settle(options, 60, { ...HANDHELD_LIDAR, maxRange: 10 }));
}

function inTown(path: Path, seconds: number, speed: number, settings: Settings): Simulation {
  const scene = streetScene(path, seconds, speed, settings.seed);
  return new Simulation({ ...settings, scene, path });
}

/** Slows to 6 m/s for a left and a right corner, then follows a winding road. */
function townPlan(seconds: number, waitSeconds = 0): DrivePlan {
  const slowing = (time: number, around: number) =>
    1 - smoothStep((Math.abs(time - around) - 1) / 4);
  const speed = (time: number) =>
    11.5 * smoothStep(time / 6) - 5.5 * (slowing(time, 11) + slowing(time, 26));
  return {
    seconds,
    speedAt: (time) => speed(time - waitSeconds),
    headingAt: (distance) =>
      90 * (smoothStep((distance - 60) / 30) - smoothStep((distance - 200) / 30)) +
      25 * smoothStep((distance - 260) / 60) * wave(distance - 260, 1 / 260),
    heightAt: (distance) => 1.5 * (1 - wave(distance, 1 / 330, Math.PI / 2)),
  };
}

function fieldPlan(seconds: number): DrivePlan {
  return {
    seconds,
    speedAt: (time) => 5 * smoothStep(time / 4),
    headingAt: (distance) => 40 * smoothStep(distance / 20) * wave(distance, 1 / 80),
  };
}
