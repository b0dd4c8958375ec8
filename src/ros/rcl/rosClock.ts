import { nsFromStamp } from '../../formats/clouds/stamp.js';
import type { Closable, Topics } from './topics.js';

/** Well over the interval of the slowest /clock, which ticks once a cloud. */
const PAUSE_MILLISECONDS = 2000;

/**
 * Wall time, or /clock. rclnodejs's own clock subscribes as reliable, and so never hears
 * `ros2 bag play --clock`, which is best effort.
 */
export class RosClock {
  private subscription?: Closable;
  private simulatedNs = 0n;
  /** When /clock last changed, on the clock of `performance.now()`. */
  private tickedAt = -Infinity;

  constructor(private readonly topics: Topics) {}

  useSimulatedTime(wanted: boolean): void {
    if (wanted) {
      this.subscription ??= this.topics.subscribe(
        'rosgraph_msgs/msg/Clock',
        '/clock',
        { depth: 1, bestEffort: true },
        ({ clock }) => this.tick(nsFromStamp(clock)),
      );
    } else {
      this.subscription?.close();
      this.subscription = undefined;
    }
  }

  nowNs(): bigint {
    return this.subscription ? this.simulatedNs : BigInt(Date.now()) * 1_000_000n;
  }

  /** Whether simulated time stands still, as when a bag is paused or has ended. */
  isPaused(): boolean {
    return (
      this.subscription !== undefined && performance.now() - this.tickedAt > PAUSE_MILLISECONDS
    );
  }

  private tick(simulatedNs: bigint): void {
    // A paused `ros2 bag play` goes on publishing the same time.
    if (simulatedNs !== this.simulatedNs) this.tickedAt = performance.now();
    this.simulatedNs = simulatedNs;
  }
}
