import { LIVOX_TYPE, parseLivoxMessage } from '../../../formats/clouds/livoxMessage.js';
import type { PointCloud } from '../../../formats/clouds/pointCloud.js';
import type { Closable, Topics } from '../../rcl/topics.js';
import type { NodeParameters } from '../nodeParameters.js';

const CLOUD = 'sensor_msgs/msg/PointCloud2';
const TOPIC = 'points';
const POLL_MILLISECONDS = 100;
/** Deep enough that a burst reaches our own queue, where a drop is counted. */
const DEPTH = 30;

const carriesClouds = (type: string) => type === CLOUD || LIVOX_TYPE.test(type);

/**
 * The cloud subscription, which follows its publishers' type and reliability. No one reliability
 * suits every driver: a reliable subscription hears nothing from a best-effort publisher, and best
 * effort loses many large clouds. So it is reliable unless some publisher is not.
 */
export class CloudInput {
  /** The topic's full name, after remapping. */
  readonly topic: string;
  private subscription?: Closable;
  private type = CLOUD;
  private bestEffort: boolean;
  private readonly timer: NodeJS.Timeout;

  constructor(
    private readonly topics: Topics,
    private readonly wanted: NodeParameters['input_reliability'],
    private readonly onCloud: (cloud: PointCloud) => void,
  ) {
    this.topic = topics.node.resolveTopicName(TOPIC);
    this.bestEffort = wanted === 'best_effort';
    this.matchPublishers();
    const match = () => topics.guard(TOPIC, () => this.matchPublishers());
    this.timer = setInterval(match, POLL_MILLISECONDS);
  }

  get reliability(): string {
    return this.bestEffort ? 'best_effort' : 'reliable';
  }

  /** Why no clouds may be coming. */
  explainSilence(): string {
    const publishers = this.topics.publishersOf(TOPIC);
    if (publishers.length > 0 && !publishers.some(({ type }) => this.canRead(type))) {
      const [{ type }] = publishers;
      if (!LIVOX_TYPE.test(type)) return `its type is ${type}, which is no PointCloud2`;
      return (
        `its type ${type} is not installed where the node runs: source the driver's workspace ` +
        'before starting the node, or have the driver publish PointCloud2 (xfer_format: 0)'
      );
    }
    if (this.wanted === 'reliable' && publishers.some(({ isReliable }) => !isReliable)) {
      return 'its publisher is best effort, but input_reliability is reliable';
    }
    const { node } = this.topics;
    const seen = node
      .getTopicNamesAndTypes()
      .filter(({ name, types }) => types.some(carriesClouds) && node.countPublishers(name) > 0)
      .map(({ name }) => name)
      .filter((name) => !name.startsWith(`${node.getFullyQualifiedName()}/`));
    if (seen.length === 0) return 'no cloud topics seen';
    const advice = seen.includes(this.topic) ? '' : `; choose one with -r ${TOPIC}:=TOPIC`;
    return `cloud topics seen: ${seen.sort().join(', ')}${advice}`;
  }

  close(): void {
    clearInterval(this.timer);
    this.subscription?.close();
  }

  private canRead(type: string): boolean {
    return type === CLOUD || (LIVOX_TYPE.test(type) && this.topics.isInstalled(type));
  }

  private matchPublishers(): void {
    const readable = this.topics.publishersOf(TOPIC).filter(({ type }) => this.canRead(type));
    const { type } = readable.find(({ type }) => type === this.type) ?? readable[0] ?? this;
    const ofType = readable.filter((publisher) => publisher.type === type);
    const follows = this.wanted === 'auto' && ofType.length > 0;
    const bestEffort = follows ? ofType.some(({ isReliable }) => !isReliable) : this.bestEffort;
    if (this.subscription && type === this.type && bestEffort === this.bestEffort) return;

    [this.type, this.bestEffort] = [type, bestEffort];
    if (this.subscription) {
      this.subscription.close();
      this.subscription = undefined;
      this.topics.node.getLogger().info(`${this.topic} is now read as ${this.reliability} ${type}`);
    }
    this.subscription = this.subscribe();
  }

  private subscribe(): Closable {
    const qos = { depth: DEPTH, bestEffort: this.bestEffort };
    if (this.type === CLOUD) return this.topics.subscribe(CLOUD, TOPIC, qos, this.onCloud);
    const onBytes = (bytes: Uint8Array) => this.onCloud(parseLivoxMessage(bytes));
    return this.topics.subscribeToBytes(this.type, TOPIC, qos, onBytes);
  }
}
