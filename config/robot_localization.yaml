# Fuses the LiDAR odometry with an IMU in robot_localization's EKF. The filter publishes
# odom -> base_link, so the odometry must not. This one file serves both nodes:
#
#   ros2 launch sylvester_odometry odometry.launch.xml topic:=/points params_file:=THIS_FILE
#   ros2 run robot_localization ekf_node --ros-args -r __node:=ekf_filter_node --params-file THIS_FILE

/**/sylvester_odometry:
  ros__parameters:
    # Its poses drift apart from the filter's, so their frame needs a name of its own. That frame
    # is on no TF tree, and need not be: the filter takes only the twist, which is in base_link.
    odom_frame: odom_lidar
    base_frame: base_link
    publish_tf: false

/**/ekf_filter_node:
  ros__parameters:
    frequency: 30.0
    two_d_mode: false
    publish_tf: true
    world_frame: odom
    odom_frame: odom
    base_link_frame: base_link

    # A pose arrives a sweep or so after the instant that it describes.
    smooth_lagged_data: true
    history_length: 1.0

    # The twist, not the pose: its errors do not add up, its covariance grows along a direction that
    # the scene leaves open, and a reset of the odometry does not move the filter.
    odom0: sylvester_odometry/odom
    # prettier-ignore
    odom0_config: [
      false, false, false, # x, y, z
      false, false, false, # roll, pitch, yaw
      true,  true,  true,  # linear velocity
      true,  true,  true,  # angular velocity
      false, false, false  # linear acceleration
    ]

    # Gravity keeps roll and pitch from drifting.
    imu0: imu/data
    # prettier-ignore
    imu0_config: [
      false, false, false,
      true,  true,  false,
      false, false, false,
      true,  true,  true,
      false, false, false
    ]
