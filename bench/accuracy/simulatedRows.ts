import { threeDigits } from '../../src/evaluation/describeErrors.js';
import type { Scenery } from '../../src/simulation/corridor.js';
import { DRIVER_NAMES } from '../../src/simulation/sensors/drivers.js';
import * as scenarios from '../../src/simulation/scenarios.js';
import type { Simulation } from '../../src/simulation/simulation.js';
import { simulated, type Input } from './inputs.js';
import { creep, endErrorPercent, errorsOf, twistsInsidePercent } from './measures.js';
import { ateRow, driftRow, type Row, type RowGroups } from './row.js';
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
    return [ateRow('Simulated start at 25 m/s', input)];
  },
  'open-ground': openGround,
  'small-room': () => {
    const input = simulated('small-room', scenarios.smallRoom(), 'indoors');
    return [ateRow('Simulated small room, 5 m of range', input)];
  },
};

function swings(): Row[] {
  const title = 'Simulated handheld swings';
  const simulation = scenarios.handheldSwings();
  const inputs = DRIVER_NAMES.map((name) =>
    simulated(`swings-${name}`, simulation, 'indoors', name),
  );
  const ateOf = ({ poses }: Track, k: number) => errorsOf(poses, inputs[k].reference).ate;
  return [
    ateRow(title, inputs[0]),
    {
      input: title,
      measure: 'ATE, m, worst of four drivers',
      inputs,
      // The peers are handed decoded points and times, which are the same for every driver.
      oursOnly: true,
      cell: (tracks) => threeDigits(Math.max(...tracks.map(ateOf))),
    },
    twistRow(title, inputs[0], simulation),
  ];
}

function street(): Row[] {
  const title = 'Simulated street, 420 m';
  const simulation = scenarios.street();
  const input = simulated('street', simulation, 'outdoors');
  return [ateRow(title, input), driftRow(title, input), twistRow(title, input, simulation)];
}

function corridor(): Row[] {
  const title = 'Simulated corridor, a third of it bare';
  const simulation = scenarios.corridor();
  const input = simulated('corridor', simulation, 'corridor');
  const flaggedRow = (scenery: Scenery): Row => ({
    input: title,
    measure: `${scenery} scans flagged`,
    inputs: [input],
    oursOnly: true,
    cell: ([{ results }]) => {
      const scans = results!.filter(({ stampNs }) => simulation.sceneryAt(stampNs) === scenery);
      return `${scans.filter(({ state }) => state === 'degenerate').length} of ${scans.length}`;
    },
  });
  const cell = ([{ poses }]: Track[]) => threeDigits(endErrorPercent(poses, input.reference));
  return [
    { input: title, measure: 'end error, %', inputs: [input], cell },
    ...(['bare', 'transition', 'featured'] as const).map(flaggedRow),
    twistRow(title, input, simulation),
  ];
}

function rest(): Row[] {
  const simulation = scenarios.restThenDrive({ restSeconds: REST_SECONDS });
  const input = simulated('rest', simulation, 'outdoors');
  const common = { input: 'Simulated 5 minutes at rest, then driving', inputs: [input] };
  const restingScans = REST_SECONDS * simulation.lidar.rateHz;
  return [
    {
      ...common,
      measure: 'creep, m',
      cell: ([{ poses }]) => threeDigits(creep(poses.slice(0, restingScans))),
    },
    {
      ...common,
      measure: 'ATE of the drive, m',
      cell: ([{ poses }]) =>
        threeDigits(errorsOf(poses.slice(restingScans - 1), input.reference).ate),
    },
    twistRow(common.input, input, simulation),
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
  const measure = 'twists inside, in eight fields, %';
  return [ateRow(title, inputs[0]), { input: title, measure, inputs, oursOnly: true, cell }];
}

function twistRow(title: string, input: Input, simulation: Simulation): Row {
  return {
    input: title,
    measure: 'twists inside their 95 % bound, %',
    inputs: [input],
    oursOnly: true,
    cell: ([{ results }]) => twistsInsidePercent(results!, simulation).toFixed(1),
  };
}
