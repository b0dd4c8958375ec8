import { nsFromStamp } from '../../../formats/clouds/stamp.js';
import type { CloudReport } from '../../../robot/robot.js';
import type { Health } from './health.js';
import { headerMessage, wireText } from '../../rcl/messages.js';
import type { ThrottledLog } from '../../rcl/throttledLog.js';
import type { Topics } from '../../rcl/topics.js';

/** Tells ~/status, the diagnostics and the log what became of each cloud. */
export class StatusOutput {
  private readonly publisher;

  constructor(
    topics: Topics,
    private readonly health: Health,
    private readonly log: ThrottledLog,
  ) {
    this.publisher = topics.advertise('sylvester_odometry/msg/Status', '~/status', { depth: 100 });
  }

  report(report: CloudReport): void {
    const { state, result, base } = report;
    const { cloud, receivedAt } = report.job;
    const notices = result?.notices ?? [];
    const { stamp, frame_id } = cloud.header;
    const header = headerMessage(base?.stampNs ?? nsFromStamp(stamp), frame_id);
    // A notice is often the cause of a new map, as when the clock jumps back.
    const causes = state === 'initializing' ? [report.message, ...notices] : [report.message];
    const message = causes.filter(Boolean).join('; ');
    this.health.noteStatus({ header, state, message }, receivedAt, performance.now());
    this.publisher.publish({
      header,
      cloud_stamp: stamp,
      state,
      message: wireText(message),
      points: result?.points ?? 0,
      matches: result?.matches ?? 0,
      residual: result?.residual ?? 0,
      milliseconds: report.milliseconds ?? 0,
      dropped_scans: this.health.counts.dropped,
    });
    for (const notice of notices) this.log.logger[report.clockWentBack ? 'warn' : 'info'](notice);
    if (state !== 'tracking' && state !== 'initializing') {
      this.log.warn(state, `${state}: ${message}`);
    }
  }

  close(): void {
    this.publisher.close();
  }
}
