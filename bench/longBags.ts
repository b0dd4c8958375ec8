// Runs `run` on a simulated drive and on one ten times as long, in each kind of bag.
// It fails if the time grows more than tenfold, or if the memory is not flat and under 500 MB.
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { street } from '../src/simulation/scenarios.js';
import { simulatedRecording } from '../src/simulation/simulatedRecording.js';
import { writeBags } from '../test/formats/support/rosbags.js';
import { progress, reportFailure } from './command.js';
import { allowedCores, describeMachine } from './machine.js';
import { table } from './markdown.js';
import { timeRun } from './speed/timeRun.js';

const KINDS = {
  mcap: { storage: 'mcap' },
  db3: { storage: 'db3' },
  'mcap, file compression': { storage: 'mcap', compression: 'file' },
  'db3, file compression': { storage: 'db3', compression: 'file' },
};

const FACTOR = 10;
const MAX_MEGABYTES = 500;
/** Garbage collection alone moves a peak by tens of MB. Keeping the bag would add 750. */
const MAX_MEMORY_GROWTH = 1.3;

async function measure(bag: string, scans: number) {
  const bytes = readdirSync(bag).reduce(
    (sum, name) => sum + statSync(path.join(bag, name)).size,
    0,
  );
  const run = await timeRun(bag, `${bag}-results`, allowedCores());
  if (run.summary.scans !== scans)
    throw new Error(`${bag}: ${run.summary.scans} of ${scans} scans`);
  return { ...run, megabytes: bytes / 1e6 };
}

async function main(folder: string, shortScans: number): Promise<void> {
  const lengths = [shortScans, FACTOR * shortScans];
  const bags = Object.entries(KINDS).flatMap(([kind, bag]) =>
    lengths.map((scans) => [`${kind} ${scans}`, { ...bag, scans: [...Array(scans).keys()] }]),
  );
  progress('simulating the drive, and writing the bags with rosbags');
  const drive = simulatedRecording(street({ seconds: lengths[1] / 10 }), 'ouster');
  await writeBags(folder, drive.clouds(), Object.fromEntries(bags));

  const rows: string[][] = [];
  const failures: string[] = [];
  for (const kind of Object.keys(KINDS)) {
    progress(kind);
    const short = await measure(path.join(folder, `${kind} ${lengths[0]}`), lengths[0]);
    const long = await measure(path.join(folder, `${kind} ${lengths[1]}`), lengths[1]);
    const both = (key: 'megabytes' | 'seconds' | 'peakMegabytes', digits: number) =>
      `${short[key].toFixed(digits)} → ${long[key].toFixed(digits)}`;
    const growth = long.seconds / short.seconds;
    rows.push([
      kind,
      both('megabytes', 0),
      both('seconds', 1),
      `${growth.toFixed(1)}×`,
      both('peakMegabytes', 0),
    ]);

    if (growth > FACTOR) failures.push(`${kind}: the time grows more than tenfold`);
    if (!(long.peakMegabytes < Math.min(MAX_MEGABYTES, MAX_MEMORY_GROWTH * short.peakMegabytes))) {
      failures.push(`${kind}: the memory is not flat and under ${MAX_MEGABYTES} MB`);
    }
  }
  console.log(`${lengths.join(' → ')} Ouster scans; ${describeMachine()}\n`);
  console.log(table(['Bag', 'Size (MB)', 'Time (s)', 'Growth', 'Peak memory (MB)'], rows));
  for (const failure of failures) console.error(`FAILED ${failure}`);
  if (failures.length > 0) process.exitCode = 1;
}

const { values } = parseArgs({ options: { scans: { type: 'string', default: '60' } } });
const folder = mkdtempSync(path.join(tmpdir(), 'sylvester-long-bags-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));
await main(folder, Number(values.scans)).catch(reportFailure);
