import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatSeconds, numberRows, parseSeconds } from '../../src/formats/text/textRows.js';

const rowsOf = (text, options = {}) => [...numberRows(text, 'f.txt', options)];

describe('numberRows', () => {
  it('numbers the lines as an editor does', () => {
    const rows = rowsOf('x y\n\n1 2\n# note\n3 4\n');
    expect(rows.map(({ line, values }) => [line, ...values])).toEqual([
      [3, 1, 2],
      [5, 3, 4],
    ]);
  });

  it.each([
    ['1 2\n3 x\n', 'line 2: "x" is not a finite number'],
    ['1 2\n3\n', 'line 2: 1 numbers where 2 are expected'],
    ['1,,2\n', 'line 1: "" is not'],
    ['1 2\nx y\n', 'line 2: "x" is not'],
    ['1,2\n#VALUE!,4\n', 'line 2: "#VALUE!" is not a finite number; correct it'],
    ['1 nan\n', 'line 1: "nan" is not'],
    ['1 1e999\n', 'line 1: "1e999" is not'],
    ['1 0x10\n', 'line 1: "0x10" is not'],
    ['0,5;1,5\n', 'use decimal points'],
    ['0,5 1,5\n', 'use decimal points'],
    // A damaged first row is no header: skipping it would shift every row after it.
    ['0.1x\n0.2\n', 'line 1: "0.1x" is not'],
    ['x 1 2 3\n0 1 2 3\n', 'line 1: "x" is not'],
  ])('refuses %j', (text, message) => {
    expect(() => rowsOf(text)).toThrow(message);
  });

  it('reads NaN and infinities on request', () => {
    const [{ values }] = rowsOf('NaN -inf 1\n', { allowNonFinite: true });
    expect(values).toEqual([NaN, -Infinity, 1]);
  });
});

describe('seconds as text', () => {
  it.each([
    ['1630577758.569490123', 1630577758569490123n],
    ['1.630577758569490123e+09', 1630577758569490123n],
    ['1.036e-01', 103600000n],
    ['-.5', -500000000n],
    ['7', 7000000000n],
    ['0.0999999999999', 100000000n],
    ['0e99999999999', 0n],
    ['1e-99999999999', 0n],
  ])('reads %s to the nanosecond', (text, stampNs) => {
    expect(parseSeconds(text)).toBe(stampNs);
  });

  it('reads back every stamp that it writes', () => {
    const stamps = fc.bigInt(-(2n ** 63n), 2n ** 63n);
    const roundTrip = fc.property(stamps, (ns) => parseSeconds(formatSeconds(ns)) === ns);
    fc.assert(roundTrip, { seed: 1, numRuns: 1000 });
  });
});
