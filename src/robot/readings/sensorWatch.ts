import type { SensorStatus } from '../../odometry/motion/readings.js';
import type { OdometryResult } from '../../odometry/result.js';
import { SENSOR_KINDS, type ReadingFeed, type SensorKind } from './readingFeed.js';

/** How one sensor has served so far. */
export interface SensorRecord extends SensorStatus {
  /** For people: "the IMU on /imu". */
  name: string;
  readings: number;
  /** Readings with NaN or infinity, which were left out. */
  invalidReadings: number;
  scans: number;
  scansUsed: number;
}

/** A fault stays on /diagnostics for this many scans, so that one between two reports shows. */
const SCANS_REMEMBERED = 15;

/** Puts into words what becomes of the IMU and the wheels. */
export class SensorWatch {
  readonly records: Partial<Record<SensorKind, SensorRecord>> = {};
  /** What was last learnt of each. */
  learnt: Pick<OdometryResult, 'imu' | 'wheels'> = {};
  private readonly lastFaults = new Map<string, { text: string; scansLeft: number }>();

  constructor(
    private readonly feed: ReadingFeed,
    private readonly warn: (kind: string, message: string) => void,
  ) {}

  /** For a scan that gave a pose. */
  note(result: OdometryResult): void {
    this.learnt = { imu: result.imu, wheels: result.wheels };
    for (const [key, fault] of this.lastFaults) {
      if (--fault.scansLeft <= 0) this.lastFaults.delete(key);
    }
    for (const kind of SENSOR_KINDS) {
      const stream = this.feed.streams[kind];
      if (!stream) continue;
      const { name, received: readings, invalid: invalidReadings } = stream;
      const before = this.records[kind];
      const { state, message } = this.statusOf(kind, result);
      const scans = (before?.scans ?? 0) + 1;
      const scansUsed = (before?.scansUsed ?? 0) + Number(state === 'used');
      this.records[kind] = { name, state, message, readings, invalidReadings, scans, scansUsed };
      // The first sweep often begins before the first reading.
      if (state !== 'used' && (scans > 1 || state !== 'missing')) {
        this.report(`${kind} ${state}`, `${name} is set aside (${state}): ${message}`);
      } else if (invalidReadings > (before?.invalidReadings ?? 0)) {
        this.report(`${kind} NaN`, `${name} sends readings with NaN, which are left out`);
      }
    }
  }

  /** What is amiss now, or was a moment ago. */
  faults(): string[] {
    return [...this.lastFaults.values()].map(({ text }) => text);
  }

  private report(key: string, text: string): void {
    this.lastFaults.set(key, { text, scansLeft: SCANS_REMEMBERED });
    this.warn(key, text);
  }

  private statusOf(kind: SensorKind, result: OdometryResult): SensorStatus {
    const fault = this.feed.unmounted[kind];
    if (!fault) return result[kind] ?? { state: 'missing', message: 'no readings have come' };
    const remedy = kind === 'imu' ? '; publish that transform, or set imu_mounting' : '';
    return { state: 'missing', message: `its mounting is unknown, since ${fault}${remedy}` };
  }
}
