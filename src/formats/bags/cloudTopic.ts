import { LIVOX_TYPE } from '../clouds/livoxMessage.js';
import { listSome } from '../fileNames.js';
import { InputError } from '../inputError.js';
import { findTopic, type BagTopic } from '../recording.js';
import { ros2TypeName } from '../robotMessages.js';
import { CLOUD_TYPE } from './messageDefinitions.js';

const MOST_LISTED = 40;

/** One entry for each name and type, in order of name. */
export function mergeTopics(entries: BagTopic[]): BagTopic[] {
  const merged = new Map<string, BagTopic>();
  for (const { name, type, count } of entries) {
    const key = `${name}\0${type}`;
    const before = merged.has(key) ? merged.get(key)!.count : 0;
    const sum = before === undefined || count === undefined ? undefined : before + count;
    merged.set(key, { name, type, count: sum });
  }
  return [...merged.keys()].sort().map((key) => merged.get(key)!);
}

export function isLivox({ type }: BagTopic): boolean {
  return LIVOX_TYPE.test(ros2TypeName(type));
}

export function holdsClouds(topic: BagTopic): boolean {
  return (ros2TypeName(topic.type) === CLOUD_TYPE || isLivox(topic)) && topic.count !== 0;
}

/** A bag that was read, but whose cloud topic is missing or ambiguous. */
export class TopicError extends InputError {
  constructor(
    message: string,
    readonly topics: BagTopic[],
  ) {
    super(message);
  }
}

/** The topic asked for, or else the only one with clouds, or else the only PointCloud2. */
export function chooseCloudTopic(path: string, topics: BagTopic[], asked?: string): BagTopic {
  const refuse = (cause: string, listed: BagTopic[], advice: string) => {
    const found = listSome(listed.map(describeTopic), MOST_LISTED) || 'no topics';
    return new TopicError(`${path}: ${cause}; found ${found}; ${advice}`, topics);
  };
  const clouds = topics.filter(holdsClouds);
  if (clouds.length === 0) {
    const advice = 'record the topic on which the LiDAR driver publishes PointCloud2';
    throw refuse('holds no sensor_msgs/PointCloud2 messages', topics, advice);
  }
  if (!asked) {
    if (clouds.length === 1) return clouds[0];
    const standard = clouds.filter((topic) => !isLivox(topic));
    if (standard.length === 1) return standard[0];
    throw refuse('holds several cloud topics', clouds, 'choose one with --topic');
  }
  const chosen = findTopic(clouds, asked);
  if (chosen) return chosen;
  throw refuse(`holds no clouds on ${asked}`, clouds, 'choose one of these with --topic');
}

function describeTopic({ name, type, count }: BagTopic): string {
  return `${name} (${type}${count === 0 ? ', no messages' : ''})`;
}
