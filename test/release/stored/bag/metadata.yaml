rosbag2_bagfile_information:
  version: 5
  storage_identifier: mcap
  duration:
    nanoseconds: 500000000
  starting_time:
    nanoseconds_since_epoch: 1699999999999583333
  message_count: 56
  topics_with_message_count:
    - topic_metadata:
        name: /points
        type: sensor_msgs/msg/PointCloud2
        serialization_format: cdr
        offered_qos_profiles: ""
      message_count: 5
    - topic_metadata:
        name: /ground_truth
        type: geometry_msgs/msg/PoseStamped
        serialization_format: cdr
        offered_qos_profiles: ""
      message_count: 51
  compression_format: ""
  compression_mode: ""
  relative_file_paths:
    - bag_0.mcap
  files:
    - path: bag_0.mcap
      duration:
        nanoseconds: 500000000
      starting_time:
        nanoseconds_since_epoch: 1699999999999583333
      message_count: 56
