import { join, relative } from 'node:path';
import { listFolder, listSome } from './fileNames.js';
import { isKittiScanFolder } from './scans/openKitti.js';
import { isScanFile } from './scans/scanFiles.js';
import { InputError } from './inputError.js';

export interface FoundRecording {
  kind: 'kitti' | 'bag' | 'scans' | 'one scan';
  folder: string;
}

export const KNOWN_INPUTS =
  'a bag (.mcap, .db3, .bag), a KITTI folder, or a folder of .bin, .pcd or .ply scans';

/** As deep as KITTI raw's scans lie below the folder that holds the data set. */
const MAX_DEPTH = 5;
/** Ends the search quickly when the input is, say, a home folder. */
const MAX_FOLDERS = 2000;

export function isBagFile(name: string): boolean {
  return /\.((mcap|db3)(\.zstd?)?|bag(\.active)?)$/i.test(name);
}

/** The one recording in `root` or below it. */
export function findRecording(root: string): FoundRecording {
  const all = searchFolders(root);
  // A lone cloud is more likely a map, and a bag within KITTI's tree was made from it.
  const found = [['kitti'], ['bag', 'scans'], ['one scan']]
    .map((kinds) => all.filter(({ kind }) => kinds.includes(kind)))
    .find((group) => group.length > 0);
  if (!found) throw new InputError(`${root}: holds no recording; name ${KNOWN_INPUTS}`);
  if (found.length === 1) return found[0];
  const names = listSome(found.map(({ folder }) => relative(root, folder) || '.'));
  throw new InputError(`${root}: holds ${found.length} recordings (${names}); name one of them`);
}

function searchFolders(root: string): FoundRecording[] {
  const found: FoundRecording[] = [];
  const queue = [{ folder: root, depth: 0 }];
  for (const { folder, depth } of queue) {
    const { files, folders } = depth === 0 ? listFolder(folder) : listIfAllowed(folder);
    const kind = kindOf(folder, files);
    if (kind) found.push({ kind, folder });
    if ((kind && kind !== 'one scan') || depth === MAX_DEPTH) continue;
    for (const name of folders.slice(0, MAX_FOLDERS - queue.length)) {
      queue.push({ folder: join(folder, name), depth: depth + 1 });
    }
  }
  return found;
}

function listIfAllowed(folder: string): ReturnType<typeof listFolder> {
  try {
    return listFolder(folder);
  } catch {
    return { files: [], folders: [] };
  }
}

function kindOf(folder: string, files: string[]): FoundRecording['kind'] | undefined {
  if (isKittiScanFolder(folder, files)) return 'kitti';
  const scans = files.filter(isScanFile).length;
  // Scans beside a loose bag win, since the bag can still be named by its file.
  if (files.some(isBagFile) && (scans < 2 || files.includes('metadata.yaml'))) return 'bag';
  return scans > 1 ? 'scans' : scans === 1 ? 'one scan' : undefined;
}
