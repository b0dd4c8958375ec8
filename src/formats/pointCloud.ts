/** sensor_msgs/PointField. */
export interface PointField {
  name: string;
  offset: number;
  /** 1 int8, 2 uint8, 3 int16, 4 uint16, 5 int32, 6 uint32, 7 float32, 8 float64. */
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
