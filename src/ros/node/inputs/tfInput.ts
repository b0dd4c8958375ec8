import type { TfMessage } from '../../../formats/robotMessages.js';
import type { Closable, Topics } from '../../rcl/topics.js';

const TF = 'tf2_msgs/msg/TFMessage';
const DEPTH = 100;
const POLL_MILLISECONDS = 250;
/** From this many transforms a second, following /tf takes a share of a core that shows. */
const BUSY_PER_SECOND = 150;
/** A busy /tf is looked at for this long, which catches a publisher of 1 Hz, and then left alone. */
const LOOK_MILLISECONDS = 1250;
const REST_MILLISECONDS = 15_000;

/** `all`: every transform counts. `links`: only which frame hangs from which. */
export type TfNeed = 'all' | 'links' | 'none';

/** The subscriptions to /tf_static and, as far as it is needed, to /tf. */
export class TfInput {
  private readonly statics: Closable;
  private readonly timer: NodeJS.Timeout;
  private moving?: Closable;
  /** When the present look or rest began, and the transforms heard since. */
  private spell = { since: 0, transforms: 0 };
  private publishers = 0;

  constructor(
    private readonly topics: Topics,
    private readonly need: () => TfNeed,
    private readonly hear: (message: TfMessage, isStatic: boolean) => void,
  ) {
    const latched = { depth: DEPTH, transientLocal: true };
    this.statics = topics.subscribe(TF, '/tf_static', latched, (message) => hear(message, true));
    this.timer = setInterval(() => topics.guard('/tf', () => this.poll()), POLL_MILLISECONDS);
    this.poll();
  }

  /** Listens from now on, for one look at least. */
  look(): void {
    this.spell = { since: performance.now(), transforms: 0 };
    // Best effort hears publishers of either kind, and the next transform is never far off.
    const qos = { depth: DEPTH, bestEffort: true };
    this.moving ??= this.topics.subscribe(TF, '/tf', qos, (message) => {
      this.spell.transforms += message.transforms.length;
      this.hear(message, false);
    });
  }

  close(): void {
    clearInterval(this.timer);
    this.statics.close();
    this.rest();
  }

  private poll(): void {
    const need = this.need();
    if (need === 'none') return this.rest();
    const publishers = this.topics.publishersOf('/tf').length;
    const hasNewcomer = publishers > this.publishers;
    this.publishers = publishers;
    if (need === 'all' || hasNewcomer) return this.look();

    const elapsed = performance.now() - this.spell.since;
    if (elapsed < (this.moving ? LOOK_MILLISECONDS : REST_MILLISECONDS)) return;
    const isBusy = this.spell.transforms > (BUSY_PER_SECOND * elapsed) / 1000;
    if (isBusy) this.rest();
    else this.look();
  }

  private rest(): void {
    this.spell = { since: performance.now(), transforms: 0 };
    this.moving?.close();
    this.moving = undefined;
  }
}
