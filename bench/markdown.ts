/** A Markdown table, padded so that it reads in a terminal too. */
export function table(heading: string[], rows: string[][]): string {
  const widths = heading.map((title, k) =>
    Math.max(3, title.length, ...rows.map((row) => row[k].length)),
  );
  const line = (cells: string[]) =>
    `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(' | ')} |`;
  return [heading, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}
