import { MAX_POINTS_PER_SCAN } from '../../odometry/scan/scan.js';
import { InputError } from '../inputError.js';
import {
  DATATYPE,
  DATATYPE_SIZE,
  datatypeName,
  type PointCloud,
  type PointField,
} from './pointCloud.js';

export function checkPointCount(count: number): void {
  if (count <= MAX_POINTS_PER_SCAN) return;
  throw new InputError(
    `the cloud declares ${count} points, over the limit of ${MAX_POINTS_PER_SCAN} a scan`,
  );
}

/** Reads a cloud's values by its declared fields, once the declaration is known to fit the data. */
export class CloudReader {
  readonly count: number;
  private readonly rowStep: number;
  private readonly view: DataView;

  constructor(readonly cloud: PointCloud) {
    const { width, height, point_step, row_step, data } = cloud;
    this.count = width * height;
    checkPointCount(this.count);
    // Some drivers leave row_step at 0, or get it wrong where there is only one row.
    this.rowStep = Math.max(height > 1 ? row_step : 0, width * point_step);
    const needed = this.count === 0 ? 0 : (height - 1) * this.rowStep + width * point_step;
    if (data.length < needed) {
      throw new InputError(
        `the cloud's data is shorter than declared: ${data.length} bytes, ` +
          `where ${this.count} points need ${needed}`,
      );
    }
    this.view = new DataView(data.buffer, data.byteOffset, data.length);
  }

  get hasPaddedRows(): boolean {
    return this.rowStep !== this.cloud.width * this.cloud.point_step;
  }

  /** The field of that name, in either case. Its `count` is ignored: drivers fill it in freely. */
  findField(name: string): PointField | undefined {
    const { fields } = this.cloud;
    return (
      fields.find((field) => field.name === name) ??
      fields.find((field) => field.name.toLowerCase() === name.toLowerCase())
    );
  }

  /** Why a field cannot be read, if it cannot. */
  faultOf({ name, datatype, offset }: PointField): string | undefined {
    const size = DATATYPE_SIZE[datatype];
    if (!size) return `the cloud's field "${name}" has the unknown ${datatypeName(datatype)}`;
    if (offset >= 0 && offset + size <= this.cloud.point_step) return undefined;
    return `the cloud's field "${name}" at offset ${offset} does not fit its point_step of ${this.cloud.point_step}`;
  }

  requireField(name: string): PointField {
    const field = this.findField(name);
    if (!field) {
      const found = this.cloud.fields.map((other) => JSON.stringify(other.name)).join(', ');
      throw new InputError(`the cloud has no field "${name}"; its fields are: ${found || 'none'}`);
    }
    const fault = this.faultOf(field);
    if (fault) throw new InputError(fault);
    return field;
  }

  /** The field of the point at `index`. */
  value({ offset, datatype }: PointField, index: number): number {
    const { width, point_step, is_bigendian } = this.cloud;
    const at = Math.floor(index / width) * this.rowStep + (index % width) * point_step + offset;
    return readValue(this.view, at, datatype, !is_bigendian);
  }

  /** Fills `target` with the field of every point. */
  readColumn(field: PointField, target: Float64Array): void {
    const { width, height, point_step, is_bigendian } = this.cloud;
    const readRow = ROW_READERS[field.datatype];
    if (!readRow || is_bigendian) {
      for (let i = 0; i < this.count; i++) target[i] = this.value(field, i);
      return;
    }
    for (let row = 0; row < height; row++) {
      const values = target.subarray(row * width, (row + 1) * width);
      readRow(this.view, row * this.rowStep + field.offset, point_step, values);
    }
  }

  /** The three fields of every point, packed. */
  readTriples(axes: PointField[]): Float32Array {
    const { width, height, point_step, is_bigendian } = this.cloud;
    const triples = new Float32Array(3 * this.count);
    if (is_bigendian || axes.some(({ datatype }) => datatype !== DATATYPE.float32)) {
      for (let i = 0; i < triples.length; i++) triples[i] = this.value(axes[i % 3], (i / 3) | 0);
      return triples;
    }
    const { view, rowStep } = this;
    const [x, y, z] = axes.map(({ offset }) => offset);
    for (let row = 0, to = 0; row < height; row++) {
      for (let k = 0, at = row * rowStep; k < width; k++, at += point_step, to += 3) {
        triples[to] = view.getFloat32(at + x, true);
        triples[to + 1] = view.getFloat32(at + y, true);
        triples[to + 2] = view.getFloat32(at + z, true);
      }
    }
    return triples;
  }
}

type RowReader = (view: DataView, start: number, step: number, values: Float64Array) => void;

/** The drivers' time types have a loop each, which is several times faster than `readValue`. */
const ROW_READERS: Partial<Record<number, RowReader>> = {
  [DATATYPE.uint32](view, start, step, values) {
    for (let i = 0; i < values.length; i++) values[i] = view.getUint32(start + i * step, true);
  },
  [DATATYPE.float32](view, start, step, values) {
    for (let i = 0; i < values.length; i++) values[i] = view.getFloat32(start + i * step, true);
  },
  [DATATYPE.float64](view, start, step, values) {
    for (let i = 0; i < values.length; i++) values[i] = view.getFloat64(start + i * step, true);
  },
};

/** One value of a DATATYPE. The cases are literals so that they compile to a jump table. */
export function readValue(view: DataView, at: number, datatype: number, little: boolean): number {
  switch (datatype) {
    case 1:
      return view.getInt8(at);
    case 2:
      return view.getUint8(at);
    case 3:
      return view.getInt16(at, little);
    case 4:
      return view.getUint16(at, little);
    case 5:
      return view.getInt32(at, little);
    case 6:
      return view.getUint32(at, little);
    case 7:
      return view.getFloat32(at, little);
    case 8:
      return view.getFloat64(at, little);
    default: {
      const high = view.getInt32(little ? at + 4 : at, little);
      const low = view.getUint32(little ? at : at + 4, little);
      return (datatype === 9 ? high : high >>> 0) * 2 ** 32 + low;
    }
  }
}
