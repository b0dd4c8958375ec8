import type { StampedPose } from '../geometry/pose.js';
import type { PresetName } from '../odometry/parameters.js';
import type { PointCloud } from './clouds/pointCloud.js';
import { robotMessageKind, type RobotMessage, type RobotMessageKind } from './robotMessages.js';

/** One entry of a recording: a cloud, or the reason why this one could not be read. */
export type RecordedCloud =
  | { cloud: PointCloud; recordedNs: bigint; fault?: undefined }
  | { cloud?: undefined; recordedNs: bigint; fault: string };

/** A transform, or a reading of an IMU or of wheels. */
export type RecordedMessage = RobotMessage & { topic: string; recordedNs: bigint };

/** `'kind' in entry` tells a message from a cloud. */
export type RecordedEntry = RecordedCloud | RecordedMessage;

/** A topic of a bag, over all its channels and files. */
export interface BagTopic {
  name: string;
  type: string;
  /** Messages, where the bag says. */
  count?: number;
}

/** A stream of clouds from a bag, a data set, a folder of files or the simulator. */
export interface Recording {
  /** For people: "KITTI odometry", "rosbag2 (mcap)". */
  readonly format: string;
  /** The cloud topic, for bags. */
  readonly topic?: string;
  /** Every topic of a bag; of another input, those that it has besides its clouds. */
  readonly topics?: BagTopic[];
  /** Known beforehand, where the format says. */
  readonly scanCount?: number;
  /** The preset that this kind of input calls for. */
  readonly preset?: PresetName;
  /** The LiDAR's true poses in the recording's clock, where the input holds them. */
  readonly reference?: StampedPose[];
  /** Grows while reading: a damaged end, missing times. */
  readonly warnings: string[];
  /** In recorded order. A cloud's bytes are valid until the next one is asked for. */
  clouds(): AsyncIterable<RecordedCloud>;
  /** The clouds, and among them the messages of these `topics`. Absent where there are none. */
  entries?(topics: readonly string[]): AsyncIterable<RecordedEntry>;
  close(): Promise<void>;
}

export interface RobotTopic extends BagTopic {
  kind: RobotMessageKind;
}

/** The topics on which a recording has transforms, IMU readings or odometry. */
export function robotTopics({ topics = [] }: Pick<Recording, 'topics'>): RobotTopic[] {
  return topics.flatMap((topic) => {
    const kind = robotMessageKind(topic.name, topic.type);
    return kind && topic.count !== 0 ? { ...topic, kind } : [];
  });
}

/** The topic of that name, which may be given with or without its leading slash. */
export function findTopic<Topic extends BagTopic>(topics: Topic[], asked: string) {
  const bare = (name: string) => name.replace(/^\//, '');
  return (
    topics.find(({ name }) => name === asked) ??
    topics.find(({ name }) => bare(name) === bare(asked))
  );
}

/**
 * The clouds and the messages of the topics named, in recorded order. No other topic is decoded.
 * A message that is damaged is left out, with a warning.
 */
export function readEntries(
  recording: Recording,
  topics: readonly string[],
): AsyncIterable<RecordedEntry> {
  const offered = robotTopics(recording);
  const names = topics.flatMap((asked) => findTopic(offered, asked)?.name ?? []);
  return recording.entries?.(names) ?? recording.clouds();
}
