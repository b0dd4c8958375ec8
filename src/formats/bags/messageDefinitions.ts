// The messages are read by these fixed definitions, never by those that a bag carries: a db3 may
// have none, and the ROS 1 reader compiles a definition into code.

function concatenate(root: string[], dependencies: Record<string, string[]>): string {
  const parts = Object.entries(dependencies).flatMap(([name, lines]) => [
    '='.repeat(80),
    `MSG: ${name}`,
    ...lines,
  ]);
  return `${[...root, ...parts].join('\n')}\n`;
}

const ROS2_HEADER = {
  'std_msgs/Header': ['builtin_interfaces/Time stamp', 'string frame_id'],
  'builtin_interfaces/Time': ['int32 sec', 'uint32 nanosec'],
};

const POINT_FIELD = {
  'sensor_msgs/PointField': [
    ...['INT8', 'UINT8', 'INT16', 'UINT16', 'INT32', 'UINT32', 'FLOAT32', 'FLOAT64'].map(
      (name, k) => `uint8 ${name}=${k + 1}`,
    ),
    'string name',
    'uint32 offset',
    'uint8 datatype',
    'uint32 count',
  ],
};

const POINT_CLOUD = [
  'std_msgs/Header header',
  'uint32 height',
  'uint32 width',
  'sensor_msgs/PointField[] fields',
  'bool is_bigendian',
  'uint32 point_step',
  'uint32 row_step',
  'uint8[] data',
  'bool is_dense',
];

export const CLOUD_TYPE = 'sensor_msgs/msg/PointCloud2';
export const POSE_TYPE = 'geometry_msgs/msg/PoseStamped';

export const ROS2_CLOUD = concatenate(POINT_CLOUD, { ...ROS2_HEADER, ...POINT_FIELD });

/** ROS 1's `time` is spelt out as two numbers, which gives its stamp the shape of ROS 2's. */
export const ROS1_CLOUD = concatenate(POINT_CLOUD, {
  'std_msgs/Header': ['uint32 seq', 'builtin_interfaces/Time stamp', 'string frame_id'],
  'builtin_interfaces/Time': ['uint32 sec', 'uint32 nanosec'],
  ...POINT_FIELD,
});

export const ROS2_POSE = concatenate(['std_msgs/Header header', 'geometry_msgs/Pose pose'], {
  ...ROS2_HEADER,
  'geometry_msgs/Pose': ['geometry_msgs/Point position', 'geometry_msgs/Quaternion orientation'],
  'geometry_msgs/Point': ['float64 x', 'float64 y', 'float64 z'],
  'geometry_msgs/Quaternion': ['float64 x 0', 'float64 y 0', 'float64 z 0', 'float64 w 1'],
});
