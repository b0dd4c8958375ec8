/** Seconds of travel that are looked back on, and the fewest that show a trend. */
const WINDOW = 8;
const SHORTEST_WINDOW = 4;
/** A drive is steady if it keeps to a parabola within this many metres, as a root mean square. */
const STEADY = 0.03;
/** A lesser acceleration, in m/s², may be the drift of the last things in sight. */
const LEAST_ACCELERATION = 0.02;
/** A greater one is a manoeuvre, which soon ends. */
const GREATEST_ACCELERATION = 0.2;
/** A hold of up to this many seconds does not break the record. */
const BRIEF_HOLD = 0.25;

/**
 * The speed of a steady drive. Seconds of travel give it better than the last few scans, which see
 * the last things fade, and they show a slow change that is likely to go on.
 */
export class SpeedTrend {
  private samples: { seconds: number; metres: number }[] = [];
  private now = { seconds: 0, metres: 0 };
  private isStale = false;

  /** A step along the way. `heldFor` is for how long the scans have not measured it. */
  add(seconds: number, metres: number, heldFor: number): void {
    this.now = { seconds: this.now.seconds + seconds, metres: this.now.metres + metres };
    if (heldFor > 0) {
      this.isStale ||= heldFor > BRIEF_HOLD;
      return;
    }
    if (this.isStale) this.samples = [];
    this.isStale = false;
    this.samples.push(this.now);
    while (this.now.seconds - this.samples[0].seconds > WINDOW) this.samples.shift();
  }

  /** In m/s, `ahead` seconds after the last step. Undefined unless the drive has been steady. */
  speedIn(ahead: number): number | undefined {
    const { samples } = this;
    const last = samples.at(-1);
    const span = last ? last.seconds - samples[0].seconds : 0;
    if (!last || span < SHORTEST_WINDOW) return undefined;

    // Least squares on 1, t and t² − skew·t − spread, which are orthogonal over the samples.
    const mean = (of: (i: number) => number) =>
      samples.reduce((sum, _, i) => sum + of(i), 0) / samples.length;
    const middle = mean((i) => samples[i].seconds);
    const centre = mean((i) => samples[i].metres);
    const t = samples.map(({ seconds }) => seconds - middle);
    const s = samples.map(({ metres }) => metres - centre);
    const spread = mean((i) => t[i] ** 2);
    const skew = mean((i) => t[i] ** 3) / spread;
    const bend = t.map((time) => time ** 2 - skew * time - spread);
    const speed = mean((i) => s[i] * t[i]) / spread;
    const curve = mean((i) => s[i] * bend[i]) / mean((i) => bend[i] ** 2);
    const misfit = Math.sqrt(mean((i) => (s[i] - speed * t[i] - curve * bend[i]) ** 2));

    const acceleration = 2 * curve;
    if (!(misfit < STEADY) || Math.abs(acceleration) > GREATEST_ACCELERATION) return undefined;
    if (Math.abs(acceleration) < LEAST_ACCELERATION) return speed;
    // It is expected to last as long again as it was seen.
    const until = Math.min(this.now.seconds + ahead, last.seconds + span);
    return Math.max(0, speed + curve * (2 * (until - middle) - skew));
  }
}
