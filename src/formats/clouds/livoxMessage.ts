// Livox's CustomMsg is a header, uint64 timebase, uint32 point_num, uint8 lidar_id, uint8[3] rsvd
// and an array of points. It is read by hand: a general reader makes an object of every point.
import { InputError } from '../inputError.js';
import { checkPointCount } from './cloudReader.js';
import { DATATYPE, packFields, rowCloud, type PointCloud } from './pointCloud.js';

/** Each of Livox's drivers defines the same message in a package of its own. */
export const LIVOX_TYPE = /^livox\w*\/msg\/CustomMsg$/;

/** uint32 offset_time; float32 x, y, z; uint8 reflectivity, tag, line. CDR pads it to 20. */
const POINT_BYTES = 19;
/** From timebase to rsvd. The array's own length is used, since point_num only repeats it. */
const SKIPPED_BYTES = 16;
const CDR_HEADER_BYTES = 4;

const { fields: FIELDS } = packFields([
  ...['x', 'y', 'z', 'intensity'].map((name) => ({ name, datatype: DATATYPE.float32 })),
  { name: 'offset_time', datatype: DATATYPE.uint32 },
  ...['tag', 'line'].map((name) => ({ name, datatype: DATATYPE.uint8 })),
]);
/** A multiple of 4, so that the coordinates can be viewed in place. */
const POINT_STEP = 24;

/** A serialized CustomMsg as a cloud, whose `offset_time` is in ns after the header stamp. */
export function parseLivoxMessage(bytes: Uint8Array, encoding: 'cdr' | 'ros1' = 'cdr'): PointCloud {
  const isCdr = encoding === 'cdr';
  const notWhole = () =>
    new InputError(`the message of ${bytes.length} bytes is no whole Livox CustomMsg`);
  // CDR's header gives the byte order: 0 for big-endian, 1 for little-endian.
  if (isCdr && (bytes[0] !== 0 || bytes[1] > 1)) throw notWhole();
  const little = !isCdr || bytes[1] === 1;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const uint32 = (at: number) => {
    if (at + 4 > bytes.length) throw notWhole();
    return view.getUint32(at, little);
  };

  // The stamp follows four bytes in both: CDR's header, or ROS 1's `seq`.
  const stamp = { sec: isCdr ? uint32(4) | 0 : uint32(4), nanosec: uint32(8) };
  const frameEnd = 16 + uint32(12);
  const timebaseAt = isCdr
    ? CDR_HEADER_BYTES + 8 * Math.ceil((frameEnd - CDR_HEADER_BYTES) / 8)
    : frameEnd;
  const count = uint32(timebaseAt + SKIPPED_BYTES);
  const [start, step] = [timebaseAt + SKIPPED_BYTES + 4, isCdr ? POINT_BYTES + 1 : POINT_BYTES];
  if (start + (count - 1) * step + POINT_BYTES > bytes.length) throw notWhole();
  checkPointCount(count);

  const frame_id = new TextDecoder().decode(bytes.subarray(16, isCdr ? frameEnd - 1 : frameEnd));
  const data = repackPoints(view, start, step, count, little);
  const fields = FIELDS.map((field) => ({ ...field }));
  return { ...rowCloud(fields, POINT_STEP, data), header: { stamp, frame_id } };
}

function repackPoints(view: DataView, start: number, step: number, count: number, little: boolean) {
  const packed = new DataView(new ArrayBuffer(count * POINT_STEP));
  for (let from = start, to = 0; to < packed.byteLength; from += step, to += POINT_STEP) {
    packed.setUint32(to, view.getUint32(from + 4, little), true);
    packed.setUint32(to + 4, view.getUint32(from + 8, little), true);
    packed.setUint32(to + 8, view.getUint32(from + 12, little), true);
    packed.setFloat32(to + 12, view.getUint8(from + 16), true);
    packed.setUint32(to + 16, view.getUint32(from, little), true);
    packed.setUint16(to + 20, view.getUint16(from + 17));
  }
  return new Uint8Array(packed.buffer);
}
