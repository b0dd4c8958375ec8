import type { Quality } from './fit.js';

/** The share of the way that the running means move towards each new scan. */
const LEARNING_RATE = 0.3;
// Shares of the usual value.
/** Scores vary by about this much from scan to scan, so no other pose would do clearly better. */
const CONVINCING_SCORE = 0.95;
/** Below this, a better pose is often to be found. */
const POOR_SCORE = 0.85;
/** A door or a covered sensor can cost this much of the score or of the coverage. */
const COLLAPSE = 0.55;
/** But then the points that come near a plane still agree with it this well. */
const POOR_AGREEMENT = 0.85;
// Whatever is usual, chance alone gives these.
const CHANCE_AGREEMENT = 0.3;
const CHANCE_COVERAGE = 0.05;

/** What a good registration looks like here: a motorway scores far less than an office. */
export class FitBaseline {
  private usual?: Omit<Quality, 'normals'>;

  get isEmpty(): boolean {
    return !this.usual;
  }

  /** Too good to look any further. Nothing is, before the first registration. */
  get convincingScore(): number {
    return CONVINCING_SCORE * (this.usual?.score ?? Infinity);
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
    return !this.usual || quality.score < POOR_SCORE * this.usual.score || this.isWrong(quality);
  }

  /** Not to be trusted. */
  isWrong({ score, coverage, agreement }: Quality): boolean {
    const { usual } = this;
    if (agreement < CHANCE_AGREEMENT || coverage < CHANCE_COVERAGE) return true;
    if (!usual) return false;
    const fell = score < COLLAPSE * usual.score || coverage < COLLAPSE * usual.coverage;
    return fell && agreement < POOR_AGREEMENT * usual.agreement;
  }
}
