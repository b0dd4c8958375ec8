import { threeDigits } from '../../src/evaluation/describeErrors.js';
import type { Input } from './inputs.js';
import { errorsOf } from './measures.js';
import type { Track } from './tracks.js';

/** One line of the table. */
export interface Row {
  input: string;
  measure: string;
  /** The inputs to run. Rows that share an input share its runs. */
  inputs: Input[];
  /** The peers have nothing to show, or nothing new. */
  oursOnly?: boolean;
  /** A system's cell, from its track for each input. */
  cell(tracks: Track[]): string;
}

/** Rows by the name that selects them. They are built only when selected. */
export type RowGroups = Record<string, () => Row[] | Promise<Row[]>>;

export function ateRow(title: string, input: Input): Row {
  const cell = ([{ poses }]: Track[]) => threeDigits(errorsOf(poses, input.reference).ate);
  return { input: title, measure: 'ATE, m', inputs: [input], cell };
}

/** KITTI's metric. A path under 100 m has none. */
export function driftRow(title: string, input: Input): Row {
  const cell = ([{ poses }]: Track[]) => {
    const { drift } = errorsOf(poses, input.reference);
    return drift ? threeDigits(drift.percent) : 'too short';
  };
  return { input: title, measure: 'drift, %', inputs: [input], cell };
}
