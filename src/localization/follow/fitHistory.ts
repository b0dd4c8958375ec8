/** A scan fits if this share of its points is on the map, and this part of the usual share. */
const MIN_SHARE = 0.15;
const MIN_PART_OF_USUAL = 0.65;
/** The times over which the usual share, and its scatter from scan to scan, are averaged. */
const USUAL_SECONDS = 1;
const SCATTER_SECONDS = 5;
/** A sudden fall is at least this large, and this many times the scatter. */
const MIN_FALL = 0.1;
const SCATTERS = 4;
const MIN_DIP = 0.02;

/**
 * The share of each scan that lay on the map. It sinks as the sensor drives off the map, but falls
 * at a stroke when the sensor is carried away, even to a place that looks much the same.
 */
export class FitHistory {
  usual = 0;
  last = 0;
  private scatter = 0;
  private scans = 0;

  fits(share: number): boolean {
    return share >= Math.max(MIN_SHARE, MIN_PART_OF_USUAL * this.usual);
  }

  /** Whether the share is lower than its scatter explains. */
  isLow(share: number): boolean {
    return share < this.usual - Math.max(MIN_DIP, (SCATTERS / 2) * this.scatter);
  }

  hasFallen(share: number): boolean {
    return share < Math.min(this.usual, this.last) - this.suddenFall;
  }

  hasRecovered(share: number): boolean {
    return share >= this.usual - this.suddenFall / 2;
  }

  add(share: number, seconds: number): void {
    const gainOver = (span: number) => Math.min(1, Math.max(seconds / span, 1 / this.scans));
    if (this.scans++ > 0) {
      this.scatter += gainOver(SCATTER_SECONDS) * (Math.abs(share - this.last) - this.scatter);
    }
    this.usual += gainOver(USUAL_SECONDS) * (share - this.usual);
    this.last = share;
  }

  private get suddenFall(): number {
    const fall = Math.max(MIN_FALL, SCATTERS * this.scatter);
    return Math.min(fall, (1 - MIN_PART_OF_USUAL) * this.usual);
  }
}
