import { InvalidArgumentError, type Command } from 'commander';
import { InputError } from '../formats/inputError.js';
import { openRecording } from '../formats/openRecording.js';
import {
  readEntries,
  robotTopics,
  type RecordedEntry,
  type Recording,
} from '../formats/recording.js';
import { enterRos, STOP_SIGNALS } from '../ros/rcl/loadRos.js';
import { atRecordedPace } from '../ros/player/atRecordedPace.js';
import { preferLargeCloudProfile } from '../ros/player/largeCloudProfile.js';
import { Player } from '../ros/player/player.js';
import { describeFailure, oneLine } from './shared/describeFailure.js';
import { startProgress } from './shared/progress.js';

interface PlayOptions {
  rate: number;
  topic?: string;
  loop?: boolean;
  clock?: boolean;
  cloudsOnly?: boolean;
  wait: boolean;
}

const [SLOWEST, FASTEST] = [0.001, 1000];
const EXAMPLE = `
The clouds go out on the topic "points", with their recorded stamps and frames. Transforms,
IMU readings and odometry go out on their recorded topics.

Example:
  sylvester-odometry play kitti/sequences/00 --rate 2 --ros-args -r points:=/velodyne_points
`;

function parseRate(text: string): number {
  const rate = Number(text);
  if (rate >= SLOWEST && rate <= FASTEST) return rate;
  throw new InvalidArgumentError(`Give a number from ${SLOWEST} to ${FASTEST}.`);
}

export function define(command: Command): void {
  // Commander would take ROS's arguments for ours, so they are cut off before it parses.
  const split = process.argv.indexOf('--ros-args');
  const rosArguments = split < 0 ? [] : process.argv.slice(split);
  const parseOptions = command.parseOptions.bind(command);
  command.parseOptions = (args) => parseOptions(args.slice(0, args.length - rosArguments.length));

  command
    .usage('<input> [options] [--ros-args ...]')
    .argument('<input>', 'a bag, a KITTI sequence or drive, or a folder of clouds')
    .option('--rate <factor>', 'speed, relative to the recording’s', parseRate, 1)
    .option('--topic <name>', 'the topic to read, in a bag that has several with clouds')
    .option('--loop', 'start again at the end')
    .option('--clock', 'publish the recording’s time on /clock')
    .option('--clouds-only', 'leave out the recording’s TF, IMU and odometry')
    .option('--no-wait', 'start at once, not when something subscribes')
    .addHelpText('after', EXAMPLE)
    .action(async (input: string, options: PlayOptions) => {
      const open = () => openRecording(input, { topic: options.topic });
      // A mistyped path should not cost the minutes of a first set-up.
      if (!process.env.SYLVESTER_RCLNODEJS) await (await open()).close();
      await enterRos();
      const stop = new AbortController();
      for (const signal of STOP_SIGNALS) process.on(signal, () => stop.abort());
      await play(open, options, rosArguments, stop.signal).catch((error: unknown) => {
        if (!stop.signal.aborted) command.error(`error: ${describeFailure(error)}`);
      });
      process.exit(0);
    });
}

async function play(
  open: () => Promise<Recording>,
  options: PlayOptions,
  rosArguments: string[],
  stop: AbortSignal,
): Promise<void> {
  preferLargeCloudProfile(process.env);
  let player: Player | undefined;
  do {
    const recording = await open();
    try {
      player ??= await Player.start(rosArguments, options);
      const others = options.cloudsOnly ? [] : advertiseOthers(player, recording);
      if (options.wait && !player.hasSubscribers()) {
        console.error(`Waiting for a subscriber on ${player.topic}; --no-wait starts at once.`);
        await player.waitForSubscriber(stop);
      }
      const entries = atRecordedPace(readEntries(recording, others), options.rate, stop);
      const count = await playOnce(player, recording, entries);
      if (count === 0) throw new InputError('the input holds no cloud that can be read');
      const also = others.length > 0 ? `, and ${others.join(', ')}` : '';
      console.log(oneLine(`Published ${count} clouds on ${player.topic}${also}.`));
    } finally {
      await recording.close();
    }
  } while (options.loop);
}

/** The names of the topics that go out beside the clouds. */
function advertiseOthers(player: Player, recording: Recording): string[] {
  return robotTopics(recording).flatMap((topic) => {
    if (player.advertise(topic)) return topic.name;
    console.error(oneLine(`warning: leaving out ${topic.name}, a name that ROS 2 does not allow`));
    return [];
  });
}

async function playOnce(
  player: Player,
  recording: Recording,
  entries: AsyncIterable<RecordedEntry>,
) {
  const progress = await startProgress(recording.scanCount);
  let [read, published] = [0, 0];
  try {
    for await (const entry of entries) {
      if ('kind' in entry) {
        player.publishMessage(entry);
        continue;
      }
      const { cloud, fault, recordedNs } = entry;
      if (cloud) player.publish(cloud, recordedNs);
      else progress.log(`warning: skipping scan ${read}: ${fault}`);
      if (cloud) published++;
      progress.update(++read);
    }
  } finally {
    progress.stop();
    for (const warning of recording.warnings) console.error(`warning: ${oneLine(warning)}`);
  }
  player.flush();
  return published;
}
