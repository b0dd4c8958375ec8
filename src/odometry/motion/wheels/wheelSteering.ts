/** The sums fade by 1/e over this many metres and radians. */
const MEMORY = 50;
/** The nominal values count for as much as one step of this many radians, or metres. */
const PRIOR = { turn: 0.05, distance: 0.2 };

/**
 * The true turn as gain·(reported turn) + pull·(distance), by least squares. Skid steering lowers
 * the gain, and wheels of unequal size pull to one side.
 */
export class WheelSteering {
  gain = 1;
  /** In radians a metre. */
  pull = 0;
  /** Sums of products of the reported turn t, the distance d and the turn's error e. */
  private readonly sums = { tt: 0, td: 0, dd: 0, te: 0, de: 0 };

  add(turn: number, distance: number, measuredTurn: number): void {
    const { sums } = this;
    const kept = Math.exp(-(Math.abs(turn) + Math.abs(distance)) / MEMORY);
    const error = measuredTurn - turn;
    sums.tt = kept * sums.tt + turn * turn;
    sums.td = kept * sums.td + turn * distance;
    sums.dd = kept * sums.dd + distance * distance;
    sums.te = kept * sums.te + turn * error;
    sums.de = kept * sums.de + distance * error;
    const [tt, dd] = [sums.tt + PRIOR.turn ** 2, sums.dd + PRIOR.distance ** 2];
    const determinant = tt * dd - sums.td ** 2;
    this.gain = 1 + (dd * sums.te - sums.td * sums.de) / determinant;
    this.pull = (tt * sums.de - sums.td * sums.te) / determinant;
  }
}
