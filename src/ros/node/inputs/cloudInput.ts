import type { PointCloud } from '../../../formats/clouds/pointCloud.js';
import type { NodeParameters } from '../nodeParameters.js';
import type { Closable, Topics } from '../../rcl/topics.js';

const CLOUD = 'sensor_msgs/msg/PointCloud2';
const TOPIC = 'points';
const POLL_MILLISECONDS = 100;
/** Deep enough that a burst reaches our own queue, where a drop is counted. */
const DEPTH = 30;

/**
 * The cloud subscription. No one reliability suits every driver: a reliable subscription hears
 * nothing from a best-effort publisher, and best effort loses many large clouds. So it is
 * reliable unless some publisher is not.
 */
export class CloudInput {
  /** The topic's full name, after remapping. */
  readonly topic: string;
  private subscription: Closable;
  private bestEffort: boolean;
  private readonly timer?: NodeJS.Timeout;

  constructor(
    private readonly topics: Topics,
    reliability: NodeParameters['input_reliability'],
    private readonly onCloud: (cloud: PointCloud) => void,
  ) {
    this.topic = topics.node.resolveTopicName(TOPIC);
    this.bestEffort =
      reliability === 'auto'
        ? topics.reliabilityOfPublishers(TOPIC).includes(false)
        : reliability === 'best_effort';
    this.subscription = this.subscribe();
    if (reliability === 'auto') {
      const match = () => topics.guard(TOPIC, () => this.matchPublishers());
      this.timer = setInterval(match, POLL_MILLISECONDS);
    }
  }

  get reliability(): string {
    return this.bestEffort ? 'best_effort' : 'reliable';
  }

  /** Why no clouds may be coming. */
  explainSilence(): string {
    const reliable = this.topics.reliabilityOfPublishers(TOPIC);
    if (!this.timer && !this.bestEffort && reliable.includes(false)) {
      return 'its publisher is best effort, but input_reliability is reliable';
    }
    const { node } = this.topics;
    const seen = node
      .getTopicNamesAndTypes()
      .filter(({ name, types }) => types.includes(CLOUD) && node.countPublishers(name) > 0)
      .map(({ name }) => name)
      .filter((name) => !name.startsWith(`${node.getFullyQualifiedName()}/`));
    if (seen.length === 0) return 'no cloud topics seen';
    const advice = seen.includes(this.topic) ? '' : `; choose one with -r ${TOPIC}:=TOPIC`;
    return `cloud topics seen: ${seen.sort().join(', ')}${advice}`;
  }

  close(): void {
    clearInterval(this.timer);
    this.subscription.close();
  }

  private subscribe(): Closable {
    const qos = { depth: DEPTH, bestEffort: this.bestEffort };
    return this.topics.subscribe(CLOUD, TOPIC, qos, this.onCloud);
  }

  private matchPublishers(): void {
    const reliable = this.topics.reliabilityOfPublishers(TOPIC);
    if (reliable.length === 0 || reliable.includes(false) === this.bestEffort) return;
    this.bestEffort = !this.bestEffort;
    this.subscription.close();
    this.subscription = this.subscribe();
    this.topics.node.getLogger().info(`${this.topic} is now read as ${this.reliability}`);
  }
}
