import { extname, parse } from 'node:path';
import { listSome } from '../fileNames.js';
import { InputError } from '../inputError.js';

export function isScanFile(name: string): boolean {
  return /\.(bin|pcd|ply)$/i.test(name);
}

/**
 * The scans among a folder's files. A map or a calibration cloud saved beside them is told by its
 * name: scans share an extension and, if they are numbered, all of the name but the number.
 */
export function chooseScanFiles(folder: string, names: string[], warnings: string[]): string[] {
  const candidates = names.filter(isScanFile);
  const [sameKind = []] = groupsBySize(candidates, (name) => extname(name).toLowerCase());
  const series = groupsBySize(sameKind, seriesOf).filter((group) => group.length > 1);
  const numbered = series.flat().length > sameKind.length / 2;
  if (numbered && series.length > 1 && series[1].length > series[0].length / 2) {
    const found = listSome(series.map(([name]) => seriesOf(name)));
    throw new InputError(
      `${folder}: holds several series of scans (${found}); give each a folder of its own`,
    );
  }
  const chosen = new Set(numbered ? series[0] : sameKind);
  const left = candidates.filter((name) => !chosen.has(name));
  if (left.length > 0) {
    warnings.push(`${folder}: left out ${listSome(left)}, named unlike the other scans`);
  }
  return [...chosen];
}

function seriesOf(name: string): string {
  const { name: stem, ext } = parse(name.toLowerCase());
  return stem.replace(/\d+(\.\d+)?/g, '*') + ext;
}

function groupsBySize(names: string[], keyOf: (name: string) => string): string[][] {
  const groups = new Map<string, string[]>();
  for (const name of names) {
    const key = keyOf(name);
    if (!groups.get(key)?.push(name)) groups.set(key, [name]);
  }
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

/**
 * The row of a times or poses file that belongs to each scan: in order when there are as many
 * rows as scans, else by the scans' numbers, which serves a part of a sequence.
 */
export function rowsForScans<Row>(rows: Row[], scans: string[], file: string): Row[] {
  if (rows.length === scans.length) return rows;
  const numbers = scans.map((scan) => Number(/(\d+)\D*$/.exec(parse(scan).name)?.[1]));
  // Numbers that start at 1 may count from 0 or from 1; only zero padding marks KITTI's way.
  const fromZero = numbers[0] === 0 || /^0\d{5}/.test(parse(scans[0]).name);
  if (fromZero && numbers.every((number) => number < rows.length)) {
    return numbers.map((number) => rows[number]);
  }
  throw new InputError(
    `${file}: has ${rows.length} rows for ${scans.length} scans; give it one row a scan`,
  );
}
