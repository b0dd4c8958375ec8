import type { SolverOptions } from './solution.js';

/** Larger numbers overflow once they are multiplied together and squared. */
const LARGEST = 1e50;

/** A value as an error message shows it. */
export function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  return isList(value) ? `a list of ${value.length}` : 'an object';
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

function isUsable(value: unknown): value is number {
  return typeof value === 'number' && Math.abs(value) <= LARGEST;
}

/** Names are given as functions, so that good input builds no text. */
export type Name = () => string;

export function checkNumber(value: unknown, name: Name): asserts value is number {
  if (isUsable(value)) return;
  if (typeof value !== 'number') {
    throw new TypeError(`${name()} must be a number, but is ${shown(value)}`);
  }
  const demand = Number.isFinite(value) ? `within ±${LARGEST}` : 'finite';
  throw new RangeError(`${name()} must be ${demand}, but is ${value}`);
}

export function checkVector(value: unknown, length: number, name: Name): void {
  if (!isList(value) || value.length !== length) {
    throw new TypeError(`${name()} must be an array of ${length} numbers, but is ${shown(value)}`);
  }
  for (let i = 0; i < length; i++) {
    if (!isUsable(value[i])) checkNumber(value[i], () => `${name()}[${i}]`);
  }
}

export function checkWeight(value: unknown, name: Name): void {
  checkNumber(value, name);
  if (value < 0) throw new RangeError(`${name()} must not be negative, but is ${value}`);
}

const SOLVER_OPTIONS = ['degree', 'polish', 'criticalPoints', 'tukey'];

/** Checks the options that all solvers share, and refuses any that is not those or in `others`. */
export function checkOptions(options: SolverOptions, others: readonly string[] = []): void {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError(`options must be an object, but is ${shown(options)}`);
  }
  for (const name of Object.keys(options)) {
    if (SOLVER_OPTIONS.includes(name) || others.includes(name)) continue;
    const known = [...SOLVER_OPTIONS, ...others].join(', ');
    throw new TypeError(`options.${name} is not an option; the options are ${known}`);
  }
  const { degree = 7, tukey = false } = options;
  if (degree !== 7 && degree !== 8 && degree !== 9) {
    throw new RangeError(`options.degree must be 7, 8 or 9, but is ${shown(degree)}`);
  }
  if (typeof tukey !== 'boolean' && !(isUsable(tukey) && tukey > 0)) {
    throw new RangeError(
      `options.tukey must be true, false or a cut-off above zero, but is ${shown(tukey)}`,
    );
  }
  for (const name of ['polish', 'criticalPoints'] as const) {
    if (options[name] === undefined || typeof options[name] === 'boolean') continue;
    throw new TypeError(`options.${name} must be true or false, but is ${shown(options[name])}`);
  }
}
