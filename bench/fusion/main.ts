// What the IMU, the wheels and the prediction cost and give. It exits with 1 if a target is missed.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Argument, Command } from 'commander';
import { FULL_SIZE_LIDAR } from '../../src/simulation/sensors/lidar.js';
import { reportFailure } from '../command.js';
import { allowedCores, describeMachine } from '../machine.js';
import { check, checkGrowth } from '../node/checks.js';
import { timeRun, typicalRun, type TimedRun } from '../speed/timeRun.js';
import { driveRobot, writeLap, type RobotDrive } from './driveRobot.js';
import { lapEntries, writeLaps } from './lap.js';

const OLDEST_MS = 40;
const ALLOWED_COST = 4 / 3;
/** The node holds its first transforms back for a second. */
const SETTLING_SECONDS = 1;
const SIXTEEN_BEAMS = { beams: 16, columns: 1800 };
const REPEATS = 3;

/** The age of the newest transform that the listener has, at every millisecond; sorted. */
function agesOf({ transforms, end }: RobotDrive): number[] {
  const ages: number[] = [];
  for (let now = transforms[0][0] + SETTLING_SECONDS, k = 0; now < end; now += 0.001) {
    while (transforms[k + 1]?.[0] <= now) k++;
    ages.push(1000 * (now - transforms[k][1]));
  }
  return ages.sort((a, b) => a - b);
}

async function compareRuns(time: (args: string[]) => Promise<TimedRun>): Promise<void> {
  const runs: TimedRun[][] = [[], []];
  for (let k = 0; k < REPEATS; k++) {
    runs[0].push(await time([]));
    runs[1].push(await time(['-p', 'imu_topic:=/imu']));
  }
  const [plain, fused] = runs.map(typicalRun);
  const compare = (what: string, read: (run: TimedRun) => number) => {
    const ratio = read(fused) / read(plain);
    const figures = `${read(plain).toFixed(2)} and ${read(fused).toFixed(2)} ms`;
    check(ratio <= ALLOWED_COST, `${what}: ${figures}, ${ratio.toFixed(2)} times`);
  };
  compare('a scan, as reported', ({ summary }) => summary.timing.mean_ms);
  compare(
    'the whole command, for each scan',
    ({ seconds, scans }) => (1000 * seconds) / scans.length,
  );
}

const PARTS: Record<string, (folder: string, scans?: number) => Promise<void>> = {
  async age(folder, scans = 150) {
    console.log('The newest transform, with 16 beams at 10 Hz, an IMU at 200 Hz and wheels');
    const lap = path.join(folder, 'age');
    await writeLap(lap, lapEntries(SIXTEEN_BEAMS, 200));
    for (const rate of [0, 50]) {
      const drive = await driveRobot(lap, scans, 'real', [`prediction_rate:=${rate}`]);
      const ages = agesOf(drive);
      const [median, most] = [0.5, 0.95].map((share) => ages[Math.floor(share * ages.length)]);
      const finding = `prediction_rate ${rate}: ${median.toFixed(0)} ms old at the median, under ${most.toFixed(0)} ms 95 % of the time`;
      if (rate) check(most < OLDEST_MS, finding);
      else console.log(`         ${finding}`);
    }
  },
  async cost(folder, scans = 300) {
    console.log('`run` without and with an IMU at 400 Hz');
    for (const lidar of [SIXTEEN_BEAMS, FULL_SIZE_LIDAR]) {
      const bag = path.join(folder, `${lidar.beams}.mcap`);
      await writeLaps(bag, lapEntries(lidar, 400, scans / 10).entries);
      for (const count of [1, 2]) {
        const cores = allowedCores().slice(0, count);
        console.log(`  ${lidar.beams} beams on ${cores.length} of the cores`);
        await compareRuns((args) => timeRun(bag, path.join(folder, 'out'), cores, [], args));
      }
    }
  },
  async memory(folder, scans = 20_000) {
    console.log(`The node over ${scans} small scans, with an IMU at 200 Hz, wheels and prediction`);
    const lap = path.join(folder, 'memory');
    await writeLap(lap, lapEntries({ beams: 16, columns: 200 }, 200));
    const { tracked, residentMB } = await driveRobot(lap, scans, 'lockstep');
    check(tracked >= 0.99 * scans - 3, `${tracked} tracked`);
    checkGrowth(residentMB);
  },
};

await new Command('npm run bench:fusion --')
  .addArgument(new Argument('[parts...]').choices(Object.keys(PARTS)).default(Object.keys(PARTS)))
  .option('--scans <count>', 'default 150 for age, 300 for cost and 20000 for memory', Number)
  .action(async (parts: string[], { scans }: { scans?: number }) => {
    console.log(describeMachine());
    const folder = mkdtempSync(path.join(tmpdir(), 'sylvester-bench-'));
    try {
      for (const part of parts) await PARTS[part](folder, scans);
    } finally {
      rmSync(folder, { recursive: true });
    }
  })
  .parseAsync()
  .catch(reportFailure);
