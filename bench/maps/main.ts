// How surely a place is found in a saved map, and at what cost. It exits with 1 if a target is missed.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Argument, Command } from 'commander';
import { hallTour } from '../../src/simulation/hardScenarios.js';
import { street } from '../../src/simulation/scenarios.js';
import { FULL_SIZE_LIDAR } from '../../src/simulation/sensors/lidar.js';
import { simulatedCloud } from '../../src/simulation/simulatedRecording.js';
import { writeSimulatedFolder } from '../../test/support/simulatedFolder.js';
import { DATA_ROOT, progress, reportFailure } from '../command.js';
import { allowedCores, describeMachine } from '../machine.js';
import { table } from '../markdown.js';
import { check } from '../node/checks.js';
import { driveNode } from '../node/driveNode.js';
import { latencyOf } from '../node/nodeLatency.js';
import { timeRun } from '../speed/timeRun.js';
import { POINTS_PER_TOWN, writeTowns } from './towns.js';
import { realTrials, simulatedMap, simulatedTrials, SURVEYOR, type Trials } from './trials.js';
import { visit } from './visit.js';

const PATIENCE_SECONDS = 10;
const TOWNS = 10;
const MAX_MEGABYTES = 1000;
const SIXTEEN_BEAMS = { beams: 16, columns: 1800, elevationDegrees: [-15, 15] } as const;

async function find(trials: Trials): Promise<void> {
  const rows: string[][] = [];
  for (const [name, make] of Object.entries(trials)) {
    progress(name);
    const trial = await make();
    const visits = trial.starts.map((scans) => visit(trial, scans));
    const times = visits.map(({ seconds }) => seconds).filter((time) => time <= PATIENCE_SECONDS);
    const errors = visits.flatMap((each) => each.errors);
    const wrong = visits.filter(({ isWrong }) => isWrong).length;
    if (wrong > 0) process.exitCode = 1;
    rows.push([
      name,
      `${times.length} of ${visits.length}`,
      String(wrong),
      times.sort((a, b) => a - b)[times.length >> 1]?.toFixed(1) ?? '',
      errors.length > 0 ? (Math.hypot(...errors) / Math.sqrt(errors.length)).toFixed(3) : '',
    ]);
  }
  console.log(table(['Input', 'Placed', 'Wrong', 'Median wait, s', 'ATE, m'], rows));
}

const PARTS: Record<string, (folder: string) => void | Promise<void>> = {
  async real() {
    if (DATA_ROOT) await find(realTrials(DATA_ROOT));
    else console.log('SYLVESTER_DATA is not set: the real recordings are skipped.');
  },
  simulated: () => find(simulatedTrials()),
  async size(folder) {
    console.log('`run` on one core: reading the map, searching all of it, and 3 s of scans');
    const [one, all] = ['one.pcd', 'all.pcd'].map((name) => path.join(folder, name));
    await writeTowns(one, all, TOWNS);
    const scans = writeSimulatedFolder(street({ seconds: 3 }), path.join(folder, 'scans'));
    const seconds: number[] = [];
    for (const [towns, file] of [
      [1, one],
      [TOWNS, all],
    ] as const) {
      const core = allowedCores().slice(0, 1);
      const run = await timeRun(
        scans,
        path.join(folder, 'out'),
        core,
        [],
        ['-p', `map_file:=${file}`],
      );
      const { placed } = run.summary.localization!;
      const cost = `${run.seconds.toFixed(1)} s, ${run.peakMegabytes.toFixed(0)} MB, ${placed} scans placed`;
      check(
        placed > 0 && run.peakMegabytes < MAX_MEGABYTES,
        `${towns * POINTS_PER_TOWN} points: ${cost}`,
      );
      seconds.push(run.seconds);
    }
    const growth = seconds[1] / seconds[0];
    check(growth <= TOWNS, `${TOWNS} times the map takes ${growth.toFixed(1)} times as long`);
  },
  following() {
    console.log('The time for a placed scan: the odometry alone, and with the localizer');
    for (const [name, scenario, lidar] of [
      ['town, 64 beams', street, FULL_SIZE_LIDAR],
      ['town, 16 beams', street, SIXTEEN_BEAMS],
      ['hall, 16 beams', hallTour, SIXTEEN_BEAMS],
    ] as const) {
      const drive = scenario({ seconds: 30, lidar });
      const map = simulatedMap(scenario({ lidar: SURVEYOR }));
      const truthAt = (stampNs: bigint) => drive.truthAt(stampNs);
      const run = visit({ map, truthAt, metres: 0.3 }, [...drive.scans()]);
      const [alone, both] = [run.odometryMs, run.odometryMs + run.localizerMs];
      const times = [alone, both].map((sum) => (sum / run.errors.length).toFixed(2)).join(' and ');
      check(
        !run.isWrong && both <= 2 * alone,
        `${name}: ${times} ms, ${(both / alone).toFixed(2)} times`,
      );
    }
  },
  async searching(folder) {
    console.log('The node at 10 Hz with 64 beams, while it searches a map of another town');
    const map = path.join(folder, 'town.pcd');
    await writeTowns(map, map, 1);
    const simulation = street({ seconds: 15, seed: 2, lidar: FULL_SIZE_LIDAR });
    function* clouds() {
      for (let k = 0; k < simulation.scanCount; k++)
        yield simulatedCloud(simulation, k, 'velodyne');
    }
    const drive = await driveNode(clouds(), { parameters: { map_file: map } });
    const { sent, received, meanMs } = latencyOf(drive);
    check(/^no place/.test(drive.localization ?? ''), `it ended with: ${drive.localization}`);
    check(
      received === sent,
      `${received} poses for ${sent} clouds, after ${meanMs.toFixed(0)} ms on average`,
    );
  },
};

await new Command('npm run bench:maps --')
  .addArgument(new Argument('[parts...]').choices(Object.keys(PARTS)).default(Object.keys(PARTS)))
  .action(async (parts: string[]) => {
    console.log(describeMachine());
    const folder = mkdtempSync(path.join(tmpdir(), 'sylvester-bench-'));
    try {
      for (const part of parts) await PARTS[part](folder);
    } finally {
      rmSync(folder, { recursive: true });
    }
  })
  .parseAsync()
  .catch(reportFailure);
