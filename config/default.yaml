# Every parameter, at its default.
# Written by `npm run docs`. Copy it, and change the copy.
/**:
  ros__parameters:
    # Publish the pose on /tf. Turn it off when a filter publishes that transform. (true or false)
    publish_tf: true
    # Make the odom frame the child on /tf, for a base that already has a parent. (true or false)
    invert_tf: false
    # Keep the whole map, for ~/save_map to write into this folder. Empty: keep none. (text)
    map_folder: ''
    # The frame of map_file. (text)
    map_frame: 'map'
    # Publish map → odom on /tf, while the place in map_file is known. (true or false)
    publish_map_tf: true
    # How far ahead map → odom is stamped, so that it holds until the next scan. (a number from 0
    # to 10 s)
    transform_tolerance: 0.3
    # Reliability of the cloud subscription. With auto it matches the publishers. (one of auto,
    # reliable, best_effort)
    input_reliability: 'auto'
    # Clouds that may wait for registration. Beyond it the oldest is dropped. (an integer from 1 to
    # 100)
    queue_size: 5
    # The most poses that ~/path holds; the oldest go first. (an integer from 1 to 10000)
    path_length: 1000
    # Configure and activate at start. Turn it off under a lifecycle manager. (true or false)
    autostart: true
    # Take the time from /clock. It stamps diagnostics, and clouds that have no stamp. (true or
    # false)
    use_sim_time: false
    # The fixed frame of the poses. Its origin is where the base starts. (text)
    odom_frame: 'odom'
    # The frame whose motion is published. Empty: the cloud's frame. (text)
    base_frame: ''
    # Move the stamps of a sensor with its own clock to ROS time, keeping their intervals. (true or
    # false)
    restamp: false
    # A sensor_msgs/Imu topic, to predict, deskew and level by. Empty: none. (text)
    imu_topic: ''
    # The IMU's pose in the LiDAR's frame: x y z in metres, then roll pitch yaw in degrees. Empty:
    # take it from TF. (text)
    imu_mounting: ''
    # A nav_msgs/Odometry topic, to carry the pose where the scene does not fix it. Empty: none.
    # (text)
    wheel_odom_topic: ''
    # How often to publish the pose for the present, which then goes on /tf. 0: never. (a number
    # from 0 to 500 Hz)
    prediction_rate: 0.0
    # Publish x, y and yaw only. The scans are still registered in 3D. (true or false)
    planar: false
    # A saved map, PCD or PLY, to find the robot in. Empty: odometry alone. (text)
    map_file: ''
    # Nearer points are ignored. Set it past the robot's own body. (a number from 0 to 100 m)
    min_range: 0.5
    # Farther points are ignored, and the map forgets what lies well beyond. (a number from 1 to
    # 1000 m)
    max_range: 100.0
    # Points in this box are ignored: "x_min y_min z_min x_max y_max z_max", in metres in the
    # cloud's frame. (text)
    body_box: ''
    # Edge of the map's voxels; the other lengths follow it. A change starts a new map. (a number
    # from 0.05 to 5 m)
    voxel_size: 0.5
    # About how many points of a scan are matched. More are steadier, and slower. (an integer from
    # 200 to 50000)
    registration_points: 3000
    # How long to follow the prediction when lost, before starting a new map. (a number from 0 to
    # 3600 s)
    lost_timeout: 1.0
    # Raises every point by this angle. KITTI's HDL-64E needs 0.205. (a number from -5 to 5 deg)
    elevation_correction: 0.0
    # Undo the motion during a sweep, when the points carry times. (true or false)
    deskew: true
    # The cloud field that holds each point's time. Empty: detect it. (text)
    time_field: ''
    # The unit of that field. (one of auto, s, ms, us, ns)
    time_unit: 'auto'
    # What that field counts from: the header stamp, or the clock's epoch. (one of auto, stamp,
    # epoch)
    time_origin: 'auto'
    # Match against a local map, or against the previous scan as the paper does. (one of
    # scan_to_map, scan_to_scan)
    mode: 'scan_to_map'
    # Degree of the closed-form solver. 8 and 9 give the same poses far more slowly. (an integer
    # from 7 to 9)
    solver_degree: 7
