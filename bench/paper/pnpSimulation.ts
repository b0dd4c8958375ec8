import { Random } from '../../src/geometry/random.js';
import { progress } from '../command.js';
import { table } from '../markdown.js';
import { figure } from './measure.js';
import type { Report, Settings } from './part.js';
import { compareMethods, solveWithOurs, type Run } from './pnpMethods.js';
import { degreeTable, errorTable, verdict } from './pnpTables.js';
import { simulatePnP } from './pnpTrials.js';
import { PNP_SIMULATION, PNP_TIMES } from './quoted.js';

const WARM_UP = 2000;
const PERCENTILES = [10, 25, 50, 75, 90, 95, 99];

/** The paper's PnP simulation: 10 points, 1 px of noise. */
export async function pnpSimulation({ trials = 10_000, slowTrials }: Settings): Promise<Report> {
  progress(`PnP simulation: ${trials} trials`);
  const random = new Random(1);
  const problems = Array.from({ length: trials }, () => simulatePnP(random, { noise: 1 }));
  const few = problems.slice(0, slowTrials);

  solveWithOurs('', problems.slice(0, WARM_UP), { refine: true });
  const outcomes = await compareMethods(problems);
  const degrees = degreeTable(few);
  const slow = ([8, 9] as const).map((degree) =>
    solveWithOurs(`solvePnP, degree ${degree}`, few, { degree }),
  );

  const series = [...outcomes.values()].map(({ method, errors }) => {
    const sorted = Float64Array.from(errors, (error) => error.degrees).sort();
    const values = PERCENTILES.map((share) => sorted[Math.floor((share / 100) * sorted.length)]);
    return { name: method, values };
  });
  return {
    blocks: [
      `${trials} trials of 10 points with 1 px of noise; mean ± deviation.`,
      errorTable(outcomes, PNP_SIMULATION),
      verdict(outcomes),
      degrees,
      timeTable([...outcomes.values(), ...slow], outcomes.get('SQPnP')!.milliseconds),
    ],
    panels: [{ title: 'Rotation error (°)', xLabel: 'Percentile', x: PERCENTILES, series }],
  };
}

/** Each time is divided by that of SQPnP on the same machine. */
function timeTable(runs: Run[], sqpnp: number): string {
  const quotedSqpnp = PNP_TIMES.get('SQPnP (C++)')!;
  return table(
    ['Method', 'Source', 'CPU time (ms)', '÷ SQPnP'],
    [
      ...runs.map(({ method, milliseconds: ms }) => [
        method,
        'run',
        figure(ms),
        figure(ms / sqpnp),
      ]),
      ...[...PNP_TIMES].map(([method, ms]) => [
        method,
        'quoted',
        `${ms}`,
        figure(ms / quotedSqpnp),
      ]),
    ],
  );
}
