/** The numeric types of sensor_msgs/PointField. */
export const DATATYPE = {
  int8: 1,
  uint8: 2,
  int16: 3,
  uint16: 4,
  int32: 5,
  uint32: 6,
  float32: 7,
  float64: 8,
  int64: 9,
  uint64: 10,
} as const;

/** Bytes of one value, by datatype. */
export const DATATYPE_SIZE: readonly number[] = [0, 1, 1, 2, 2, 4, 4, 4, 8, 8, 8];

export function datatypeName(datatype: number): string {
  return Object.keys(DATATYPE)[datatype - 1] ?? `type ${datatype}`;
}

/** sensor_msgs/PointField. */
export interface PointField {
  name: string;
  offset: number;
  /** One of DATATYPE. */
  datatype: number;
  count: number;
}

/** sensor_msgs/PointCloud2, which every kind of input is read into. */
export interface PointCloud {
  header: { stamp: { sec: number; nanosec: number }; frame_id: string };
  height: number;
  width: number;
  fields: PointField[];
  is_bigendian: boolean;
  point_step: number;
  row_step: number;
  data: Uint8Array;
  is_dense: boolean;
}

/** Fields that follow each other without padding, and the bytes that they take together. */
export function packFields(columns: readonly { name: string; datatype: number; count?: number }[]) {
  let pointStep = 0;
  const fields = columns.map(({ name, datatype, count = 1 }): PointField => {
    const offset = pointStep;
    pointStep += DATATYPE_SIZE[datatype] * count;
    return { name, offset, datatype, count };
  });
  return { fields, pointStep };
}

/** One little-endian row of points, with an empty header. */
export function rowCloud(fields: PointField[], pointStep: number, data: Uint8Array): PointCloud {
  return {
    header: { stamp: { sec: 0, nanosec: 0 }, frame_id: '' },
    height: 1,
    width: data.length / pointStep,
    fields,
    is_bigendian: false,
    point_step: pointStep,
    row_step: data.length,
    data,
    is_dense: false,
  };
}
