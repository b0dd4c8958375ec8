import { appendFileSync } from 'node:fs';
import { constants } from 'node:os';
import path from 'node:path';
import type { Command } from 'commander';
import { compareTrajectories } from '../evaluation/compare.js';
import { describeErrors } from '../evaluation/describeErrors.js';
import { InputError } from '../formats/inputError.js';
import type { Recording } from '../formats/recording.js';
import { formatTumLine, trajectoryOf } from '../formats/text/trajectory.js';
import { odometryParametersOf, ROBOT_PARAMETERS } from '../robot/robotParameters.js';
import type { RobotParameters } from '../robot/robotParameters.js';
import { openDemoInput } from '../ros/demo/demoInput.js';
import type { Answer } from '../ros/demo/demoLockstep.js';
import { playIntoNode } from '../ros/demo/demoProcesses.js';
import { rosEnvironment, STOP_SIGNALS } from '../ros/rcl/loadRos.js';
import { oneLine } from './shared/describeFailure.js';
import { checkOutputFolder, OVERWRITE_OPTION, prepareOutputFolder } from './shared/outputFolder.js';
import { startProgress, type Progress } from './shared/progress.js';
import {
  addSettingsOptions,
  resolveSettings,
  type SettingsOptions,
} from './shared/replaySettings.js';

interface DemoOptions extends SettingsOptions {
  out?: string;
  overwrite?: boolean;
  topic?: string;
}

const POSES = 'poses.tum';
/** Off a terminal, where there is no bar, progress is a line after this many scans. */
const SCANS_PER_LINE = 50;

export function define(command: Command): void {
  command
    .argument('[input]', 'a bag, KITTI data or a folder of clouds (default: a simulated street)')
    .option('-o, --out <dir>', `where to write ${POSES} (default: a new folder in results/)`)
    .option(...OVERWRITE_OPTION)
    .option('--topic <name>', 'the topic to read, in a bag that has several with clouds')
    .action(async (input: string | undefined, options: DemoOptions) => {
      const stop = new AbortController();
      for (const signal of STOP_SIGNALS) process.on(signal, () => stop.abort(signal));
      await demo(input, options, stop.signal).catch((error: unknown) => {
        if (!stop.signal.aborted) throw error;
        process.exitCode = 128 + constants.signals[stop.signal.reason as NodeJS.Signals];
      });
    });
  addSettingsOptions(command);
}

async function demo(inputPath: string | undefined, options: DemoOptions, stop: AbortSignal) {
  const now = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  const folder = options.out ?? path.join('results', `demo-${now}`);
  const file = path.join(folder, POSES);
  const input = { path: inputPath, topic: options.topic };

  // Whatever can be refused is refused before the minutes of a first set-up.
  checkOutputFolder(folder, [POSES], options.overwrite);
  const recording = await openDemoInput(input);
  await recording.close();
  const { notices, warnings, ...settings } = await resolveSettings(options, recording.preset);
  const parameters = odometryParametersOf(settings.parameters);
  warnings.push(...unusedSettings(settings.parameters, parameters));
  const env = await rosEnvironment(stop);

  // The bar starts with the first answer, or the start-up would count in its estimate.
  let progress: Progress | undefined;
  const log = (line: string) => (progress ? progress.log(line) : console.error(oneLine(line)));
  const source = inputPath ? `${inputPath} (${recording.format})` : 'a simulated drive';
  log(`Playing ${source} into the node over ROS 2 ${env.ROS_DISTRO}, on localhost only.`);
  [...notices, ...warnings.map((warning) => `warning: ${warning}`)].forEach(log);

  const posed: Required<Answer>[] = [];
  let last: Answer | undefined;
  try {
    for await (const answer of playIntoNode({ input, parameters, env, stop, log })) {
      progress ??= await startProgress(recording.scanCount);
      const { index, state, message, odometry } = answer;
      if (odometry) {
        if (posed.length === 0) prepareOutputFolder(folder, [POSES], options.overwrite);
        appendFileSync(file, formatTumLine(odometry));
        posed.push({ ...answer, odometry });
      }
      const isNews = state !== last?.state && state !== 'tracking' && state !== 'initializing';
      if (isNews) log(`warning: scan ${index}: ${state}: ${message}`);
      progress.update(index + 1, state);
      if (!process.stderr.isTTY && (index + 1) % SCANS_PER_LINE === 0) {
        log(`${index + 1}${recording.scanCount ? `/${recording.scanCount}` : ''} scans, ${state}`);
      }
      last = answer;
    }
  } finally {
    progress?.stop();
    const counts = `${posed.length} poses for ${(last?.index ?? 0) + 1} scans`;
    if (posed.length > 0) console.log(`Received ${counts} over ROS, and wrote ${oneLine(file)}`);
  }
  if (!last || posed.length === 0) {
    const cause = last ? `no scan gave a pose; the last: ${last.message}` : 'it holds no clouds';
    throw new InputError(`${inputPath}: ${cause}`);
  }
  printErrors(posed, last.index + 1, recording);
}

/** The demo plays the clouds alone, so what is set about the rest of the robot has no effect. */
function unusedSettings(given: RobotParameters, used: object): string[] {
  const unused = (Object.keys(given) as (keyof RobotParameters)[]).filter(
    (name) => !(name in used) && given[name] !== ROBOT_PARAMETERS[name].default,
  );
  if (unused.length === 0) return [];
  return [
    `the demo plays only the clouds and writes the LiDAR’s poses, so it ignores ${unused.join(', ')}; ` +
      'use `run`, or `play` beside the node',
  ];
}

function printErrors(posed: Required<Answer>[], total: number, { reference }: Recording): void {
  if (!reference) return;
  const estimate = {
    name: POSES,
    ...trajectoryOf(posed.map(({ odometry }) => odometry)),
    scans: { indices: posed.map(({ index }) => index), total },
  };
  try {
    const truth = { name: 'the input’s true poses', ...trajectoryOf(reference) };
    const { errors, warnings } = compareTrajectories(estimate, truth);
    for (const warning of warnings) console.error(`warning: ${warning}`);
    console.log(['Error against the truth:', ...describeErrors(errors)].join('\n  '));
  } catch (error) {
    // The poses are written; a reference that does not fit them takes nothing from that.
    if (!(error instanceof InputError)) throw error;
    console.error(`warning: ${error.message}`);
  }
}
