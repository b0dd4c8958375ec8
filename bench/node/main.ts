// The node under load, with rclpy as its sensor. It exits with 1 if a target is missed.
import { Argument, Command } from 'commander';

import { InputError } from '../../src/formats/inputError.js';
import { norm } from '../../src/geometry/vector.js';
import { reportFailure, userPath } from '../command.js';
import { check, checkGrowth } from './checks.js';
import { driveNode, type Drive } from './driveNode.js';
import { endlessStreet, METRES_PER_SCAN } from './endlessStreet.js';
import { latencyOf, nodeLatency, type Latency } from './nodeLatency.js';

const MEMORY_LIMIT_MB = 400;

function showLatency({ sent, received, meanMs, p99Ms, workMs }: Latency): void {
  check(received === sent, `${received} poses for ${sent} clouds`);
  console.log(
    `         latency: mean ${meanMs.toFixed(1)} ms (${workMs.toFixed(1)} ms of it registering), ` +
      `99th percentile after the first second ${p99Ms.toFixed(1)} ms`,
  );
}

function show(drive: Drive): void {
  showLatency(latencyOf(drive));
  const tracked = drive.answers.filter(({ state }) => state === 'tracking').length;
  const travelled = `${norm(drive.lastPosition).toFixed(1)} m of ${(drive.sent - 1) * METRES_PER_SCAN}`;
  const points = `${Math.round(drive.meanPoints)} points each`;
  check(tracked >= 0.99 * (drive.sent - 1), `${tracked} tracked, ${points}, ${travelled}`);
  check(drive.peakMB < MEMORY_LIMIT_MB, `peak memory ${drive.peakMB.toFixed(0)} MB`);
}

interface Options {
  scans?: number;
  rate?: number;
  input?: string;
}

const PARTS: Record<string, (options: Options) => Promise<void>> = {
  async reliable({ scans = 200, rate = 10 }) {
    console.log(`Reliable, at ${rate} Hz`);
    show(await driveNode(endlessStreet(), { count: scans, rate }));
  },
  async 'best-effort'({ scans = 200, rate = 10 }) {
    console.log(`Best effort with config/fastdds.xml, at ${rate} Hz`);
    show(await driveNode(endlessStreet(), { count: scans, rate, bestEffort: true, profile: true }));
  },
  async long({ scans = 20_000, rate = 0 }) {
    console.log(
      `A long run with config/fastdds.xml, ${rate ? `at ${rate} Hz` : 'each cloud when the last is answered'}`,
    );
    // Without the profile, a busy machine loses fragments and waits seconds to have them resent.
    const drive = await driveNode(endlessStreet(), { count: scans, rate, profile: true });
    show(drive);
    checkGrowth(drive.residentMB);
  },
  async recording({ input }) {
    if (!input) throw new InputError('name the recording with --input');
    console.log(`${input} with config/fastdds.xml, at 10 Hz`);
    showLatency(await nodeLatency(userPath(input)));
  },
};

await new Command('npm run bench:node --')
  .addArgument(
    new Argument('[parts...]').choices(Object.keys(PARTS)).default(['reliable', 'best-effort']),
  )
  .option('--scans <count>', 'clouds to send (default 200, and 20000 in the long run)', Number)
  .option('--rate <Hz>', '0 waits for each answer (default 10, and 0 in the long run)', Number)
  .option('--input <path>', 'what the part "recording" plays')
  .action(async (parts: string[], options: Options) => {
    for (const part of parts) await PARTS[part](options);
  })
  .parseAsync()
  .catch(reportFailure);
