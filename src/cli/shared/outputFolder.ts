import { existsSync, mkdirSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { InputError } from '../../formats/inputError.js';

/** For `command.option(...OVERWRITE_OPTION)`. */
export const OVERWRITE_OPTION = ['--overwrite', 'replace the results of an earlier run'] as const;

/** Refuses a folder that already holds one of the named results. It changes nothing. */
export function checkOutputFolder(folder: string, names: readonly string[], overwrite = false) {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new InputError(`${folder}: is a file; give --out a folder`);
  }
  const existing = names.find((name) => existsSync(path.join(folder, name)));
  if (existing && !overwrite) {
    const file = path.join(folder, existing);
    throw new InputError(`${file}: exists already; choose another --out, or add --overwrite`);
  }
}

/**
 * Makes the folder and removes the named results, so that two runs never mix. Call it once the
 * input has proved readable: a mistyped path must not cost the earlier results.
 */
export function prepareOutputFolder(folder: string, names: readonly string[], overwrite = false) {
  checkOutputFolder(folder, names, overwrite);
  mkdirSync(folder, { recursive: true });
  for (const name of names) rmSync(path.join(folder, name), { force: true });
}
