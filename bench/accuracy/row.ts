import { threeDigits } from '../../src/evaluation/describeErrors.js';
import type { Input } from './inputs.js';
import {
  endErrorPercent,
  errorsOf,
  silentFaultCount,
  truthAlong,
  twistsInsidePercent,
} from './measures.js';
import type { Track } from './tracks.js';

export type TableName = 'dense' | 'hard' | 'faults' | 'imu' | 'verdict';

/** One line of a table. */
export interface Row {
  table: TableName;
  input: string;
  measure: string;
  /** The inputs to run. Rows that share an input share its runs. */
  inputs: Input[];
  /** A system's cell, from its track for each input. */
  cell(tracks: Track[]): string;
}

/** Rows by the name that selects them. They are built only when selected. */
export type RowGroups = Record<string, () => Row[] | Promise<Row[]>>;

/** Of several inputs, the worst counts. */
export function ateRow(table: TableName, title: string, ...inputs: Input[]): Row {
  const cell = (tracks: Track[]) =>
    threeDigits(
      Math.max(...tracks.map(({ poses }, k) => errorsOf(poses, inputs[k].reference).ate)),
    );
  return { table, input: title, measure: 'ATE, m', inputs, cell };
}

export function endErrorRow(table: TableName, title: string, input: Input): Row {
  const cell = ([{ poses }]: Track[]) => threeDigits(endErrorPercent(poses, input.reference));
  return { table, input: title, measure: 'end error, %', inputs: [input], cell };
}

/** A row, and the silent faults in all its inputs. */
export function withFaults(row: Row): Row[] {
  const cell = (tracks: Track[]) =>
    String(
      tracks.reduce((sum, track, k) => sum + silentFaultCount(track, row.inputs[k].reference), 0),
    );
  return [
    row,
    { ...row, table: row.table === 'imu' ? 'imu' : 'faults', measure: 'silent faults', cell },
  ];
}

/** The coverage of our covariance. */
export function twistRow(title: string, input: Input): Row {
  const cell = ([{ poses, results }]: Track[]) =>
    twistsInsidePercent(results!, truthAlong(poses, input.reference)).toFixed(1);
  const measure = 'twists inside their 95 % bound, %';
  return { table: 'verdict', input: title, measure, inputs: [input], cell };
}

/** KITTI's metric. A path under 100 m has none. */
export function driftRow(title: string, input: Input): Row {
  const cell = ([{ poses }]: Track[]) => {
    const { drift } = errorsOf(poses, input.reference);
    return drift ? threeDigits(drift.percent) : 'too short';
  };
  return { table: 'dense', input: title, measure: 'drift, %', inputs: [input], cell };
}
