import { existsSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { between, compose, interpolate, invert } from '../../geometry/pose.js';
import type { Pose, StampedPose } from '../../geometry/pose.js';
import {
  multiply,
  RADIANS_PER_DEGREE,
  rotationExp,
  type Matrix3,
} from '../../geometry/rotation.js';
import { listFolder } from '../fileNames.js';
import { InputError } from '../inputError.js';
import { readTextFile } from '../text/textFile.js';
import { numberRows } from '../text/textRows.js';
import { readImuCalibration } from './kittiCalibration.js';
import { rowsForScans } from './scanFiles.js';
import { readTimes, type ScanFile } from './scanStamps.js';

const EARTH_RADIUS = 6378137;
const PACKET_COLUMNS = 30;

/** One line of a KITTI raw drive's GPS/IMU. */
export interface OxtsPacket {
  file: string;
  stampNs: bigint;
  values: number[];
}

/** None, if the drive came without them. */
export function readOxtsPackets(drive: string): OxtsPacket[] {
  const folder = join(drive, 'oxts', 'data');
  if (!existsSync(folder)) return [];
  const names = listFolder(folder).files.filter((name) => /^\d+\.txt$/.test(name));
  const timesFile = join(drive, 'oxts', 'timestamps.txt');
  const stamps = rowsForScans(readTimes(timesFile), names, timesFile);
  return names
    .map((name) => join(folder, name))
    .map((file, k) => ({ file, stampNs: stamps[k], values: readPacket(file) }));
}

/** lidarFromImu, from beside the drive or within it. */
export function readOxtsMounting(drive: string): Pose {
  const calibrations = [join(drive, '..'), drive].map((at) => join(at, 'calib_imu_to_velo.txt'));
  return readImuCalibration(calibrations.find(existsSync) ?? calibrations[0]);
}

/** The LiDAR's pose at each scan. The first is the identity. */
export function oxtsReference(
  packets: OxtsPacket[],
  lidarFromImu: Pose,
  scans: ScanFile[],
): StampedPose[] {
  const [imuFromLidar, latitude] = [invert(lidarFromImu), packets[0].values[0]];
  const stamps = packets.map(({ stampNs }) => stampNs);
  const track = packets.map(({ values }) => compose(worldFromImu(values, latitude), imuFromLidar));

  const indexOf = new Map(packets.map(({ file }, index) => [parse(file).name, index]));
  const reference = scans.flatMap(({ path, stampNs }) => {
    const index = indexOf.get(parse(path).name);
    return index === undefined ? [] : { stampNs, pose: poseAt(stampNs, index, stamps, track) };
  });
  if (reference.length === 0) {
    throw new InputError(`${dirname(packets[0].file)}: no packet is named like a scan`);
  }
  return reference.map(({ stampNs, pose }) => ({
    stampNs,
    pose: between(reference[0].pose, pose),
  }));
}

function readPacket(file: string): number[] {
  const [row] = numberRows(readTextFile(file), file, { columns: PACKET_COLUMNS });
  if (!row) throw new InputError(`${file}: no line of numbers; download the drive again`);
  return row.values;
}

/** East, north, up by a Mercator projection that is true to scale at `originLatitude`. */
function worldFromImu(packet: number[], originLatitude: number): Pose {
  const [latitude, longitude, altitude] = packet;
  const radius = EARTH_RADIUS * Math.cos(originLatitude * RADIANS_PER_DEGREE);
  const east = radius * longitude * RADIANS_PER_DEGREE;
  const north = radius * Math.asinh(Math.tan(latitude * RADIANS_PER_DEGREE));
  return { rotation: oxtsAttitude(packet), translation: [east, north, altitude] };
}

/** The unit's rotation in east, north, up. */
export function oxtsAttitude(packet: number[]): Matrix3 {
  const [roll, pitch, yaw] = packet.slice(3);
  const tilt = multiply(rotationExp([0, pitch, 0]), rotationExp([roll, 0, 0]));
  return multiply(rotationExp([0, 0, yaw]), tilt);
}

/** A scan's packet is some milliseconds off it, which is centimetres at speed. */
function poseAt(stampNs: bigint, index: number, stamps: bigint[], track: Pose[]): Pose {
  const toward = stampNs < stamps[index] ? -1 : 1;
  const other = track[index + toward] ? index + toward : index - toward;
  if (!track[other]) return track[index];
  const fraction = Number(stampNs - stamps[index]) / Number(stamps[other] - stamps[index]);
  return Math.abs(fraction) <= 1 ? interpolate(track[index], track[other], fraction) : track[index];
}
