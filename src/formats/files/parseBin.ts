import { InputError } from '../inputError.js';
import { DATATYPE, packFields, rowCloud, type PointCloud } from '../clouds/pointCloud.js';

export const KITTI_COLUMNS = 4;
/** KITTI's layout first; then bare x, y, z; then those that add a ring or a time. */
const COLUMN_COUNTS = [KITTI_COLUMNS, 3, 5, 6];
/** What follows these differs between data sets, and stays as padding. */
const COLUMN_NAMES = ['x', 'y', 'z', 'intensity'];
const SAMPLE_VALUES = 6000;

/** A headerless file of float32 rows that start with x, y, z. */
export function parseBin(bytes: Uint8Array, columns: number): PointCloud {
  const pointStep = 4 * columns;
  const { fields } = packFields(
    COLUMN_NAMES.slice(0, columns).map((name) => ({ name, datatype: DATATYPE.float32 })),
  );
  if (bytes.length % pointStep !== 0) {
    throw new InputError(
      `its ${bytes.length} bytes are not whole points of ${columns} float32; it may be cut off`,
    );
  }
  return rowCloud(fields, pointStep, bytes);
}

/**
 * The numbers a point has, which the file does not declare. Values one row apart belong to one
 * column and so differ least, in whatever order the points come. Undefined if nothing tells.
 */
export function detectBinColumns(bytes: Uint8Array): number | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const count = Math.floor(bytes.length / 4) - Math.max(...COLUMN_COUNTS);
  const step = Math.max(1, Math.floor(count / SAMPLE_VALUES)) * 60;
  const distances = COLUMN_COUNTS.map((columns) => {
    let sum = 0;
    // Runs of 60 values cover the columns of every layout evenly.
    for (let run = 0; run + 60 <= count; run += step) {
      for (let k = run; k < run + 60; k++) {
        const gap = view.getFloat32(4 * k, true) - view.getFloat32(4 * (k + columns), true);
        if (Number.isFinite(gap)) sum += Math.log1p(Math.abs(gap));
      }
    }
    return sum;
  });
  // Six apart is also one column where a row has three, so six has to win by a wide margin.
  const [least, next] = distances.slice(0, -1).sort((a, b) => a - b);
  if (distances.at(-1)! < 0.8 * least) return COLUMN_COUNTS.at(-1);
  return least < 0.97 * next ? COLUMN_COUNTS[distances.indexOf(least)] : undefined;
}

/** The first layout that a file of this size can have. */
export function columnsThatFit(size: number): number {
  return COLUMN_COUNTS.find((columns) => size % (4 * columns) === 0) ?? KITTI_COLUMNS;
}

/** Whether this is one ROS 2 message. As a float32, its CDR header would be an x of 4e-43. */
export function isSerializedMessage(bytes: Uint8Array): boolean {
  return [0, 1, 0, 0].every((byte, k) => bytes[k] === byte);
}
