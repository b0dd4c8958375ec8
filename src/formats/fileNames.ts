import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Orders runs of digits by their value, so that scan9 comes before scan10. */
export function sortNaturally(names: readonly string[]): string[] {
  const keyed = names.map((name) => ({
    name,
    key: `${name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(32, '0'))}\0${name}`,
  }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ name }) => name);
}

/** A folder's names in natural order, links followed. Hidden ones, such as macOS's, are left out. */
export function listFolder(folder: string): { files: string[]; folders: string[] } {
  const files: string[] = [];
  const folders: string[] = [];
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.name.startsWith('.')) continue;
    const target = entry.isSymbolicLink()
      ? statSync(join(folder, entry.name), { throwIfNoEntry: false })
      : entry;
    if (target?.isDirectory()) folders.push(entry.name);
    // A broken link stays in, so that it is reported and not passed over.
    else if (!target || target.isFile()) files.push(entry.name);
  }
  return { files: sortNaturally(files), folders: sortNaturally(folders) };
}

/** The first few, for a one-line message. */
export function listSome(items: readonly string[], most = 5): string {
  const rest = items.length > most ? ` and ${items.length - most} more` : '';
  return items.slice(0, most).join(', ') + rest;
}
