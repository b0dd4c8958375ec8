import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import { excerpt, lineError, readTextFile, textLines } from '../text/textFile.js';
import { numberRows, parseSeconds } from '../text/textRows.js';
import { rowsForScans } from './scanFiles.js';

export interface ScanFile {
  path: string;
  stampNs: bigint;
}

const ASSUMED_INTERVAL_NS = 100_000_000n;
const DATE = /^"?(\d{4}-\d\d-\d\d)[\sT,;]+(\d\d:\d\d:\d\d)(\.\d+)?Z?"?[,;]*$/;
/** The year 2100. A larger stamp counts in a smaller unit than seconds. */
const LATEST_NS = 4_102_444_800n * 1_000_000_000n;
/** No sensor sends clouds at over 200 Hz, and scans an hour apart were read in a wrong unit. */
const [SHORTEST_INTERVAL_NS, LONGEST_INTERVAL_NS] = [5e6, 3600e9];
/** 20230131235959123 rises with time too, but jumps at every minute. */
const COMPACT_DATE = /^20\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d[0-5]\d[0-5]\d/;

/** Stamps from the first of `timesFiles` that exists, else from the names, else at 10 Hz. */
export function stampScans(paths: string[], timesFiles: string[], warnings: string[]): ScanFile[] {
  const named = stampsFromNames(paths);
  const ordered = named?.map(({ path }) => path) ?? paths;
  const timesFile = timesFiles.find((file) => existsSync(file));
  if (timesFile) {
    const stamps = rowsForScans(readTimes(timesFile), ordered, timesFile);
    return ordered.map((path, k) => ({ path, stampNs: stamps[k] }));
  }
  if (named) return named;
  if (paths.length > 1) {
    warnings.push(
      `no times found, so 10 Hz is assumed; list the scans' seconds in ${timesFiles[0]}`,
    );
  }
  return paths.map((path, k) => ({ path, stampNs: BigInt(k) * ASSUMED_INTERVAL_NS }));
}

/** One time a line: a number, or a date as KITTI raw writes it, taken as UTC. */
export function readTimes(file: string): bigint[] {
  const text = readTextFile(file);
  if (!/^\s*"?\d{4}-\d\d-\d\d/m.test(text)) {
    return inNanoseconds([...numberRows(text, file, { columns: 1 })].map((row) => row.fields[0]));
  }
  const stamps: bigint[] = [];
  for (const { line, content } of textLines(text)) {
    const [, day, time, fraction = ''] = DATE.exec(content) ?? [];
    const milliseconds = Date.parse(`${day}T${time}Z`);
    if (Number.isFinite(milliseconds)) {
      stamps.push(parseSeconds(`${milliseconds / 1000}${fraction}`));
    } else if (/^"?\d/.test(content) || (stamps.length > 0 && /\w/.test(content))) {
      throw lineError(file, line, `${excerpt(content)} is no time; write 2011-09-26 13:10:51.158`);
    }
  }
  return stamps;
}

/** Seconds; or ms, µs or ns since 1970, which their size tells apart. */
function inNanoseconds(numbers: string[]): bigint[] {
  const stamps = numbers.map(parseSeconds);
  const largest = stamps.reduce((most, stamp) => (stamp > most ? stamp : most), 0n);
  let divisor = 1n;
  while (largest / divisor > LATEST_NS) divisor *= 1000n;
  return stamps.map((stamp) => stamp / divisor);
}

/** In time order, if every name is a stamp. */
function stampsFromNames(paths: string[]): ScanFile[] | undefined {
  const stems = paths.map((path) => parse(path).name);
  const recent = stampsSince1970(stems);
  const isLikely = recent && medianInterval(recent) < LONGEST_INTERVAL_NS;
  return (isLikely ? recent : (stampsOfAnyClock(stems) ?? recent))
    ?.map((stampNs, k) => ({ path: paths[k], stampNs }))
    .sort((a, b) => Number(a.stampNs - b.stampNs));
}

/** Decimal seconds, or a recent date in any unit, which its number of digits tells. */
function stampsSince1970(stems: string[]): bigint[] | undefined {
  const split = stems.map((stem) => /(?<![\d.])(1\d{9})[_-](\d{1,9})\D*$/.exec(stem));
  // Some tools write the nanoseconds after an underscore without their leading zeros.
  const digits = split.reduce((most, match) => Math.max(most, match?.[2].length ?? 0), 0);
  const numbers = stems.map((stem, k) => {
    if (split[k]) return `${split[k][1]}.${split[k][2].padStart(digits, '0')}`;
    const since1970 = /(?<![\d.])1\d{9}(?:\.\d+|\d{3}|\d{6}|\d{9})?(?=\D*$)/;
    return (since1970.exec(stem) ?? /^\d{1,10}\.\d+$/.exec(stem))?.[0];
  });
  return numbers.every((number) => number !== undefined) ? inNanoseconds(numbers) : undefined;
}

/**
 * Long whole numbers on a clock with another start, such as GPS's or the sensor's own. Their unit
 * is the smallest of ns, µs and ms in which they are as far apart as scans are.
 */
function stampsOfAnyClock(stems: string[]): bigint[] | undefined {
  const numbers = stems.map((stem) => /(?<![\d.])0*([1-9]\d{9,18})\D*$/.exec(stem)?.[1]);
  if (!numbers.every((number) => number !== undefined)) return undefined;
  if (numbers.every((number) => COMPACT_DATE.test(number))) return undefined;
  const candidates = [1n, 1000n, 1_000_000n].map((unit) => numbers.map((n) => BigInt(n) * unit));
  // One name has no interval, but only nanoseconds take this many digits.
  if (numbers.length === 1) return numbers[0].length >= 18 ? candidates[0] : undefined;
  return candidates.find(
    (stamps) =>
      medianInterval(stamps) >= SHORTEST_INTERVAL_NS && stamps.every((ns) => ns <= LATEST_NS),
  );
}

/** 0 for a single stamp. */
function medianInterval(stamps: bigint[]): number {
  const sorted = stamps.toSorted((a, b) => Number(a - b));
  const intervals = sorted.slice(1).map((stamp, k) => Number(stamp - sorted[k]));
  return intervals.sort((a, b) => a - b).at(intervals.length >> 1) ?? 0;
}
