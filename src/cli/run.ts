import { existsSync, realpathSync } from 'node:fs';
import { availableParallelism, constants } from 'node:os';
import path from 'node:path';
import type { Command } from 'commander';
import { describeErrors, describePlacing, threeDigits } from '../evaluation/describeErrors.js';
import { keepYoungGenerationSmall } from '../evaluation/keepYoungGenerationSmall.js';
import { replayScans } from '../evaluation/replayScans.js';
import { sensorLines } from '../evaluation/run/sensorSummary.js';
import type { Summary } from '../evaluation/run/summary.js';
import { InputError } from '../formats/inputError.js';
import { inHome } from '../formats/maps/inHome.js';
import { openRecording } from '../formats/openRecording.js';
import type { Recording } from '../formats/recording.js';
import { trajectoryOf } from '../formats/text/trajectory.js';
import { Odometry } from '../odometry/odometry.js';
import { odometryParametersOf, type RobotParameters } from '../robot/robotParameters.js';
import { oneLine } from './shared/describeFailure.js';
import { checkOutputFolder, OVERWRITE_OPTION } from './shared/outputFolder.js';
import { startProgress } from './shared/progress.js';
import { checkReadingTopics } from './shared/readingTopics.js';
import { readReference, type Reference } from './shared/reference.js';
import {
  addSettingsOptions,
  resolveSettings,
  type SettingsOptions,
} from './shared/replaySettings.js';
import { RESULT_NAMES, RunResults, type ResultOptions } from './shared/runResults.js';

interface RunOptions extends SettingsOptions, ResultOptions {
  topic?: string;
  reference?: string;
  calib?: string;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;
const REPEAT_SIGNAL_MS = 1000;

export function define(command: Command): void {
  command
    .argument('<input>', 'a bag, a KITTI sequence or drive, or a folder of clouds')
    .requiredOption('-o, --out <dir>', 'the folder for the results')
    .option('--topic <name>', 'the cloud topic, where a bag has several')
    .option('--reference <file>', 'the LiDAR’s true poses, TUM or KITTI, to measure the errors')
    .option('--calib <file>', 'KITTI’s calib.txt, for a reference of camera poses')
    .addOption(
      command
        .createOption('--map <format>', 'also write the map, as map.ply or map.pcd')
        .choices(['ply', 'pcd']),
    )
    .option(...OVERWRITE_OPTION)
    .action(run);
  addSettingsOptions(command);
}

async function run(input: string, options: RunOptions): Promise<void> {
  checkOutputFolder(options.out, RESULT_NAMES, options.overwrite);
  if (options.calib && !options.reference) {
    throw new InputError('--calib converts a reference; add --reference');
  }
  const given = options.reference ? readReference(options.reference, options.calib) : undefined;
  const recording = await openRecording(input, { topic: options.topic });
  try {
    const settings = await resolveSettings(options, recording.preset);
    const topics = checkReadingTopics(recording, settings.parameters);
    settings.notices.push(...topics.notices);
    settings.warnings.push(...topics.warnings);
    for (const notice of settings.notices) console.log(oneLine(notice));
    if (settings.parameters.solver_degree !== 7) await import('../solver/closedForm/allDegrees.js');
    const reference = given ?? referenceOf(recording);
    const inMap = await openMap(settings.parameters.map_file, options.out);
    const results = new RunResults({ input, recording, settings, reference, inMap }, options);
    const { ended, failure } = await replay(recording, settings.parameters, results);
    if (results.log.poses === 0) throw failure ?? nothingUsable(input, results, recording, ended);

    const { summary, lastWarnings, referenceFault } = await results.finish(ended);
    for (const warning of lastWarnings) console.error(`warning: ${oneLine(warning)}`);
    console.log(describeRun(summary, results, options.out).join('\n'));
    if (failure) throw failure;
    if (referenceFault && given && ended === 'complete') throw referenceFault;
  } finally {
    await recording.close();
  }
}

async function openMap(file: string, out: string) {
  if (!file) return undefined;
  const real = (name: string) => existsSync(name) && realpathSync(name);
  const map = real(inHome(file));
  if (map && RESULT_NAMES.some((name) => real(path.join(out, name)) === map)) {
    throw new InputError(`${file}: this run would replace its own map; choose another --out`);
  }
  const { RunInMap } = await import('../evaluation/run/runInMap.js');
  return new RunInMap(file);
}

function referenceOf({ reference }: Recording): Reference | undefined {
  return reference && { name: 'the input’s own poses', ...trajectoryOf(reference) };
}

/** Runs to the end, to a signal or to a failure. Whichever it is, `results` holds what was done. */
async function replay(recording: Recording, parameters: RobotParameters, results: RunResults) {
  const odometry = new Odometry(odometryParametersOf(parameters));
  const outcome: { ended: Summary['ended']; failure?: Error } = { ended: 'complete' };
  const interrupt = (signal: NodeJS.Signals) => {
    outcome.ended = 'interrupted';
    process.exitCode = 128 + constants.signals[signal];
    // npm passes on a Ctrl-C that we have had already, so only a later one ends the process at once.
    setTimeout(() => process.off(signal, interrupt), REPEAT_SIGNAL_MS).unref();
  };
  for (const signal of STOP_SIGNALS) process.on(signal, interrupt);
  const progress = await startProgress(recording.scanCount);
  keepYoungGenerationSmall();
  const twoThreads = availableParallelism() > 1;
  try {
    for await (const scan of replayScans(recording, odometry, parameters, { twoThreads })) {
      for (const warning of results.add(scan, odometry)) progress.log(`warning: ${warning}`);
      progress.update(scan.index + 1, `${results.log.distanceM.toFixed(1)} m, ${scan.state}`);
      if (outcome.ended === 'interrupted') break;
    }
  } catch (error) {
    Object.assign(outcome, { ended: 'failed', failure: error });
  } finally {
    progress.stop();
  }
  return outcome;
}

function nothingUsable(input: string, { log }: RunResults, recording: Recording, ended: string) {
  if (ended === 'interrupted') return new InputError(`${input}: stopped before the first pose`);
  if (log.scans > 0) {
    return new InputError(`${input}: no scan of ${log.scans} is usable: ${log.firstFault}`);
  }
  const cause = recording.warnings.at(-1) ?? 'check the recording with `info`';
  return new InputError(`${input}: holds no whole scan; ${cause}`);
}

function describeRun(summary: Summary, { comparison }: RunResults, folder: string): string[] {
  const { scans, states, distance_m, duration_s, timing, localization } = summary;
  const counts = Object.entries(states).flatMap(([state, n]) => (n > 0 ? `${n} ${state}` : []));
  return [
    `Scans          ${scans}: ${counts.join(', ')}`,
    `Path           ${threeDigits(distance_m)} m in ${threeDigits(duration_s)} s`,
    `Time a scan    ${threeDigits(timing.mean_ms)} ms; ${threeDigits(timing.total_s)} s in all`,
    ...sensorLines(summary, summary.poses),
    ...(localization ? [`In the map     ${describePlacing(localization)}`] : []),
    ...(comparison ? describeErrors(comparison.errors) : []),
    `Report         ${oneLine(path.join(folder, 'report.html'))}`,
  ];
}
