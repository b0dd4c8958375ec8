import { extname, join } from 'node:path';
import { listFolder } from '../fileNames.js';
import type { Recording } from '../recording.js';
import { readTrajectory } from '../trajectory.js';
import { chooseScanFiles, rowsForScans } from './scanFiles.js';
import { optionalReference, scanRecording } from './scanRecording.js';
import { stampScans, type ScanFile } from './scanStamps.js';

const FRAME_ID = 'lidar';

/** A folder of .bin, PCD or PLY scans, perhaps with times.txt and reference.tum beside them. */
export function openScanFolder(folder: string): Recording {
  const warnings: string[] = [];
  const { files } = listFolder(folder);
  const pathOf = (name: string) =>
    join(folder, files.find((file) => file.toLowerCase() === name) ?? name);

  const paths = chooseScanFiles(folder, files, warnings).map((name) => join(folder, name));
  const scans = stampScans(paths, ['times.txt', 'timestamps.txt'].map(pathOf), warnings);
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
