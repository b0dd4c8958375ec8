import { existsSync } from 'node:fs';
import path from 'node:path';
import { readReference } from '../../src/cli/shared/reference.js';
import { threeDigits } from '../../src/evaluation/describeErrors.js';
import { InputError } from '../../src/formats/inputError.js';
import { alongTrajectory } from '../../src/simulation/scenarios.js';
import { backwards, everyNth, recorded, simulated, type Input } from './inputs.js';
import { disagreement, errorsOf } from './measures.js';
import { ateRow, driftRow, twistRow, withFaults, type Row, type RowGroups } from './row.js';
import type { Track } from './tracks.js';

const KITTI_SEQUENCES = Array.from({ length: 11 }, (_, k) => String(k).padStart(2, '0'));

/** The rows that need the public data sets in `root`. */
export function realRows(root: string): RowGroups {
  const kitti = () => recorded('kitti-odometry', path.join(root, 'kitti-odometry'), 'kitti');
  return {
    'handheld-2hz': async () => {
      const input = await recorded('handheld-2hz', path.join(root, 'handheld-2hz'), 'indoors');
      return withFaults(ateRow('dense', 'Hilti 2021, handheld at 2 Hz', input));
    },
    'kitti-odometry': async () => {
      const [title, input] = ['KITTI 01, scans 0 to 76', await kitti()] as const;
      return [...withFaults(ateRow('dense', title, input)), twistRow(title, input)];
    },
    'kitti-skipping': async () => [
      ...withFaults(ateRow('dense', 'KITTI 01, every 3rd scan', everyNth(await kitti(), 3))),
      ...withFaults(ateRow('dense', 'KITTI 01, every 4th scan', everyNth(await kitti(), 4))),
    ],
    'kitti-city': async () => {
      const input = await recorded('kitti-city', path.join(root, 'kitti-city'), 'kitti');
      return (['degrees', 'metres'] as const).map((unit) => ({
        table: 'dense',
        input: 'KITTI city, forwards against backwards',
        measure: `${unit === 'degrees' ? '°' : 'm'} a frame`,
        inputs: [input, backwards(input)],
        cell: ([there, back]) => threeDigits(disagreement(there.poses, back.poses)[unit]),
      }));
    },
    'kitti-trajectory': () => {
      const folder = path.join(root, 'kitti-trajectories');
      const calibration = path.join(folder, 'sequences/07/calib.txt');
      const { poses } = readReference(path.join(folder, 'poses/07.txt'), calibration);
      const stamped = poses.map((pose, k) => ({ stampNs: BigInt(k * 1e8), pose }));
      const simulation = alongTrajectory(stamped, { seconds: 25 });
      const input = simulated('kitti-trajectory', simulation, 'outdoors');
      return withFaults(ateRow('dense', 'Simulated town along KITTI 07, first 25 s', input));
    },
  };
}

/** Each of the sequences 00 to 10 that lies under `root`, and their mean. */
export async function kittiRows(root: string): Promise<Row[]> {
  const rows: Row[] = [];
  const inputs: Input[] = [];
  for (const name of KITTI_SEQUENCES) {
    const folder = path.join(root, 'sequences', name);
    if (!existsSync(path.join(folder, 'velodyne'))) continue;
    const input = await recorded(`kitti-${name}`, folder, 'kitti');
    if (input.reference.length === 0) {
      throw new InputError(
        `${folder}: needs its calib.txt, and poses/${name}.txt beside sequences/`,
      );
    }
    const title = `KITTI ${name}, ${input.scanCount} scans`;
    rows.push(driftRow(title, input), ...withFaults(ateRow('dense', title, input)));
    inputs.push(input);
  }
  if (inputs.length === 0) {
    throw new InputError(`${root}: holds none of sequences/00/velodyne to sequences/10/velodyne`);
  }
  const cell = (tracks: Track[]) => {
    const drifts = tracks.map(({ poses }, k) => errorsOf(poses, inputs[k].reference).drift);
    const sum = drifts.reduce((total, drift) => total + (drift?.percent ?? NaN), 0);
    return Number.isNaN(sum) ? 'too short' : threeDigits(sum / drifts.length);
  };
  const mean = { input: `Mean of ${inputs.length} of the 11`, measure: 'drift, %', inputs, cell };
  return [...rows, { ...mean, table: 'dense' }];
}
