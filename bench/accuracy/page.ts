import { InputError } from '../../src/formats/inputError.js';
import { table } from '../markdown.js';
import { withoutRepeats, type FilledTable } from './tables.js';
import { NOT_RUN } from './tracks.js';

/**
 * A Markdown page with each table's figures written into the first table under the heading of the
 * same title. A cell that was not measured this time keeps the figure that it had.
 */
export function updatePage(page: string, tables: FilledTable[]): string {
  const text = page.split(/\r?\n/);
  for (const fresh of tables) {
    const [from, to] = findTable(text, fresh.title);
    const [heading, , ...lines] = text.slice(from, to).map(cellsOf);
    lines.forEach((line, k) => (line[0] ||= lines[k - 1][0]));
    merge({ ...fresh, heading, lines }, fresh);
    text.splice(from, to - from, ...table(heading, withoutRepeats(lines)).split('\n'));
  }
  return text.join('\n');
}

function findTable(text: string[], title: string): [from: number, to: number] {
  const section = text.indexOf(`## ${title}`);
  const from = text.findIndex((line, k) => k > section && /^(\||## )/.test(line));
  if (section < 0 || !text[from]?.startsWith('|')) {
    throw new InputError(`the page has no table under "## ${title}"`);
  }
  const to = text.findIndex((line, k) => k > from && !line.startsWith('|'));
  return [from, to < 0 ? text.length : to];
}

function merge({ title, heading, lines }: FilledTable, fresh: FilledTable): void {
  const columns = fresh.heading.map((name) => {
    if (!heading.includes(name)) throw new InputError(`"${title}" has no column "${name}"`);
    return heading.indexOf(name);
  });
  for (const cells of fresh.lines) {
    let line = lines.find(([input, measure]) => input === cells[0] && measure === cells[1]);
    if (!line) lines.push((line = heading.map(() => NOT_RUN)));
    for (const [k, cell] of cells.entries()) if (cell !== NOT_RUN) line[columns[k]] = cell;
  }
}

function cellsOf(line: string): string[] {
  const cells = line.split('|').slice(1, -1);
  return cells.map((cell) => cell.trim());
}
