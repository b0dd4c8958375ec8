import { extname, join } from 'node:path';
import { listFolder } from '../fileNames.js';
import type { Recording } from '../recording.js';
import { readTrajectory } from '../text/trajectory.js';
import { chooseScanFiles, rowsForScans } from './scanFiles.js';
import { optionalReference, scanRecording } from './scanRecording.js';
import { readTimes, stampScans, type ScanFile } from './scanStamps.js';

const FRAME_ID = 'lidar';
const TIMES_NAMES = ['times.txt', 'timestamps.txt'];

/** A folder of .bin, PCD or PLY scans, perhaps with times.txt and reference.tum beside them. */
export function openScanFolder(folder: string): Recording {
  const warnings: string[] = [];
  const { files } = listFolder(folder);
  const pathOf = (name: string) =>
    join(folder, files.find((file) => file.toLowerCase() === name) ?? name);

  const paths = chooseScanFiles(folder, files, warnings).map((name) => join(folder, name));
  const above = TIMES_NAMES.map((name) => join(folder, '..', name));
  const timesFiles = [
    ...TIMES_NAMES.map(pathOf),
    ...above.filter((file) => hasTimes(file, paths.length)),
  ];
  const scans = stampScans(paths, timesFiles, warnings);
  const reference = files.some((file) => file.toLowerCase() === 'reference.tum')
    ? optionalReference(() => readReference(pathOf('reference.tum'), scans), warnings)
    : undefined;
  const format = `folder of ${kindOf(paths[0])} files`;
  return scanRecording({ format, scans, reference, warnings, frameId: FRAME_ID });
}

export function openScanFile(path: string): Recording {
  const scans = stampScans([path], [], []);
  return scanRecording({ format: `${kindOf(path)} file`, scans, warnings: [], frameId: FRAME_ID });
}

/** A times file one folder up may be about anything else, so it has to fit. */
function hasTimes(file: string, count: number): boolean {
  try {
    return readTimes(file).length === count;
  } catch {
    return false;
  }
}

function kindOf(path: string): string {
  const extension = extname(path).toLowerCase();
  return extension === '.bin' ? extension : extension.slice(1).toUpperCase();
}

function readReference(file: string, scans: ScanFile[]): Recording['reference'] {
  const { poses, stampsNs } = readTrajectory(file);
  if (stampsNs) return poses.map((pose, k) => ({ stampNs: stampsNs[k], pose }));
  const paths = scans.map(({ path }) => path);
  return rowsForScans(poses, paths, file).map((pose, k) => ({ stampNs: scans[k].stampNs, pose }));
}
