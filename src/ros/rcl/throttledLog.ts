import type { RosLogger } from './rosApi.js';

const QUIET_MILLISECONDS = 10_000;

/** Keeps a fault that comes with every cloud from filling the log. */
export class ThrottledLog {
  private readonly warnedAt = new Map<string, number>();

  constructor(readonly logger: RosLogger) {}

  /** At most one warning of each kind in ten seconds. */
  warn(kind: string, message: string): void {
    const now = performance.now();
    if (now - (this.warnedAt.get(kind) ?? -Infinity) < QUIET_MILLISECONDS) return;
    this.warnedAt.set(kind, now);
    this.logger.warn(message);
  }

  /** For a state of affairs that the user may have chosen, and that /diagnostics keeps showing. */
  warnOnce(kind: string, message: string): void {
    if (!this.warnedAt.has(kind)) this.warn(kind, message);
  }
}
