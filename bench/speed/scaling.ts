import { rmSync } from 'node:fs';
import path from 'node:path';
import { threeDigits } from '../../src/evaluation/describeErrors.js';
import { FULL_SIZE_LIDAR } from '../../src/simulation/sensors/lidar.js';
import { street, type ScenarioOptions } from '../../src/simulation/scenarios.js';
import { writeSimulatedFolder } from '../../test/support/simulatedFolder.js';
import { progress } from '../command.js';
import { table } from '../markdown.js';
import { timeRun, typicalRun, type TimedRun } from './timeRun.js';

const ROUNDS = 3;

/** A street, and the same street ten times as dense or as long. */
const PAIRS: Record<string, [ScenarioOptions, ScenarioOptions]> = {
  points: [
    { seconds: 4, lidar: { ...FULL_SIZE_LIDAR, beams: 64, columns: 800 } },
    { seconds: 4, lidar: { ...FULL_SIZE_LIDAR, beams: 128, columns: 4000 } },
  ],
  scans: [
    { seconds: 20, lidar: { columns: 450 } },
    { seconds: 200, lidar: { columns: 450 } },
  ],
};

/** How the time and the memory of `run` grow. It needs 450 MB in `scratch`. */
export async function scaling(scratch: string, cores: number[]): Promise<string> {
  const rows: string[][] = [];
  for (const [what, pair] of Object.entries(PAIRS)) {
    progress(`ten times the ${what}`);
    const simulations = pair.map((options) => street(options));
    const folders = simulations.map((simulation, k) =>
      writeSimulatedFolder(simulation, path.join(scratch, `${what}-${k}`)),
    );
    // A reference is held whole, as `eval` would hold it. This measures the streaming.
    for (const folder of folders) rmSync(path.join(folder, 'reference.tum'));
    const runs: TimedRun[][] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      for (const k of [0, 1])
        runs[k].push(await timeRun(folders[k], path.join(scratch, 'out'), cores));
    }
    for (const folder of folders) rmSync(folder, { recursive: true });
    const typical = runs.map(typicalRun);
    const withRatio = (of: (run: TimedRun) => number, k: number) =>
      threeDigits(of(typical[k])) +
      (k ? ` (${threeDigits(of(typical[1]) / of(typical[0]))}×)` : '');
    simulations.forEach((simulation, k) =>
      rows.push([
        k ? `Ten times the ${what}` : 'Simulated street',
        String(simulation.scanCount),
        simulation.scan(0).times.length.toLocaleString('en'),
        withRatio((run) => run.seconds, k),
        withRatio(({ summary }) => (summary.scans * summary.timing.mean_ms) / 1000, k),
        withRatio((run) => run.peakMegabytes, k),
      ]),
    );
  }
  const heading = [
    'Input',
    'Scans',
    'Points a scan',
    'Whole process, s',
    'Odometry alone, s',
    'Peak memory, MB',
  ];
  return `${table(heading, rows)}\n\nEach time is the median of ${ROUNDS} runs.`;
}
