import { setTimeout as sleep } from 'node:timers/promises';
import type { PointCloud } from '../../formats/clouds/pointCloud.js';
import type { RecordedMessage, RobotTopic } from '../../formats/recording.js';
import { stampFromNs } from '../../formats/clouds/stamp.js';
import { loadRos } from '../rcl/loadRos.js';
import { wireText } from '../rcl/messages.js';
import { Topics, type Publisher } from '../rcl/topics.js';
import { onWire, RobotPublisher } from './robotPublisher.js';

const TOPIC = 'points';
const DEPTH = 30;
const POLL_MS = 20;
/** A subscriber that has died acknowledges nothing, so the wait for the last clouds is bounded. */
const FLUSH_MS = 5000;
/** A subscriber may see us a moment after we see it, and a best-effort one is not sent to twice. */
const SETTLE_MS = 250;
/** Between clouds, /clock ticks at most this often. */
const CLOCK_INTERVAL_NS = 10_000_000n;

/** A node that publishes a recording, its clouds on `points`. Reliably, which suits any subscriber. */
export class Player {
  /** The topic's full name, after remapping. */
  readonly topic: string;
  private readonly clouds: Publisher<'sensor_msgs/msg/PointCloud2'>;
  private readonly clock?: Publisher<'rosgraph_msgs/msg/Clock'>;
  private readonly others = new Map<string, RobotPublisher>();
  private clockNs?: bigint;

  /** The caller handles signals, and ends with `process.exit`: ROS keeps a process alive. */
  static async start(rosArguments: string[], { clock = false } = {}): Promise<Player> {
    const ros = await loadRos();
    ros.removeSignalHandlers();
    process.once('exit', () => ros.shutdown());
    await ros.init(undefined, rosArguments);
    return new Player(new Topics(ros, ros.createNode('sylvester_player')), clock);
  }

  private constructor(
    readonly topics: Topics,
    withClock: boolean,
  ) {
    this.topic = topics.node.resolveTopicName(TOPIC);
    this.clouds = topics.advertise('sensor_msgs/msg/PointCloud2', TOPIC, { depth: DEPTH });
    if (withClock) this.clock = topics.advertise('rosgraph_msgs/msg/Clock', '/clock', { depth: 1 });
    topics.node.spin(POLL_MS);
  }

  /** Prepares to publish the topic under its recorded name. False if ROS 2 allows no such name. */
  advertise(topic: RobotTopic): boolean {
    if (this.others.has(topic.name)) return true;
    try {
      this.topics.node.resolveTopicName(topic.name);
    } catch {
      return false;
    }
    this.others.set(topic.name, new RobotPublisher(this.topics, topic));
    return true;
  }

  hasSubscribers(): boolean {
    return this.clouds.hasSubscribers();
  }

  async waitForSubscriber(signal: AbortSignal): Promise<void> {
    while (!this.hasSubscribers()) await sleep(POLL_MS, undefined, { signal });
    await sleep(SETTLE_MS, undefined, { signal });
  }

  publish(cloud: PointCloud, recordedNs: bigint): void {
    this.tick(recordedNs);
    this.clouds.publish({
      ...onWire(cloud),
      fields: cloud.fields.map((field) => ({ ...field, name: wireText(field.name) })),
    });
  }

  publishMessage(entry: RecordedMessage): void {
    const isDue =
      this.clockNs === undefined || entry.recordedNs - this.clockNs >= CLOCK_INTERVAL_NS;
    if (isDue && entry.kind !== 'tf_static') this.tick(entry.recordedNs);
    this.others.get(entry.topic)?.publish(entry);
  }

  /** Waits until the subscribers have what was published. */
  flush(): void {
    const deadlineMs = performance.now() + FLUSH_MS;
    for (const publisher of [this.clouds, ...this.others.values()]) {
      publisher.flush(Math.max(0, Math.round(deadlineMs - performance.now())));
    }
  }

  private tick(recordedNs: bigint): void {
    this.clockNs = recordedNs;
    this.clock?.publish({ clock: stampFromNs(recordedNs) });
  }
}
