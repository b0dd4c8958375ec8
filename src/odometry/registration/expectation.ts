import type { Quality } from './fit.js';

/** The share of the way that the running means move towards each new scan. */
const LEARNING_RATE = 0.3;

/** What a good registration looks like here: a motorway scores far less than an office. */
export class Expectation {
  private usual?: Quality;

  /** Too good to look any further. Nothing is, before the first registration. */
  get convincingScore(): number {
    return 0.95 * (this.usual?.score ?? Infinity);
  }

  learn(quality: Quality): void {
    const { score, coverage, agreement } = quality;
    const usual = (this.usual ??= { score, coverage, agreement });
    for (const key of ['score', 'coverage', 'agreement'] as const) {
      usual[key] += LEARNING_RATE * (quality[key] - usual[key]);
    }
  }

  /** Worth a search for something better. */
  isPoor(quality: Quality): boolean {
    return !this.usual || quality.score < 0.85 * this.usual.score || this.isWrong(quality);
  }

  /**
   * Not to be trusted. A door or a covered sensor also leaves few points on planes, but those
   * that come near a plane still agree with it.
   */
  isWrong({ score, coverage, agreement }: Quality): boolean {
    const { usual } = this;
    if (agreement < 0.3 || coverage < 0.05) return true;
    if (!usual) return false;
    const fell = score < 0.55 * usual.score || coverage < 0.55 * usual.coverage;
    return fell && agreement < 0.85 * usual.agreement;
  }
}
