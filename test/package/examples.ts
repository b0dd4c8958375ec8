// Finds the code examples of a Markdown page, and the results that they state.
// A result follows its statement as a comment: `x.length; // → 3`, or `f(); // → throws TypeError: …`.
import ts from 'typescript';

const FENCE = /^( *)```(ts|typescript|js|javascript|mjs)\b.*\n([^]*?)^\1```/gm;
const NUMBER = /(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)/;

export function examplesOf(markdown) {
  return [...markdown.matchAll(FENCE)].map(({ 2: language, 3: code, index }) => ({
    line: markdown.slice(0, index).split('\n').length,
    extension: language.startsWith('t') ? 'mts' : 'mjs',
    code,
  }));
}

/** The example, changed to print "→" and [index, result] for each of the `stated` results. */
export function instrument(code) {
  const source = ts.createSourceFile('example.ts', code, ts.ScriptTarget.Latest);
  const stated = [];
  let [program, copied] = ['', 0];
  const visit = (node) => {
    const claim = ts.isExpressionStatement(node) && /^\s*\/\/ → (.*)/.exec(code.slice(node.end));
    if (!claim) return ts.forEachChild(node, visit);
    const values = node.expression.getText(source).replace(/^console\.log\(([^]*)\)$/, '$1');
    program += code.slice(copied, node.getStart(source));
    program += `await report(${stated.push(claim[1]) - 1}, async () => [${values}]);`;
    copied = node.end;
  };
  visit(source);
  return { stated, program: REPORT + program + code.slice(copied) };
}

const REPORT = `
import { inspect as inspectValue } from 'node:util';
const report = (index, evaluate) =>
  evaluate()
    .then((values) => values.map((value) => inspectValue(value, { depth: null })).join(' '))
    .catch((error) => 'throws ' + error)
    .then((result) => console.log('→' + JSON.stringify([index, result])));
`;

/** Blanks and quotes are free. Decimals must round to the digits shown, whole numbers be within 1e-6. */
export function agrees(result, stated) {
  const [found, expected] = [result, stated].map((text) => text.replace(/['"]/g, '').split(NUMBER));
  const same = (part, i) => {
    if (i % 2 === 0) return part.replace(/\s/g, '') === found[i].replace(/\s/g, '');
    const [, decimals = '', exponent] = /(?:\.(\d+))?(?:e(.+))?$/.exec(part);
    const unit = decimals || exponent ? 10 ** (Number(exponent ?? 0) - decimals.length) : 2e-6;
    return Math.abs(Number(found[i]) - Number(part)) <= unit / 2;
  };
  return found.length === expected.length && expected.every(same);
}
