import { excerpt, lineError, textLines } from './textFile.js';

export interface NumberRow {
  /** Counted from 1. */
  line: number;
  values: number[];
  /** The same numbers as written, for stamps that a double cannot hold. */
  fields: string[];
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const NOT_FINITE = /^[+-]?(nan|inf|infinity)$/i;

/**
 * Splits at semicolons, else at commas, else at blanks. With one kind of separator a line, a
 * decimal comma is an error and never an extra column.
 */
export function splitFields(content: string): string[] {
  const separator = content.includes(';') ? ';' : content.includes(',') ? ',' : /\s+/;
  const fields = content.split(separator).map((field) => field.trim().replace(/^"(.*)"$/, '$1'));
  while (fields.at(-1) === '') fields.pop();
  return fields;
}

/** Reads a decimal number, "nan" or "inf". Anything else gives undefined. */
export function parseNumber(field: string): number | undefined {
  if (DECIMAL.test(field)) return Number(field);
  if (!NOT_FINITE.test(field)) return undefined;
  return /nan/i.test(field) ? NaN : field.startsWith('-') ? -Infinity : Infinity;
}

function isHeading(fields: string[]): boolean {
  const numbers = fields.filter((field) => parseNumber(field) !== undefined).length;
  return !/^[+-]?\.?\d/.test(fields[0]) && numbers <= fields.length / 2;
}

export interface NumberRowOptions {
  /** The numbers that each row must have. Default: as many as the first row. */
  columns?: number;
  /** Accept "nan" and "inf". Default false. */
  allowNonFinite?: boolean;
  /** The number of the text's first line, where the text is the tail of a file. Default 1. */
  firstLine?: number;
}

/** The rows of a table of numbers, past comments, blank lines and headings above the first row. */
export function* numberRows(
  text: string,
  file: string,
  { columns, allowNonFinite = false, firstLine }: NumberRowOptions = {},
): Generator<NumberRow> {
  let started = false;
  for (const { line, content } of textLines(text, firstLine)) {
    const fields = splitFields(content);
    if (fields.length === 0 || (!started && isHeading(fields))) continue;
    started = true;
    const values = fields.map((field) => {
      const value = parseNumber(field);
      if (value !== undefined && (allowNonFinite || Number.isFinite(value))) return value;
      const mixed = /\d,\d/.test(content) && /\d[\s,]+[-\d]/.test(field);
      const advice = mixed ? 'use decimal points and one separator' : 'correct it';
      throw lineError(file, line, `${excerpt(field)} is not a finite number; ${advice}`);
    });
    columns ??= values.length;
    if (values.length !== columns) {
      const cause = `${values.length} numbers where ${columns} are expected; correct the line`;
      throw lineError(file, line, cause);
    }
    yield { line, values, fields };
  }
}

/** Nanoseconds from the text of a finite number of seconds. A double would lose the last digits. */
export function parseSeconds(field: string): bigint {
  const [, sign, whole, fraction = '', exponent = '0'] = DECIMAL.exec(field) ?? [];
  const digits = (whole + fraction).replace(/^0+/, '');
  const kept = digits.length - fraction.length + Number(exponent) + 9;
  if (digits === '' || kept < 0) return 0n;
  const tenths = BigInt(digits.slice(0, kept + 1).padEnd(kept + 1, '0'));
  return (sign === '-' ? -1n : 1n) * ((tenths + 5n) / 10n);
}

/** Seconds with nine decimals. */
export function formatSeconds(stampNs: bigint): string {
  const digits = (stampNs < 0n ? -stampNs : stampNs).toString().padStart(10, '0');
  return `${stampNs < 0n ? '-' : ''}${digits.slice(0, -9)}.${digits.slice(-9)}`;
}
