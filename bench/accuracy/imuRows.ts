import { readFileSync } from 'node:fs';
import path from 'node:path';
import { readImuCalibration } from '../../src/formats/scans/kittiCalibration.js';
import { parseSeconds } from '../../src/formats/text/textRows.js';
import { readTrajectory } from '../../src/formats/text/trajectory.js';
import { shaken, thrownAbout } from '../../src/simulation/hardScenarios.js';
import { poseOfMounting } from '../../src/simulation/paths/path.js';
import { imuReadings, type SimulatedImuReading } from '../../src/simulation/sensors/imu.js';
import type { Simulation } from '../../src/simulation/simulation.js';
import { gapped, recorded, simulated, type Input } from './inputs.js';
import { ateRow, withFaults, type Row, type RowGroups } from './row.js';

const UPSIDE_DOWN = { x: 0.04, y: 0.06, z: -0.07, roll: 180, yaw: -90 };
/** DLIO calibrates for 3 s at rest before its first scan. */
const REST_SECONDS = 3.5;

const errors = (title: string, input: Input) => withFaults(ateRow('imu', title, input));

export const SIMULATED_IMU_ROWS: RowGroups = {
  shaken: () => simulatedRows('shaken', 'Simulated, shaken', shaken()),
  'thrown-about': () => simulatedRows('thrown-about', 'Simulated, thrown about', thrownAbout()),
};

/** The rows that need the public data sets in `root`. */
export function realImuRows(root: string): RowGroups {
  return {
    'kitti-imu': async () => {
      const input = await kittiCity(root);
      return [
        ...errors('KITTI city, IMU at 10 Hz', input),
        ...errors('KITTI city, with gaps of 3 s', gapped(input, 3, 30)),
      ];
    },
  };
}

export async function kittiCity(root: string): Promise<Input> {
  const { poses, stampsNs } = readTrajectory(path.join(root, 'kitti-imu/kitti-city-reference.tum'));
  return {
    ...(await recorded('kitti-imu', path.join(root, 'kitti-city'), 'kitti')),
    reference: poses.map((pose, k) => ({ stampNs: stampsNs![k], pose })),
    imu: kittiImu(root, 'kitti-city.csv'),
  };
}

export function kittiImu(root: string, table: string): Input['imu'] {
  const calibration = path.join(root, 'kitti-raw/2011_09_26/calib_imu_to_velo.txt');
  const readings = readImuTable(path.join(root, 'kitti-imu', table));
  return { lidarFromImu: readImuCalibration(calibration), readings };
}

function simulatedRows(name: string, title: string, simulation: Simulation): Row[] {
  const readings = imuReadings(simulation, { mounting: UPSIDE_DOWN, leadSeconds: REST_SECONDS });
  const imu = { lidarFromImu: poseOfMounting(UPSIDE_DOWN), readings };
  return errors(title, { ...simulated(name, simulation, 'indoors'), imu });
}

/** Under a heading, lines of seconds, three angular rates and three specific forces. */
function readImuTable(file: string): SimulatedImuReading[] {
  const lines = readFileSync(file, 'utf8').trim().split('\n').slice(1);
  return lines.map((line) => {
    const [seconds, ...fields] = line.split(',');
    const [wx, wy, wz, ax, ay, az] = fields.map(Number);
    return {
      stampNs: parseSeconds(seconds),
      angularVelocity: [wx, wy, wz],
      linearAcceleration: [ax, ay, az],
    };
  });
}
