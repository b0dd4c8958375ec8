// The messages are read by these fixed definitions, never by those that a bag carries: a db3 may
// have none, and the ROS 1 reader compiles a definition into code.

export const CLOUD_TYPE = 'sensor_msgs/msg/PointCloud2';
export const POSE_TYPE = 'geometry_msgs/msg/PoseStamped';

const HEADER = 'std_msgs/Header header';
const XYZ = ['float64 x', 'float64 y', 'float64 z'];

const ROOTS = {
  [CLOUD_TYPE]: [
    HEADER,
    'uint32 height',
    'uint32 width',
    'sensor_msgs/PointField[] fields',
    'bool is_bigendian',
    'uint32 point_step',
    'uint32 row_step',
    'uint8[] data',
    'bool is_dense',
  ],
  [POSE_TYPE]: [HEADER, 'geometry_msgs/Pose pose'],
  'tf2_msgs/msg/TFMessage': ['geometry_msgs/TransformStamped[] transforms'],
  'sensor_msgs/msg/Imu': [
    HEADER,
    'geometry_msgs/Quaternion orientation',
    'float64[9] orientation_covariance',
    'geometry_msgs/Vector3 angular_velocity',
    'float64[9] angular_velocity_covariance',
    'geometry_msgs/Vector3 linear_acceleration',
    'float64[9] linear_acceleration_covariance',
  ],
  'nav_msgs/msg/Odometry': [
    HEADER,
    'string child_frame_id',
    'geometry_msgs/PoseWithCovariance pose',
    'geometry_msgs/TwistWithCovariance twist',
  ],
};

export type MessageType = keyof typeof ROOTS;

const ROS2_PARTS: Record<string, string[]> = {
  'std_msgs/Header': ['builtin_interfaces/Time stamp', 'string frame_id'],
  'builtin_interfaces/Time': ['int32 sec', 'uint32 nanosec'],
  'sensor_msgs/PointField': [
    ...['INT8', 'UINT8', 'INT16', 'UINT16', 'INT32', 'UINT32', 'FLOAT32', 'FLOAT64'].map(
      (name, k) => `uint8 ${name}=${k + 1}`,
    ),
    'string name',
    'uint32 offset',
    'uint8 datatype',
    'uint32 count',
  ],
  'geometry_msgs/Point': XYZ,
  'geometry_msgs/Vector3': XYZ,
  'geometry_msgs/Quaternion': ['float64 x 0', 'float64 y 0', 'float64 z 0', 'float64 w 1'],
  'geometry_msgs/Pose': ['geometry_msgs/Point position', 'geometry_msgs/Quaternion orientation'],
  'geometry_msgs/PoseWithCovariance': ['geometry_msgs/Pose pose', 'float64[36] covariance'],
  'geometry_msgs/Twist': ['geometry_msgs/Vector3 linear', 'geometry_msgs/Vector3 angular'],
  'geometry_msgs/TwistWithCovariance': ['geometry_msgs/Twist twist', 'float64[36] covariance'],
  'geometry_msgs/Transform': [
    'geometry_msgs/Vector3 translation',
    'geometry_msgs/Quaternion rotation',
  ],
  'geometry_msgs/TransformStamped': [
    HEADER,
    'string child_frame_id',
    'geometry_msgs/Transform transform',
  ],
};

/** ROS 1's `time` is spelt out as two numbers, which gives its stamp the shape of ROS 2's. */
const ROS1_PARTS: Record<string, string[]> = {
  ...ROS2_PARTS,
  'std_msgs/Header': ['uint32 seq', 'builtin_interfaces/Time stamp', 'string frame_id'],
  'builtin_interfaces/Time': ['uint32 sec', 'uint32 nanosec'],
  'geometry_msgs/Quaternion': [...XYZ, 'float64 w'],
};

/** A type's fields, followed by every type that they use, as bags store a definition. */
export function definitionOf(type: MessageType, ros: 'ros1' | 'ros2' = 'ros2'): string {
  const parts = ros === 'ros1' ? ROS1_PARTS : ROS2_PARTS;
  const typesIn = (lines: string[]): string[] =>
    lines
      .map((line) => line.split(/[[ ]/)[0])
      .flatMap((name) => (name in parts ? [name, ...typesIn(parts[name])] : []));
  const used = [...new Set(typesIn(ROOTS[type]))];
  const appended = used.flatMap((name) => ['='.repeat(80), `MSG: ${name}`, ...parts[name]]);
  return `${[...ROOTS[type], ...appended].join('\n')}\n`;
}
