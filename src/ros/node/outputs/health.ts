import { wireText, type DiagnosticStatus, type Status } from '../../rcl/messages.js';

const [OK, WARN, ERROR] = [0, 1, 2];
const LEVELS = {
  initializing: OK,
  tracking: OK,
  degenerate: WARN,
  waiting: WARN,
  dropped: WARN,
  lost: ERROR,
  rejected: ERROR,
} satisfies Record<Status['state'], number>;

/** Rates, latency and recent drops are taken over this long. */
const WINDOW_MILLISECONDS = 5000;

export interface Surroundings {
  /** Undefined while the node is not active. */
  input?: { topic: string; reliability: string; explainSilence(): string };
  /** Each is a warning: a conflict on TF, a sensor's own clock. */
  faults?: string[];
  /** Simulated time stands still, so no clouds are due. */
  isPaused?: boolean;
  /** More values to show, in ASCII. */
  figures?: [key: string, value: string][];
}

type Finding = [level: number, message: string];

/** Counts what becomes of the clouds, and sums it up for /diagnostics. Times are in milliseconds. */
export class Health {
  readonly counts = { received: 0, dropped: 0, rejected: 0, workerRestarts: 0 };
  private last?: Pick<Status, 'state' | 'message' | 'header'>;
  private arrivals: number[] = [];
  private latencies: { at: number; latency: number }[] = [];
  private lastArrival = -Infinity;
  private lastDrop = { at: -Infinity, message: '' };

  noteArrival(now: number): void {
    this.counts.received++;
    this.arrivals.push(now);
    this.lastArrival = now;
  }

  noteStatus(status: NonNullable<Health['last']>, receivedAt: number, now: number): void {
    if (status.state === 'dropped') {
      this.counts.dropped++;
      this.lastDrop = { at: now, message: status.message };
      return;
    }
    this.last = status;
    if (status.state === 'rejected') this.counts.rejected++;
    else this.latencies.push({ at: now, latency: now - receivedAt });
  }

  /** Must be called regularly: it also forgets what has left the window. */
  report(name: string, surroundings: Surroundings, now: number): DiagnosticStatus {
    const arrivals = (this.arrivals = this.arrivals.filter((at) => now - at < WINDOW_MILLISECONDS));
    this.latencies = this.latencies.filter(({ at }) => now - at < WINDOW_MILLISECONDS);
    const latencies = this.latencies.map(({ latency }) => latency);
    const total = latencies.reduce((sum, latency) => sum + latency, 0);
    const span = this.lastArrival - arrivals[0];
    const values = {
      'Tracking state': this.last?.state ?? 'none',
      'Input topic': surroundings.input?.topic ?? 'none',
      'Input reliability': surroundings.input?.reliability ?? 'none',
      'Input rate (Hz)': (span > 0 ? (1000 * (arrivals.length - 1)) / span : 0).toFixed(1),
      'Mean latency (ms)': (total / (latencies.length || 1)).toFixed(1),
      'Max latency (ms)': Math.max(0, ...latencies).toFixed(1),
      'Clouds received': this.counts.received,
      'Clouds dropped': this.counts.dropped,
      'Clouds rejected': this.counts.rejected,
      'Worker restarts': this.counts.workerRestarts,
      ...Object.fromEntries(surroundings.figures ?? []),
    };
    const findings = this.findings(surroundings, now);
    return {
      level: Math.max(...findings.map(([level]) => level)),
      name: `${name}: odometry`,
      message: wireText(findings.map(([, message]) => message).join('; ')),
      hardware_id: this.last?.header.frame_id || 'none',
      values: Object.entries(values).map(([key, value]) => ({ key, value: String(value) })),
    };
  }

  /** Why no poses come, if that is for want of clouds. */
  silence(input: NonNullable<Surroundings['input']>, now: number): string | undefined {
    const quiet = now - this.lastArrival;
    if (quiet < WINDOW_MILLISECONDS) return undefined;
    const since = this.counts.received === 0 ? 'yet' : `for ${Math.round(quiet / 1000)} s`;
    return `no clouds ${since} on ${input.topic}; ${input.explainSilence()}`;
  }

  private findings({ input, faults = [], isPaused }: Surroundings, now: number): Finding[] {
    if (!input) return [[OK, 'inactive']];
    const silence = this.silence(input, now);
    if (silence && isPaused && this.counts.received > 0)
      return [[OK, 'paused: /clock stands still']];
    if (silence) return [[this.counts.received === 0 ? WARN : ERROR, silence]];
    const { state, message } = this.last ?? { state: 'initializing', message: '' };
    const findings: Finding[] = [[LEVELS[state], message ? `${state}: ${message}` : state]];
    if (now - this.lastDrop.at < WINDOW_MILLISECONDS) {
      findings.push([LEVELS.dropped, `dropping clouds: ${this.lastDrop.message}`]);
    }
    for (const fault of faults) findings.push([WARN, fault]);
    return findings;
  }
}
