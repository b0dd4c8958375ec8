import { orthonormalize, type Pose, type StampedPose } from '../../geometry/pose.js';
import { quaternionFromRotation, rotationFromQuaternion } from '../../geometry/rotation.js';
import { InputError } from '../inputError.js';
import { lineError, readTextFile } from './textFile.js';
import { formatSeconds, numberRows, parseSeconds, splitFields } from './textRows.js';
import type { NumberRow } from './textRows.js';

export interface Trajectory {
  poses: Pose[];
  /** One for each pose. TUM files have them; KITTI files do not. */
  stampsNs?: bigint[];
}

/** Files round their rotations, some to two decimals. Past this it is no longer rounding. */
const ROTATION_TOLERANCE = 0.02;
const LAYOUTS = 'TUM has 8 (time x y z qx qy qz qw) and KITTI 12 (a 3×4 matrix by rows)';

/** Reads a TUM or a KITTI pose file, told apart by the numbers on a line. */
export function readTrajectory(file: string): Trajectory {
  return parseTrajectory(readTextFile(file), file);
}

export function parseTrajectory(text: string, file: string): Trajectory {
  const poses: Pose[] = [];
  const stampsNs: bigint[] = [];
  for (const row of numberRows(text, file)) {
    if (row.values.length === 12) {
      poses.push(poseFromMatrixRow(row, file));
    } else if (row.values.length === 8) {
      if (poses.length === 0) checkTumHeading(text, row.line, file);
      poses.push(poseFromTumRow(row, file));
      stampsNs.push(parseSeconds(row.fields[0]));
    } else {
      throw lineError(file, row.line, `${row.values.length} numbers on a line; ${LAYOUTS}`);
    }
  }
  if (poses.length === 0) throw new InputError(`${file}: no lines of numbers; ${LAYOUTS}`);
  return stampsNs.length > 0 ? { poses, stampsNs } : { poses };
}

/** A pose from the twelve numbers of [R | t] by rows, as in KITTI's pose and calibration files. */
export function poseFromMatrixRow(
  { line, values }: Pick<NumberRow, 'line' | 'values'>,
  file: string,
): Pose {
  const rotation = values.filter((_, index) => index % 4 !== 3);
  const pose = orthonormalize({ rotation, translation: [values[3], values[7], values[11]] });
  if (rotation.every((entry, k) => Math.abs(entry - pose.rotation[k]) < ROTATION_TOLERANCE)) {
    return pose;
  }
  throw lineError(file, line, 'the numbers hold no rotation; write the 3×4 matrix [R | t] by rows');
}

function poseFromTumRow({ line, values }: NumberRow, file: string): Pose {
  const [x, y, z, w] = values.slice(4);
  if (Math.abs(Math.hypot(x, y, z, w) - 1) > ROTATION_TOLERANCE) {
    throw lineError(file, line, 'the quaternion is not of length 1; write time x y z qx qy qz qw');
  }
  const rotation = rotationFromQuaternion({ w, x, y, z });
  return { rotation, translation: [values[1], values[2], values[3]] };
}

/** Columns in another order would pass every other check, so a heading that names them is heeded. */
function checkTumHeading(text: string, firstRow: number, file: string): void {
  text.split('\n', firstRow - 1).forEach((heading, index) => {
    const names = splitFields(heading.replace(/^[\s#%]+/, '').replace(/\[[^[\]]*\]/g, ''));
    const axes = names.map((name) => /^(?:[tpq]|.*[_.])?([wxyz])$/i.exec(name)?.[1] ?? '-');
    if (axes.length === 8 && /^(?!-xyzxyzw)-?[wxyz]{7}-?$/i.test(axes.join(''))) {
      throw lineError(file, index + 1, 'columns out of order; write time x y z qx qy qz qw');
    }
  });
}

export function trajectoryOf(stamped: readonly StampedPose[]): Required<Trajectory> {
  return { poses: stamped.map(({ pose }) => pose), stampsNs: stamped.map((p) => p.stampNs) };
}

/** One line of a TUM file, newline included. Each number reads back as the same double. */
export function formatTumLine({ stampNs, pose }: StampedPose): string {
  const { w, x, y, z } = quaternionFromRotation(pose.rotation);
  return `${formatSeconds(stampNs)} ${[...pose.translation, x, y, z, w].join(' ')}\n`;
}

/** One line of a KITTI pose file, newline included. */
export function formatKittiLine({ rotation, translation }: Pose): string {
  const rows = translation.map((shift, row) => [...rotation.slice(3 * row, 3 * row + 3), shift]);
  return `${rows.flat().join(' ')}\n`;
}
