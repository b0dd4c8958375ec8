import { threeDigits } from '../../src/evaluation/describeErrors.js';
import type { Scenery } from '../../src/simulation/corridor.js';
import { DRIVER_NAMES } from '../../src/simulation/sensors/drivers.js';
import * as scenarios from '../../src/simulation/scenarios.js';
import { simulated } from './inputs.js';
import { creep, errorsOf, twistsInsidePercent } from './measures.js';
import {
  ateRow,
  driftRow,
  endErrorRow,
  twistRow,
  withFaults,
  type Row,
  type RowGroups,
} from './row.js';
import type { Track } from './tracks.js';

const REST_SECONDS = 300;
const FIELD_SEEDS = [1, 2, 3, 4, 5, 6, 7, 8];

export const SIMULATED_ROWS: RowGroups = {
  swings,
  street,
  corridor,
  rest,
  'fast-start': () => {
    const input = simulated('fast-start', scenarios.fastStart(), 'outdoors');
    return withFaults(ateRow('dense', 'Simulated start at 25 m/s', input));
  },
  'open-ground': openGround,
  'small-room': () => {
    const input = simulated('small-room', scenarios.smallRoom(), 'indoors');
    return withFaults(ateRow('dense', 'Simulated small room, 5 m of range', input));
  },
};

function swings(): Row[] {
  const title = 'Simulated handheld swings';
  const simulation = scenarios.handheldSwings();
  const inputs = DRIVER_NAMES.map((name) =>
    simulated(`swings-${name}`, simulation, 'indoors', name),
  );
  return [
    ...withFaults(ateRow('dense', title, inputs[0])),
    // The peers are handed decoded points and times, which are the same for every driver.
    { ...ateRow('verdict', title, ...inputs), measure: 'ATE, m, worst of four drivers' },
    twistRow(title, inputs[0]),
  ];
}

function street(): Row[] {
  const title = 'Simulated street, 420 m';
  const input = simulated('street', scenarios.street(), 'outdoors');
  return [
    ...withFaults(ateRow('dense', title, input)),
    driftRow(title, input),
    twistRow(title, input),
  ];
}

function corridor(): Row[] {
  const title = 'Simulated corridor, a third of it bare';
  const simulation = scenarios.corridor();
  const input = simulated('corridor', simulation, 'corridor');
  const flaggedRow = (scenery: Scenery): Row => ({
    table: 'verdict',
    input: title,
    measure: `${scenery} scans flagged`,
    inputs: [input],
    cell: ([{ results }]) => {
      const scans = results!.filter(({ stampNs }) => simulation.sceneryAt(stampNs) === scenery);
      return `${scans.filter(({ state }) => state === 'degenerate').length} of ${scans.length}`;
    },
  });
  return [
    ...withFaults(endErrorRow('dense', title, input)),
    ...(['bare', 'transition', 'featured'] as const).map(flaggedRow),
    twistRow(title, input),
  ];
}

function rest(): Row[] {
  const simulation = scenarios.restThenDrive({ restSeconds: REST_SECONDS });
  const input = simulated('rest', simulation, 'outdoors');
  const common = {
    table: 'dense' as const,
    input: 'Simulated 5 minutes at rest, then driving',
    inputs: [input],
  };
  const restingScans = REST_SECONDS * simulation.lidar.rateHz;
  return [
    {
      ...common,
      measure: 'creep, m',
      cell: ([{ poses }]) => threeDigits(creep(poses.slice(0, restingScans))),
    },
    ...withFaults({
      ...common,
      measure: 'ATE of the drive, m',
      cell: ([{ poses }]) =>
        threeDigits(errorsOf(poses.slice(restingScans - 1), input.reference).ate),
    }),
    twistRow(common.input, input),
  ];
}

function openGround(): Row[] {
  const title = 'Simulated open ground';
  const fields = FIELD_SEEDS.map((seed) => scenarios.openGround({ seed }));
  const inputs = fields.map((field, k) => simulated(`open-ground-${k}`, field, 'outdoors'));
  const cell = (tracks: Track[]) => {
    const shares = tracks.map(({ results }, k) => twistsInsidePercent(results!, fields[k]));
    return `${Math.min(...shares).toFixed(1)} to ${Math.max(...shares).toFixed(1)}`;
  };
  const measure = 'the same, over eight seeds of the scene';
  return [
    ...withFaults(ateRow('dense', title, inputs[0])),
    twistRow(title, inputs[0]),
    { table: 'verdict', input: title, measure, inputs, cell },
  ];
}
