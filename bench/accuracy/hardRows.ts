import path from 'node:path';
import { threeDigits } from '../../src/evaluation/describeErrors.js';
import {
  amongTrucks,
  straightCorridor,
  trucksPullAway,
} from '../../src/simulation/hardScenarios.js';
import { slowing } from '../../src/simulation/paths/wheeled.js';
import type { Place } from '../peers/settings.js';
import { gapped, recorded, simulated, someLasers, somePoints, type Input } from './inputs.js';
import { creep } from './measures.js';
import { ateRow, endErrorRow, twistRow, withFaults, type Row, type RowGroups } from './row.js';

/** The first lap of the campus, nearly. */
const CAMPUS_LAP_SCANS = 1200;

const errors = (title: string, ...inputs: Input[]) => withFaults(ateRow('hard', title, ...inputs));

/** The rows that need the public data sets in `root`. */
export function hardRealRows(root: string): RowGroups {
  const open = (name: string, place: Place) => recorded(name, path.join(root, name), place);
  const withCoverage = (title: string, input: Input) => [
    ...errors(title, input),
    twistRow(title, input),
  ];
  return {
    'kitti-sparse': async () => {
      const kitti = await open('kitti-odometry', 'kitti');
      const choices = [0, 1, 2, 3].map((first) => someLasers(kitti, 4, first));
      return [
        ...errors('KITTI 01, 16 lasers, four choices', ...choices),
        ...errors('KITTI 01, 8 lasers', someLasers(kitti, 8, 0)),
        ...errors('KITTI 01, 2,000 points', somePoints(kitti, 2000)),
      ];
    },
    'campus-loops': async () => withCoverage('Campus loops', await open('campus-loops', 'campus')),
    'campus-gaps': async () => {
      const input = gapped(await open('campus-loops', 'campus'), 2, 15, CAMPUS_LAP_SCANS);
      return errors('Campus, with gaps of 2 s', input);
    },
    'solid-state': async () => withCoverage('Solid-state LiDAR', await open('solid-state', 'room')),
    'livox-slices': async () =>
      errors('Livox, in slices of 10 ms', await open('livox-slices', 'indoors')),
  };
}

export const HARD_SIMULATED_ROWS: RowGroups = { 'slowing-corridor': slowingCorridor, traffic };

/** The last pillar is out of range after 14 s, and the robot slows a second later. */
function slowingCorridor(): Row[] {
  const lidar = { beams: 32, columns: 360, elevationDegrees: [-22.5, 22.5], maxRange: 12 } as const;
  const speeds = slowing(1.2, 15);
  const simulation = straightCorridor({ seconds: 25, speeds, lidar, mounting: { yaw: 5 } });
  const input = simulated('slowing-corridor', simulation, 'corridor');
  return withFaults(endErrorRow('hard', 'Simulated corridor, slowing by a fifth', input));
}

function traffic(): Row[] {
  const convoy = (trucks: 2 | 3) =>
    simulated(`trucks-${trucks}`, amongTrucks({ trucks, gap: 1.3 }), 'outdoors');
  return [
    ...errors('Simulated traffic, two trucks keep pace', convoy(2)),
    ...errors('Simulated traffic, three trucks keep pace', convoy(3)),
    ...withFaults({
      table: 'hard',
      input: 'Simulated traffic, three trucks pull away',
      measure: 'creep, m',
      inputs: [simulated('trucks-pull-away', trucksPullAway(), 'outdoors')],
      cell: ([{ poses }]) => threeDigits(creep(poses)),
    }),
  ];
}
