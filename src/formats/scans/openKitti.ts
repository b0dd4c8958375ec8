import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { between, compose, type StampedPose } from '../../geometry/pose.js';
import { listFolder } from '../fileNames.js';
import type { RecordedMessage, Recording } from '../recording.js';
import { readTrajectory } from '../text/trajectory.js';
import { readLidarCalibration } from './kittiCalibration.js';
import { oxtsReference, readOxtsMounting, readOxtsPackets } from './oxts.js';
import { mountingMessage, oxtsMessages } from './oxtsMessages.js';
import { KITTI_COLUMNS } from '../files/parseBin.js';
import { rowsForScans } from './scanFiles.js';
import { optionalReference, scanRecording } from './scanRecording.js';
import { stampScans, type ScanFile } from './scanStamps.js';

const FRAME_ID = 'velodyne';
const SCAN_NAME = /^(\d{6}|\d{10})\.bin$/;

/** Whether these are the files of a sequence's `velodyne` or a drive's `velodyne_points/data`. */
export function isKittiScanFolder(folder: string, files: string[]): boolean {
  const named = /[\\/](velodyne|velodyne_points[\\/]data)$/.test(resolve(folder));
  return named && files.some((name) => SCAN_NAME.test(name));
}

export function openKitti(scanFolder: string): Recording {
  const warnings: string[] = [];
  const isRaw = basename(resolve(scanFolder)) === 'data';
  const parent = join(scanFolder, '..');
  const names = listFolder(scanFolder).files.filter((name) => SCAN_NAME.test(name));
  const paths = names.map((name) => join(scanFolder, name));
  const scans = stampScans(paths, [join(parent, isRaw ? 'timestamps.txt' : 'times.txt')], warnings);
  const extras = isRaw
    ? readOxts(join(parent, '..'), scans, warnings)
    : { reference: optionalReference(() => readGroundTruth(parent, scans), warnings) };
  return scanRecording({
    format: isRaw ? 'KITTI raw' : 'KITTI odometry',
    preset: 'kitti',
    frameId: FRAME_ID,
    binColumns: KITTI_COLUMNS,
    ...extras,
    scans,
    warnings,
  });
}

/** All that a raw drive's GPS/IMU gives. Without the calibration, its readings are still there. */
function readOxts(drive: string, scans: ScanFile[], warnings: string[]) {
  let messages: RecordedMessage[] = [];
  const reference = optionalReference(() => {
    const packets = readOxtsPackets(drive);
    if (packets.length === 0) return undefined;
    messages = oxtsMessages(packets);
    const lidarFromImu = readOxtsMounting(drive);
    const [packetNs, scanNs] = [packets[0].stampNs, scans[0].stampNs];
    messages.unshift(
      mountingMessage(FRAME_ID, lidarFromImu, packetNs < scanNs ? packetNs : scanNs),
    );
    return oxtsReference(packets, lidarFromImu, scans);
  }, warnings);
  return { reference, messages };
}

/** KITTI gives the left camera's poses, so the LiDAR's are Tr⁻¹·pose·Tr. */
function readGroundTruth(sequence: string, scans: ScanFile[]): StampedPose[] | undefined {
  const official = join(sequence, '..', '..', 'poses', `${basename(resolve(sequence))}.txt`);
  const file = [official, join(sequence, 'poses.txt')].find(existsSync);
  if (!file) return undefined;
  const cameraFromLidar = readLidarCalibration(join(sequence, 'calib.txt'));
  const paths = scans.map(({ path }) => path);
  return rowsForScans(readTrajectory(file).poses, paths, file).map((pose, k) => ({
    stampNs: scans[k].stampNs,
    pose: between(cameraFromLidar, compose(pose, cameraFromLidar)),
  }));
}
