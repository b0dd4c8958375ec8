<launch>
  <!-- The group keeps these arguments from launch files that are included later. -->
  <group>
    <arg name="input" description="A KITTI odometry sequence, a raw drive, or a bag made of one."/>
    <arg name="rate" default="1" description="The speed, relative to the recording's."/>
    <arg name="topic" default="/kitti/velodyne_points" description="The topic that carries the clouds."/>
    <arg name="params_file" default="$(find-pkg-share sylvester_odometry)/config/kitti.yaml"
         description="The node's parameter file."/>
    <arg name="rviz" default="false" description="true also starts RViz."/>

    <!-- In a KITTI bag every frame of the car has a parent already, up to the true pose in map. A
         frame can have only one, so the odom frame hangs below the LiDAR's. That tree is valid alone,
         and beside the bag's own /tf and /tf_static. -->
    <include file="$(find-pkg-share sylvester_odometry)/launch/odometry.launch.xml">
      <arg name="topic" value="$(var topic)"/>
      <arg name="params_file" value="$(var params_file)"/>
      <arg name="invert_tf" value="true"/>
      <arg name="use_sim_time" value="true"/>
      <arg name="rviz" value="$(var rviz)"/>
    </include>

    <node pkg="sylvester_odometry" exec="sylvester-odometry" name="sylvester_player" output="screen"
          args="play $(var input) --rate $(var rate) --clock">
      <remap from="points" to="$(var topic)"/>
    </node>
  </group>
</launch>
