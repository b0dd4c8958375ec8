import path from 'node:path';
import { WholeMap } from '../../src/evaluation/run/wholeMap.js';
import { readTrajectory } from '../../src/formats/text/trajectory.js';
import type { Pose, StampedPose } from '../../src/geometry/pose.js';
import { rotationExp } from '../../src/geometry/rotation.js';
import type { Vector3 } from '../../src/geometry/vector.js';
import type { Scan } from '../../src/odometry/scan/scan.js';
import { hallTour, loop } from '../../src/simulation/hardScenarios.js';
import { throughPoses } from '../../src/simulation/paths/path.js';
import { openGround, street, type ScenarioOptions } from '../../src/simulation/scenarios.js';
import { furnishedHall } from '../../src/simulation/scenes/changingScenes.js';
import * as lidars from '../../src/simulation/sensors/lidar.js';
import type { Simulation } from '../../src/simulation/simulation.js';
import { loaded, recorded, someLasers, type Input } from '../accuracy/inputs.js';

/** Several starts with no first guess, in one map. */
export interface Trial {
  map: Float32Array;
  starts: Scan[][];
  /** mapFromSensor. Absent where the map is of another place, so that any pose is wrong. */
  truthAt?: (stampNs: bigint) => Pose;
  /** A pose further than this from the truth is wrong. It is wide where the reference drifts. */
  metres: number;
}

export type Trials = Record<string, () => Trial | Promise<Trial>>;

const MAP_VOXEL = 0.1;
const START_SECONDS = 12;

export function realTrials(root: string): Trials {
  const open = (name: string) => recorded(name, path.join(root, name), 'outdoors');
  const survey = async (input: Input, isMapped: (index: number) => boolean) => {
    const [scans, truthAt] = [await loaded(input), truthOf(input.reference)];
    const mapped = scans.filter((_, index) => isMapped(index));
    return { scans, truthAt, map: mapOf(mapped, truthAt) };
  };
  /** The even scans make the map, and the odd ones are placed in it. */
  const interleaved = async (input: Input, count: number, metres = 0.3) => {
    const { scans, ...rest } = await survey(input, isEven);
    const odd = scans.filter((_, index) => !isEven(index));
    return { ...rest, starts: startsIn(odd, count), metres };
  };
  const firstLap = async () => survey(await open('campus-loops'), (k) => k < 1300 && isEven(k));
  const city = async () => {
    const { poses, stampsNs } = readTrajectory(
      path.join(root, 'kitti-imu/kitti-city-reference.tum'),
    );
    const reference = poses.map((pose, k) => ({ stampNs: stampsNs![k], pose }));
    return { ...(await open('kitti-city')), reference };
  };
  const fewLasers = async (step: number) => {
    const input = await open('kitti-odometry');
    const sparse = await loaded(someLasers(input, step, 1));
    const starts = [1, 11, 21, 31, 41].map((k) => sparse.slice(k).filter((_, n) => isEven(n)));
    return { ...(await survey(input, isEven)), starts, metres: 0.5 };
  };
  const elsewhere = async (mapped: Input, visited: Input) => {
    const { map } = await survey(mapped, isEven);
    return { map, starts: startsIn(await loaded(visited), 4), metres: 0 };
  };
  return {
    'Campus, Livox, first lap': async () => {
      const { scans, ...rest } = await firstLap();
      const odd = scans.slice(0, 1300).filter((_, index) => !isEven(index));
      return { ...rest, starts: startsIn(odd, 12), metres: 0.3 };
    },
    'Campus, second lap, the other way': async () => {
      const { scans, ...rest } = await firstLap();
      const starts = [...startsIn(scans.slice(1320, 1480), 3), ...startsIn(scans.slice(1860), 7)];
      return { ...rest, starts, metres: 2 };
    },
    'Hilti, handheld at 1 Hz': async () => interleaved(await open('handheld-2hz'), 10),
    'Indoors, solid state': async () => interleaved(await open('solid-state'), 10),
    'Livox, 300 points a cloud': async () => interleaved(await open('livox-slices'), 10),
    'KITTI city': async () => interleaved(await city(), 6, 1),
    'KITTI 01, 16 lasers in a map of 64': () => fewLasers(4),
    'KITTI 01, 8 lasers in a map of 64': () => fewLasers(8),
    'KITTI city in the campus': async () => elsewhere(await open('campus-loops'), await city()),
    'Solid state in Hilti': async () =>
      elsewhere(await open('handheld-2hz'), await open('solid-state')),
    'Hilti in solid state': async () =>
      elsewhere(await open('solid-state'), await open('handheld-2hz')),
  };
}

const SENSORS = {
  '16 beams': lidars.SIXTEEN_BEAM_LIDAR,
  'Mid-360': lidars.ALL_ROUND_LIVOX,
  Avia: lidars.WIDE_ROSETTE_LIVOX,
};
export const SURVEYOR = {
  ...lidars.VEHICLE_LIDAR,
  beams: 64,
  elevationDegrees: [-25, 25],
} as const;
function roundTheTrack(seconds: number): Pose {
  const angle = 0.3 * seconds;
  const translation: Vector3 = [5 * Math.cos(angle), 2.5 * Math.sin(angle), 0];
  return { rotation: rotationExp([0, 0, angle + Math.PI / 2]), translation };
}

/** The surveyor sees the hall as it was, and the others after a fifth of its furniture has moved. */
const changedHall = (options: ScenarioOptions) =>
  hallTour({ ...options, seconds: 20 }).with({
    path: roundTheTrack,
    scene: furnishedHall(options.seed ?? 1, options.lidar === SURVEYOR ? 0 : 0.2),
  });
const PLACES = { 'Changed hall': changedHall, Yard: loop, Town: street, Field: openGround };

/** Each place is mapped by 64 beams, and visited by sparser sensors. */
export function simulatedTrials(): Trials {
  const trials: Trials = {};
  for (const [place, scenario] of Object.entries(PLACES)) {
    let map: Float32Array | undefined;
    const visit = (options: ScenarioOptions) => {
      map ??= simulatedMap(scenario({ lidar: SURVEYOR }));
      const simulation = scenario(options);
      const starts = startsIn([...simulation.scans()], 4);
      return {
        map,
        starts,
        truthAt: (stampNs: bigint) => simulation.truthAt(stampNs),
        metres: 0.3,
      };
    };
    for (const [sensor, lidar] of Object.entries(SENSORS)) {
      trials[`${place}, ${sensor}`] = () => visit({ lidar });
    }
    trials[`${place}, in another of its kind`] = () => ({
      ...visit({ lidar: SENSORS['16 beams'], seed: 2 }),
      truthAt: undefined,
    });
  }
  return trials;
}

/** Two sweeps a second, each cast at one instant so that it needs no deskewing. */
export function simulatedMap(simulation: Simulation): Float32Array {
  const survey = simulation.with({ lidar: { ...simulation.lidar, rateHz: 2, instant: true } });
  return mapOf(survey.scans(), (stampNs) => survey.truthAt(stampNs));
}

function mapOf(scans: Iterable<Scan>, truthAt: (stampNs: bigint) => Pose): Float32Array {
  const map = new WholeMap(MAP_VOXEL);
  for (const { stampNs, points, stride = 3 } of scans) {
    const xyz = new Float32Array((3 * points.length) / stride);
    for (let at = 0; at < xyz.length; at++)
      xyz[at] = points[stride * Math.floor(at / 3) + (at % 3)];
    map.add(truthAt(stampNs), xyz);
  }
  return map.points.slice();
}

/** Evenly spread, and overlapping where the recording is short. */
function startsIn(scans: Scan[], count: number): Scan[][] {
  const secondsOf = (scan: Scan) => Number(scan.stampNs - scans[0].stampNs) / 1e9;
  const whole = secondsOf(scans[scans.length - 1]);
  const last = Math.max(whole - START_SECONDS, whole / 2);
  return Array.from({ length: count }, (_, k) => {
    const from = (last * k) / (count - 1);
    return scans.filter(
      (scan) => secondsOf(scan) >= from && secondsOf(scan) < from + START_SECONDS,
    );
  });
}

function truthOf(reference: StampedPose[]) {
  const at = throughPoses(reference);
  return (stampNs: bigint) => at(Number(stampNs - reference[0].stampNs) / 1e9);
}

function isEven(index: number): boolean {
  return index % 2 === 0;
}
