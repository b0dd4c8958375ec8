import { existsSync } from 'node:fs';
import { join, parse } from 'node:path';
import { between, compose, interpolate, invert } from '../../geometry/pose.js';
import type { Pose, StampedPose } from '../../geometry/pose.js';
import { multiply, RADIANS_PER_DEGREE, rotationExp } from '../../geometry/rotation.js';
import { listFolder } from '../fileNames.js';
import { InputError } from '../inputError.js';
import { readTextFile } from '../text/textFile.js';
import { numberRows } from '../text/textRows.js';
import { readImuCalibration } from './kittiCalibration.js';
import { rowsForScans } from './scanFiles.js';
import { readTimes, type ScanFile } from './scanStamps.js';

const EARTH_RADIUS = 6378137;
const PACKET_COLUMNS = 30;

/** The LiDAR's pose at each scan of a KITTI raw drive, from its GPS/IMU. The first is the identity. */
export function readOxtsReference(drive: string, scans: ScanFile[]): StampedPose[] | undefined {
  const folder = join(drive, 'oxts', 'data');
  if (!existsSync(folder)) return undefined;
  const calibrations = [join(drive, '..'), drive].map((at) => join(at, 'calib_imu_to_velo.txt'));
  const imuFromLidar = invert(readImuCalibration(calibrations.find(existsSync) ?? calibrations[0]));

  const names = listFolder(folder).files.filter((name) => /^\d+\.txt$/.test(name));
  const packets = names.map((name) => readPacket(join(folder, name)));
  const timesFile = join(drive, 'oxts', 'timestamps.txt');
  const stamps = rowsForScans(readTimes(timesFile), names, timesFile);
  const track = packets.map((packet) => compose(worldFromImu(packet, packets[0][0]), imuFromLidar));

  const indexOf = new Map(names.map((name, index) => [parse(name).name, index]));
  const reference = scans.flatMap(({ path, stampNs }) => {
    const index = indexOf.get(parse(path).name);
    return index === undefined ? [] : { stampNs, pose: poseAt(stampNs, index, stamps, track) };
  });
  if (reference.length === 0) throw new InputError(`${folder}: no packet is named like a scan`);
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
  const [latitude, longitude, altitude, roll, pitch, yaw] = packet;
  const radius = EARTH_RADIUS * Math.cos(originLatitude * RADIANS_PER_DEGREE);
  const east = radius * longitude * RADIANS_PER_DEGREE;
  const north = radius * Math.asinh(Math.tan(latitude * RADIANS_PER_DEGREE));
  const tilt = multiply(rotationExp([0, pitch, 0]), rotationExp([roll, 0, 0]));
  return {
    rotation: multiply(rotationExp([0, 0, yaw]), tilt),
    translation: [east, north, altitude],
  };
}

/** A scan's packet is some milliseconds off it, which is centimetres at speed. */
function poseAt(stampNs: bigint, index: number, stamps: bigint[], track: Pose[]): Pose {
  const toward = stampNs < stamps[index] ? -1 : 1;
  const other = track[index + toward] ? index + toward : index - toward;
  if (!track[other]) return track[index];
  const fraction = Number(stampNs - stamps[index]) / Number(stamps[other] - stamps[index]);
  return Math.abs(fraction) <= 1 ? interpolate(track[index], track[other], fraction) : track[index];
}
