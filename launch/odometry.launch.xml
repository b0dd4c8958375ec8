<launch>
  <!-- The group keeps these defaults from launch files that are included later. -->
  <group>
    <arg name="topic" default="points" description="The topic of the clouds."/>
    <arg name="namespace" default="" description="The namespace of the node, and of a relative topic."/>
    <arg name="params_file" default="$(find-pkg-share sylvester_odometry)/config/default.yaml"
         description="A parameter file. The arguments below win over it, unless they are left empty."/>
    <arg name="odom_frame" default="" description="The fixed frame of the poses."/>
    <arg name="base_frame" default="" description="The frame whose motion is published."/>
    <arg name="publish_tf" default="" description="false leaves /tf to a filter."/>
    <arg name="invert_tf" default="" description="true makes the odom frame the child on /tf."/>
    <arg name="restamp" default="" description="true moves a sensor's own clock to ROS time."/>
    <arg name="imu_topic" default="" description="A sensor_msgs/Imu topic to use."/>
    <arg name="imu_mounting" default="" description="x y z roll pitch yaw of the IMU on the LiDAR, where TF lacks it."/>
    <arg name="wheel_odom_topic" default="" description="A nav_msgs/Odometry topic of the wheels to use."/>
    <arg name="prediction_rate" default="" description="How often, in Hz, to publish the pose for the present."/>
    <arg name="planar" default="" description="true publishes x, y and yaw only."/>
    <arg name="map_folder" default="" description="Keep the whole map, for ~/save_map to write here."/>
    <arg name="map_file" default="" description="A saved map, PCD or PLY, to find the robot in."/>
    <arg name="map_frame" default="" description="The frame of that map."/>
    <arg name="use_sim_time" default="" description="true takes the time from /clock."/>
    <arg name="rviz" default="false" description="true also starts RViz."/>

    <push-ros-namespace namespace="$(var namespace)"/>
    <include file="$(find-pkg-share sylvester_odometry)/launch/nodes.py"/>
  </group>
</launch>
