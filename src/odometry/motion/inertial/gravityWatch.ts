import { RADIANS_PER_DEGREE } from '../../../geometry/rotation.js';
import { norm, subtract } from '../../../geometry/vector.js';
import type { Vertical } from './levelling.js';

/** Estimates are compared with those of this many seconds before. */
const MEMORY = 1;
/** An estimate may move by this angle, and by this many times what it has gained in certainty. */
const ALLOWED = { angle: 0.4 * RADIANS_PER_DEGREE, deviations: 4 };
/** After it moved further, it is not followed for this many seconds. */
const PAUSE = 3;
/** A vaguer estimate, in radians, also swings while the time offset is being found. */
export const VAGUE = 2 * RADIANS_PER_DEGREE;
/** An estimate that is suddenly this many times less sure has been started anew. */
const NEW_ESTIMATE = 3;

/**
 * An accelerometer that is mounted wrongly first shows as gravity that swings whenever the robot
 * speeds up. A sound estimate moves only as far as it grows surer.
 */
export class GravityWatch {
  private readonly recent: (Vertical & { time: number })[] = [];
  private pausedUntil = -Infinity;

  /** Whether the estimate at `time`, in seconds, has been steady enough to level by. */
  isSteady(vertical: Vertical, time: number): boolean {
    const { recent } = this;
    if (vertical.deviation > NEW_ESTIMATE * (recent.at(-1)?.deviation ?? Infinity)) {
      recent.length = 0;
      this.pausedUntil = -Infinity;
    }
    recent.push({ ...vertical, time });
    while (recent[0].time < time - MEMORY) recent.shift();
    const swung = recent.some(({ up, deviation }) => {
      const gained = Math.sqrt(Math.max(0, deviation ** 2 - vertical.deviation ** 2));
      return norm(subtract(up, vertical.up)) > ALLOWED.angle + ALLOWED.deviations * gained;
    });
    if (swung && vertical.deviation < VAGUE) this.pausedUntil = time + PAUSE;
    return time >= this.pausedUntil;
  }
}
