// rcl reads YAML with libyaml, which asks less than the standard and our library do: brackets and
// quotes may go on in lines of any indentation, and a comment needs no blank before it.

const TOKENS = {
  blank: /[ \t]+/y,
  comment: /#.*/y,
  quoted: /"[^"\\]*(?:\\[^][^"\\]*)*"|(?:'[^']*')+/y,
  /** A colon, a list's dash, a tag or an anchor. */
  indicator: /[-?:](?=\s|$)|[!&][^\s,[\]{}]*/y,
  plain: /(?:[^\s:]+|:(?=\S)|[ \t]+(?=[^\s#]))+/y,
  plainInBrackets: /(?:[^\s:,[\]{}]+|:(?=[^\s,[\]{}])|[ \t]+(?=[^\s#]))+/y,
};
/** Enough for any parameter file, and it keeps the repaired text in proportion. */
const MAX_INDENT = 80;

/** The text with the blanks that the standard asks for. Lines keep their numbers. */
export function toStrictYaml(text: string): string {
  const parts: string[] = [];
  let [at, depth, lineIndent] = [0, 0, indentAt(text, 0)];
  const take = (pattern: RegExp) => {
    pattern.lastIndex = at;
    const [token = ''] = pattern.exec(text) ?? [];
    at += token.length;
    return token;
  };
  const indented = (token: string) =>
    token.replaceAll('\n', `\n${' '.repeat(Math.min(lineIndent + 1, MAX_INDENT))}`);

  while (at < text.length) {
    const next = text[at];
    if (next === '\n') {
      parts.push(depth > 0 ? indented(next) : next);
      at++;
      if (depth === 0) lineIndent = indentAt(text, at);
    } else if (next === '#') {
      parts.push(` ${take(TOKENS.comment)}`);
    } else if (depth === 0 && (next === '|' || next === '>')) {
      // A block of text runs on while its lines are blank or indented further.
      parts.push(take(new RegExp(`.*(?:\\n(?: {${lineIndent + 1}}.*| *(?=\\n)))*`, 'y')));
    } else if ('[{'.includes(next) || (depth > 0 && ']},:'.includes(next))) {
      depth += '[{'.includes(next) ? 1 : ']}'.includes(next) ? -1 : 0;
      parts.push(text[at++]);
    } else {
      const plain = depth > 0 ? TOKENS.plainInBrackets : TOKENS.plain;
      const token =
        take(TOKENS.blank) || take(TOKENS.quoted) || take(TOKENS.indicator) || take(plain);
      parts.push(indented(token || text[at++]));
    }
  }
  // The library points nearer to a bracket that is never closed in the text as it was.
  return depth > 0 ? text : parts.join('');
}

/** Where the line's content starts, past blanks and the dashes of lists. */
function indentAt(text: string, lineStart: number): number {
  const indent = / *(?:- +)*/y;
  indent.lastIndex = lineStart;
  return indent.exec(text)![0].length;
}
