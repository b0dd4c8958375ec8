import type { Pose } from '../../geometry/pose.js';
import { InputError } from '../inputError.js';
import { readTextFile, textLines } from '../text/textFile.js';
import { numberRows, type NumberRow } from '../text/textRows.js';
import { poseFromMatrixRow } from '../text/trajectory.js';

/** cameraFromLidar: the `Tr` line of an odometry sequence's calib.txt. */
export function readLidarCalibration(file: string): Pose {
  return poseFromMatrixRow(readEntry(file, 'Tr', 12), file);
}

/** lidarFromImu, from a raw day's calib_imu_to_velo.txt. */
export function readImuCalibration(file: string): Pose {
  const { line, values: rotation } = readEntry(file, 'R', 9);
  const { values: translation } = readEntry(file, 'T', 3);
  const values = translation.flatMap((shift, k) => [...rotation.slice(3 * k, 3 * k + 3), shift]);
  return poseFromMatrixRow({ line, values }, file);
}

function readEntry(file: string, key: string, columns: number): NumberRow {
  const label = new RegExp(`^"?${key}(?:\\s*:|\\b)"?[\\s,;]*`);
  for (const { line, content } of textLines(readTextFile(file))) {
    if (!label.test(content)) continue;
    const [row] = numberRows(content.replace(label, ''), file, { columns, firstLine: line });
    if (row) return row;
  }
  throw new InputError(
    `${file}: no line "${key}:" with ${columns} numbers; use the file from KITTI's calibration download`,
  );
}
