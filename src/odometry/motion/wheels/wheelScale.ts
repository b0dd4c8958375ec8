/** Distance is compared over stretches of this many metres, by the wheels. */
const STRETCH = 0.3;
/** So many stretches are kept. A changed load or tyre shows after half as many. */
const MEMORY = 100;
/** A stretch whose ratio is further than this share from the median had slip in it. */
const AGREEMENT = 0.04;
/** Beyond this factor it is no error of the wheels' size. */
const LARGEST_FACTOR = 2.2;
const LEAST_STRETCHES = 3;

/** The true distance for each metre that the wheels report, learnt while the scans see well. */
export class WheelScale {
  value = 1;
  private stretch = { reported: 0, measured: 0 };
  private readonly stretches: { reported: number; measured: number }[] = [];

  get isLearnt(): boolean {
    return this.stretches.length >= LEAST_STRETCHES;
  }

  /** Both in metres, along the direction that the wheels report. */
  add(reported: number, measured: number): void {
    const { stretch, stretches } = this;
    stretch.reported += reported;
    stretch.measured += measured;
    if (stretch.reported < STRETCH) return;
    this.stretch = { reported: 0, measured: 0 };
    if (!(Math.abs(Math.log(ratioOf(stretch))) < Math.log(LARGEST_FACTOR))) return;
    if (stretches.push(stretch) > MEMORY) stretches.shift();
    if (!this.isLearnt) return;

    const median = stretches.map(ratioOf).sort((a, b) => a - b)[stretches.length >> 1];
    // In a sum of consecutive stretches the scans' noise cancels, which in the median it does not.
    const sum = { reported: 0, measured: 0 };
    for (const each of stretches) {
      if (Math.abs(ratioOf(each) / median - 1) > AGREEMENT) continue;
      sum.reported += each.reported;
      sum.measured += each.measured;
    }
    this.value = ratioOf(sum);
  }
}

function ratioOf({ reported, measured }: { reported: number; measured: number }): number {
  return measured / reported;
}
