import { existsSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { PointCloud } from '../../formats/clouds/pointCloud.js';
import type { RecordedCloud } from '../../formats/recording.js';
import { stampFromNs } from '../../formats/clouds/stamp.js';
import { loadRos } from '../rcl/loadRos.js';
import { wireText } from '../rcl/messages.js';
import { Topics, type Publisher } from '../rcl/topics.js';

const TOPIC = 'points';
const DEPTH = 30;
const POLL_MS = 20;
/** A subscriber that has died acknowledges nothing, so the wait for the last clouds is bounded. */
const FLUSH_MS = 5000;
/** A subscriber may see us a moment after we see it, and a best-effort one is not sent to twice. */
const SETTLE_MS = 250;

/**
 * Has Fast DDS load config/fastdds.xml, without which a best-effort subscriber loses most large
 * clouds. Settings of the user's own stand: the profile's transports would be added to them.
 */
export function preferLargeCloudProfile(env: NodeJS.ProcessEnv): void {
  const own = Object.keys(env).some((name) => /^(FAST(RTPS|DDS)_|ROS_DISCOVERY_SERVER)/.test(name));
  if (own || env.ROS_LOCALHOST_ONLY === '1' || existsSync('DEFAULT_FASTRTPS_PROFILES.xml')) return;
  const profile = path.join(import.meta.dirname, '..', '..', '..', 'config', 'fastdds.xml');
  env.FASTRTPS_DEFAULT_PROFILES_FILE = profile;
}

/** A node that publishes recorded clouds on `points`, reliably, which suits any subscriber. */
export class Player {
  /** The topic's full name, after remapping. */
  readonly topic: string;
  private readonly clouds: Publisher<'sensor_msgs/msg/PointCloud2'>;
  private readonly clock?: Publisher<'rosgraph_msgs/msg/Clock'>;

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

  hasSubscribers(): boolean {
    return this.clouds.hasSubscribers();
  }

  async waitForSubscriber(signal: AbortSignal): Promise<void> {
    while (!this.hasSubscribers()) await sleep(POLL_MS, undefined, { signal });
    await sleep(SETTLE_MS, undefined, { signal });
  }

  publish(cloud: PointCloud, recordedNs: bigint): void {
    this.clock?.publish({ clock: stampFromNs(recordedNs) });
    this.clouds.publish({
      ...cloud,
      header: { stamp: cloud.header.stamp, frame_id: wireText(cloud.header.frame_id) },
      fields: cloud.fields.map((field) => ({ ...field, name: wireText(field.name) })),
    });
  }

  /** Waits until the subscribers have what was published. */
  flush(): void {
    this.clouds.flush(FLUSH_MS);
  }
}

/** The entries of a recording, each at its time. `rate` 2 is twice as fast as recorded. */
export async function* atRecordedPace(
  entries: AsyncIterable<RecordedCloud>,
  rate: number,
  signal: AbortSignal,
): AsyncGenerator<RecordedCloud> {
  let previousNs: bigint | undefined;
  let dueMs = -Infinity;
  for await (const entry of entries) {
    const intervalMs = Number(entry.recordedNs - (previousNs ?? entry.recordedNs)) / 1e6 / rate;
    previousNs = entry.recordedNs;
    // After a slow read it carries on from now: a burst to catch up would overrun the subscriber.
    dueMs = Math.max(dueMs + Math.max(0, intervalMs), performance.now());
    await sleep(Math.max(0, dueMs - performance.now()), undefined, { signal });
    yield entry;
  }
}
