# Odometry for Nav2, from a LiDAR, an IMU and wheels. docs/nav2.md goes through it.
#
#   ros2 launch sylvester_odometry odometry.launch.xml topic:=/points params_file:=THIS_FILE
#
# This node then publishes odom -> base_link, so the base's driver must not.

/**/sylvester_odometry:
  ros__parameters:
    odom_frame: odom
    base_frame: base_link

    # Set these to your robot's topics, or to '' for a sensor that it lacks.
    imu_topic: imu/data
    wheel_odom_topic: wheel/odometry

    # Nav2 looks the pose up for the present, and gives up after 0.1 s.
    prediction_rate: 50.0
    # Its costmaps and controllers work in the plane.
    planar: true
