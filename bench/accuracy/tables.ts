import { INERTIAL_PEERS, LIDAR_PEERS, TITLES } from '../peers/settings.js';
import type { Input } from './inputs.js';
import { flaggedCount } from './measures.js';
import type { Row, TableName } from './row.js';
import type { Outcome, Track } from './tracks.js';

export type System = keyof typeof TITLES;

export interface Run {
  system: System;
  input: Input;
}

/** Every line begins with its input and its measure, which together name it. */
export interface FilledTable {
  title: string;
  heading: string[];
  lines: string[][];
}

interface Column {
  title: string;
  system: System;
  /** In place of the row's own. */
  cell?: Row['cell'];
}

const columnOf = (system: System): Column => ({ title: TITLES[system], system });
const LIDAR_COLUMNS = (['sylvester', ...LIDAR_PEERS] as const).map(columnOf);

const TABLES: Record<TableName, { title: string; columns: Column[] }> = {
  dense: { title: 'Dense, whole scans', columns: LIDAR_COLUMNS },
  hard: { title: 'Sparse scans and hard scenes', columns: LIDAR_COLUMNS },
  faults: {
    title: 'Silent faults',
    columns: [
      ...LIDAR_COLUMNS,
      { title: 'Scans that we flag', system: 'sylvester', cell: flagged },
    ],
  },
  imu: {
    title: 'With an IMU',
    columns: [
      columnOf('sylvester-imu'),
      { title: 'Ours, without', system: 'sylvester' },
      ...INERTIAL_PEERS.map(columnOf),
    ],
  },
  verdict: { title: 'Our covariance and flags', columns: [columnOf('sylvester')] },
};

export function systemsIn(table: TableName): System[] {
  return TABLES[table].columns.map(({ system }) => system);
}

/** The tables that have any of these rows and any of these systems. */
export function fillTables(
  rows: Row[],
  systems: System[],
  outcomeOf: (run: Run) => Outcome,
): FilledTable[] {
  function cellOf(row: Row, { system, cell = row.cell }: Column): string {
    const outcomes = row.inputs.map((input) => outcomeOf({ system, input }));
    return outcomes.find((outcome) => typeof outcome === 'string') ?? cell(outcomes as Track[]);
  }
  return Object.entries(TABLES).flatMap(([name, { title, columns }]) => {
    const shown = columns.filter(({ system }) => systems.includes(system));
    const lines = rows
      .filter(({ table }) => table === name)
      .map((row) => [row.input, row.measure, ...shown.map((column) => cellOf(row, column))]);
    const heading = ['Input', 'Measure', ...shown.map((column) => column.title)];
    return shown.length > 0 && lines.length > 0 ? { title, heading, lines } : [];
  });
}

/** An input is named on the first of its lines only. */
export function withoutRepeats(lines: string[][]): string[][] {
  return lines.map(([input, ...cells], k) => [input === lines[k - 1]?.[0] ? '' : input, ...cells]);
}

function flagged(tracks: Track[]): string {
  const total = (count: (track: Track) => number) =>
    tracks.reduce((sum, track) => sum + count(track), 0);
  const scans = total(({ poses }) => poses.length - 1);
  return `${total(({ results }) => flaggedCount(results!))} of ${scans}`;
}
