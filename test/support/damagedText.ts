import fc from 'fast-check';
import { expect } from 'vitest';
import { InputError } from '../../src/formats/inputError.js';

const PIECES = [
  ...'\n\t ,;:#"\'-+.e09[]{}&*!|>?%',
  'e999',
  'e-99999999999',
  'nan',
  '---\n',
  '\uFEFF',
];

/** `text` with a few pieces cut out or put in, and perhaps without its end. */
export function damaged(text) {
  const at = fc.nat(text.length);
  const piece = fc.oneof(
    fc.constantFrom('', ...PIECES),
    fc.string({ unit: 'binary', maxLength: 3 }),
  );
  const edits = fc.array(fc.tuple(at, fc.nat(6), piece), { maxLength: 5 });
  return fc
    .tuple(edits, fc.oneof(at, fc.constant(undefined)))
    .map(([changes, end]) =>
      changes
        .reduce((t, [from, cut, put]) => t.slice(0, from) + put + t.slice(from + cut), text)
        .slice(0, end),
    );
}

/** The parser's result, or undefined after checking that it refused in one line naming the file. */
export function resultOrRefusal(file, parse) {
  try {
    return parse();
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(new RegExp(`^${file}(, line \\d+)?: [^\n]+$`));
  }
}
