import { checkNumber, shown } from '../checks.js';

export interface RansacOptions {
  /** The largest reprojection error of an inlier, in pixels. Default 4. */
  threshold?: number;
  /** Sampling stops once a clean sample has been drawn with this probability. Default 0.9999. */
  confidence?: number;
  /** The most samples to draw. Default 10,000, enough for 90 % outliers. */
  maxIterations?: number;
  /** The same seed and input give the same result. Default 0. */
  seed?: number;
}

export type RansacSettings = Required<RansacOptions>;

export const RANSAC_DEFAULTS: RansacSettings = {
  threshold: 4,
  confidence: 0.9999,
  maxIterations: 10_000,
  seed: 0,
};

const RULES: Record<keyof RansacOptions, [demand: string, holds: (value: number) => boolean]> = {
  threshold: ['above zero', (value) => value > 0],
  confidence: ['above 0 and at most 1', (value) => value > 0 && value <= 1],
  maxIterations: ['a whole number above zero', (value) => Number.isInteger(value) && value > 0],
  seed: ['a whole number', Number.isInteger],
};

/** Checks `options.ransac` and fills in the defaults. Undefined when RANSAC is off. */
export function ransacSettings(given: boolean | RansacOptions = false): RansacSettings | undefined {
  if (typeof given === 'boolean') return given ? RANSAC_DEFAULTS : undefined;
  if (typeof given !== 'object' || given === null) {
    throw new TypeError(`options.ransac must be true, false or an object, but is ${shown(given)}`);
  }
  const settings = { ...RANSAC_DEFAULTS };
  for (const key of Object.keys(given) as (keyof RansacOptions)[]) {
    const name = `options.ransac.${key}`;
    if (!Object.hasOwn(RULES, key)) {
      const known = Object.keys(RULES).join(', ');
      throw new TypeError(`${name} is not an option; the options are ${known}`);
    }
    const value = given[key];
    if (value === undefined) continue;
    checkNumber(value, () => name);
    const [demand, holds] = RULES[key];
    if (!holds(value)) throw new RangeError(`${name} must be ${demand}, but is ${value}`);
    settings[key] = value;
  }
  return settings;
}
