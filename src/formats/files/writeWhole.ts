import { randomUUID } from 'node:crypto';
import { lstatSync } from 'node:fs';
import { link, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { InputError } from '../inputError.js';

const CAUSES: Partial<Record<string, string>> = {
  EEXIST: 'exists already; choose another name, or ask to overwrite it',
  ENOSPC: 'not written, since the disk is full',
  EDQUOT: 'not written, since the disk quota is used up',
  EFBIG: 'not written, since it is larger than files may be here',
  EACCES: 'not written, since the folder may not be written to',
  EROFS: 'not written, since the file system is read-only',
  EISDIR: 'is a folder; choose another name',
};

/**
 * Writes a file under a hidden name, flushes it and only then gives it its own, so that no failure
 * leaves half a file or harms an older one. A link of that name is replaced, and never followed.
 */
export async function writeWhole(
  file: string,
  pieces: (string | Uint8Array)[],
  overwrite: boolean,
): Promise<void> {
  const partial = path.join(path.dirname(file), `.${randomUUID()}.partial`);
  const exists = () => lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  try {
    if (!overwrite && exists()) throw new InputError(`${file}: ${CAUSES.EEXIST}`);
    await writeFile(partial, pieces, { flag: 'wx', flush: true });
    if (overwrite) return await rename(partial, file);
    // Unlike a rename, a link fails if the name was taken meanwhile. FAT has no links.
    await link(partial, file).catch((error: unknown) => {
      if (exists()) throw error;
      return rename(partial, file);
    });
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
    throw cause ? new InputError(`${file}: ${cause}`) : error;
  } finally {
    await rm(partial, { force: true });
  }
}
