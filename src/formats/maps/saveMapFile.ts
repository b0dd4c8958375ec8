import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { writeCloudFile } from '../files/writeCloudFile.js';
import { InputError } from '../inputError.js';
import { excerpt } from '../text/textFile.js';

const DEFAULT_NAME = 'map';
const DEFAULT_EXTENSION = '.pcd';
/** No separator, no control character and no leading dot, so it cannot lead out of its folder. */
const PLAIN_NAME = /^(?!\.)[^/\\\p{Cc}]{1,200}$/u;

/** Writes a map under a name that anyone may have chosen, and only in `folder`. Gives its path. */
export async function saveMapFile(
  folder: string,
  name: string,
  xyz: Float32Array | Float64Array,
  overwrite: boolean,
): Promise<string> {
  name ||= DEFAULT_NAME;
  if (!PLAIN_NAME.test(name)) {
    throw new InputError(`${excerpt(name)} is not a plain file name; maps are saved in ${folder}`);
  }
  const file = path.resolve(folder, path.extname(name) ? name : name + DEFAULT_EXTENSION);
  await mkdir(folder, { recursive: true });
  await writeCloudFile(file, xyz, { overwrite });
  return file;
}
