import { DATATYPE, DATATYPE_SIZE } from '../../../src/formats/clouds/pointCloud.js';
import { stampFromNs } from '../../../src/formats/clouds/stamp.js';

export const STAMP_NS = 1_700_000_000_250_000_000n;

function setValue(view, at, type, value, little) {
  const name = type[0].toUpperCase() + type.slice(1);
  if (/int64/.test(type)) view[`setBig${name}`](at, BigInt(value), little);
  else view[`set${name}`](at, value, little);
}

/** A cloud from columns of [name, type, values, offset?]. Padding is filled with 0xff. */
export function cloudOf(columns, layout = {}) {
  const { stampNs = STAMP_NS, height = 1, rowPadding = 0, bigEndian = false, shift = 0 } = layout;
  let end = 0;
  const fields = columns.map(([name, type, , offset = end]) => {
    end = Math.max(end, offset + DATATYPE_SIZE[DATATYPE[type]]);
    return { name, offset, datatype: DATATYPE[type], count: 1 };
  });
  const pointStep = layout.pointStep ?? end;
  const width = columns[0][2].length / height;
  const rowStep = width * pointStep + rowPadding;
  const data = new Uint8Array(shift + height * rowStep).fill(0xff).subarray(shift);
  const view = new DataView(data.buffer, shift);
  columns.forEach(([, type, values], k) =>
    values.forEach((value, i) => {
      const at = Math.floor(i / width) * rowStep + (i % width) * pointStep + fields[k].offset;
      setValue(view, at, type, value, !bigEndian);
    }),
  );
  const header = { stamp: stampFromNs(stampNs), frame_id: 'lidar' };
  const steps = { point_step: pointStep, row_step: rowStep };
  return { header, height, width, fields, is_bigendian: bigEndian, ...steps, data, is_dense: true };
}

/** Columns for `cloudOf` from points of [x, y, z]. */
export const xyzColumns = (points, type = 'float32') =>
  ['x', 'y', 'z'].map((name, axis) => [name, type, points.map((point) => point[axis])]);
