import { nsFromStamp } from '../../formats/clouds/stamp.js';
import type { Closable, Topics } from './topics.js';

/**
 * Wall time, or /clock. rclnodejs's own clock subscribes as reliable, and so never hears
 * `ros2 bag play --clock`, which is best effort.
 */
export class RosClock {
  private subscription?: Closable;
  private simulatedNs = 0n;

  constructor(private readonly topics: Topics) {}

  useSimulatedTime(wanted: boolean): void {
    if (wanted) {
      this.subscription ??= this.topics.subscribe(
        'rosgraph_msgs/msg/Clock',
        '/clock',
        { depth: 1, bestEffort: true },
        ({ clock }) => (this.simulatedNs = nsFromStamp(clock)),
      );
    } else {
      this.subscription?.close();
      this.subscription = undefined;
    }
  }

  nowNs(): bigint {
    return this.subscription ? this.simulatedNs : BigInt(Date.now()) * 1_000_000n;
  }
}
