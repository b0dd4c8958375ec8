import { access, constants, mkdir } from 'node:fs/promises';
import path from 'node:path';
import { writeCloudFile } from '../files/writeCloudFile.js';
import { describeFault, InputError } from '../inputError.js';
import { excerpt } from '../text/textFile.js';
import { inHome } from './inHome.js';

const DEFAULT_NAME = 'map';
const DEFAULT_EXTENSION = '.pcd';
/** No separator, no control character and no leading dot, so it cannot lead out of its folder. */
const PLAIN_NAME = /^(?!\.)[^/\\\p{Cc}]{1,200}$/u;

/** Makes the folder, or throws an InputError that says why no map can be written there. */
export async function prepareMapFolder(folder: string): Promise<void> {
  try {
    await mkdir(inHome(folder), { recursive: true });
    await access(inHome(folder), constants.W_OK);
  } catch (error) {
    throw new InputError(`no map can be saved in map_folder ${describeFault(folder, error)}`);
  }
}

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
  const file = path.resolve(inHome(folder), path.extname(name) ? name : name + DEFAULT_EXTENSION);
  await prepareMapFolder(folder);
  await writeCloudFile(file, xyz, { overwrite });
  return file;
}
